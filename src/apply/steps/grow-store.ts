import { valueAt } from '../../json/paths';
import { same } from '../../json/values';
import { Resource } from '../../kubernetes/resource';
import { FIELD_MANAGER } from '../cluster/cluster';
import { Stopped } from '../failure';
import { isGoing, nameOf, withMetadata } from '../objects';
import { grown, Growth, sizePatch } from '../plan/growth';
import { managersOf } from '../plan/managed-fields';
import { Run } from '../run';
import { refuse, rewrite, untilGone } from './writing';

// The server refuses any change to a claim template. So the StatefulSet is deleted without its pods, and made again
// from its live self with the new sizes. The new one finds the pods as it wants them, and keeps them.

export async function growStore(run: Run, store: Resource, growth: readonly Growth[]): Promise<void> {
  const { cluster, set, progress } = run;
  progress.say(`Growing the claims of ${nameOf(store)}.`);
  for (const { size, claims } of growth) refuse(run, (await cluster.patch(claims, sizePatch(size))).errors);
  const [live] = await cluster.getAll([store]);
  const larger = live && grown(live.entry.object, growth);
  if (!live || same(larger, live.entry.object)) return;
  // Recorded first: it holds what the input does not, such as an autoscaler's count.
  await set.save({ growingStore: { ...larger, status: undefined } });
  await cluster.remove([live], 'orphan');
  await finishGrowing(run);
}

/** Makes the recorded StatefulSet, whether this run deleted it or one that was killed. */
export async function finishGrowing(run: Run): Promise<void> {
  const { cluster, set } = run;
  const object = set.record.growingStore;
  if (!object) return;
  const store = cluster.decode({ object });
  const [live] = await cluster.getAll([store]);
  if (live && !isGoing(live) && live.object.metadata.uid === store.object.metadata.uid)
    await cluster.remove([live], 'orphan');
  await untilGone(run, [store]);

  if (!live || live.object.metadata.uid === store.object.metadata.uid) {
    const fresh = withMetadata(object, { uid: undefined, resourceVersion: undefined, managedFields: undefined });
    refuse(run, (await cluster.put('create', [fresh])).errors);
  }
  // Its creator owns every field now. Each goes back to whoever had it.
  await rewrite(run, [store], (made) => {
    const isFresh = managersOf(made).some(
      ({ manager, operation }) => manager === FIELD_MANAGER && operation === 'Update',
    );
    return isFresh ? withMetadata(made.entry.object, { managedFields: managersOf(store) }) : undefined;
  });
  await untilRevisionIsKnown(run, store);
  await set.save({ growingStore: undefined });
}

/** A template that came before its controller had seen the set would pass for the old one, and no partition would hold. */
async function untilRevisionIsKnown({ cluster, deadline }: Run, store: Resource): Promise<void> {
  for (;;) {
    const [made] = await cluster.getAll([store]);
    if (!made || valueAt(made.object, ['status', 'currentRevision'])) return;
    if (Date.now() > deadline)
      throw new Stopped([`No controller has taken up ${nameOf(store)} by the timeout. Run this again.`]);
    await cluster.pause(200);
  }
}
