import { formatPath, valueAt } from '../../json/paths';
import { keyOf, Resource } from '../../kubernetes/resource';
import { ManifestIndex } from '../../model/manifest-index';
import { scalerOf } from '../../model/scaling';
import { isGoing, nameOf } from '../objects';
import { Run } from '../run';
import { adopted, Claim } from './adoption';
import { grown, Growth, growthOf, holdsPodsBack, obstacleTo } from './growth';
import { withSecretAsData } from './input';
import { fateOf, JobFate } from './jobs';
import { otherOwnerOf } from './other-tools';
import { ownsCount, sharedFields, withoutFields } from './shared-fields';
import { SCALER_KINDS, Survey } from './survey';
import { verdict, Verdict } from './verdict';

/** What a run does with one object of the input. */
export interface Step {
  /** As it is sent: without the fields that are left to others. */
  readonly wanted: Resource;
  /** The object that it is applied over, as that will be once it is adopted and its claims have grown. */
  readonly live?: Resource;
  /** Its namesake must be gone first. */
  readonly replaces?: Resource;
  /** Present if the live object's ownership must be rewritten first. */
  readonly claim?: Claim;
  /** It gives a scaler its first count, and lets go of it afterwards. */
  readonly seedsCount?: boolean;
  readonly growth?: readonly Growth[];
  readonly job?: JobFate;
  /** Sending it would change nothing, so it is only waited for. */
  readonly inForce?: boolean;
}

/** What planning a step consults, and where it puts what it finds. */
export interface Planning {
  readonly run: Run;
  readonly survey: Survey;
  /** The cluster as it will be. */
  readonly index: ManifestIndex;
  readonly verdicts: Verdict[];
  readonly notes: string[];
  isAccepted(verdict: Verdict): boolean;
}

const COUNT = ['spec', 'replicas'];

function planJob(wanted: Resource, live: Resource | undefined, { run, verdicts, notes }: Planning): JobFate {
  const fate = fateOf(wanted, live, run.set.record);
  if (fate === 'retry') verdicts.push(verdict('create', wanted, 'it failed, and is made anew'));
  if (fate === 'replace') verdicts.push(verdict('create', wanted, 'it has changed, and is made anew'));
  if (fate === 'expired') notes.push(`${nameOf(wanted)} has completed before, and is not run again.`);
  return fate;
}

/** Less the fields that other programs have set. A pod template is never applied in part. */
function leaveSharedFields(wanted: Resource, live: Resource, planning: Planning): Resource {
  const { run, survey, index, verdicts, notes } = planning;
  const scalerIsGone = !scalerOf(index, wanted) && !SCALER_KINDS.some((kind) => survey.isUnlisted(kind));
  const shared = sharedFields(live, wanted, scalerIsGone);
  if (shared.length === 0) return wanted;
  const template = wanted.pods && formatPath([...wanted.pods.path, 'spec']);
  const inPods = shared.find(({ path }) => template && formatPath(path).startsWith(template));
  const { manager, path } = inPods ?? shared[0];
  const conflict = {
    ...verdict(
      'takeover',
      wanted,
      `"${manager}" has given ${formatPath(path)} another value`,
      'Remove the field from the manifest, or accept this to overrule it',
    ),
    path: formatPath(path),
  };
  if (inPods || planning.isAccepted(conflict)) {
    verdicts.push(conflict);
    return wanted;
  }
  for (const field of shared)
    notes.push(`${nameOf(wanted)}: ${formatPath(field.path)} is left to "${field.manager}", which has set it.`);
  return run.cluster.decode({
    ...wanted.entry,
    object: withoutFields(
      wanted.entry.object,
      shared.map((field) => field.path),
    ),
  });
}

async function planGrowth(
  wanted: Resource,
  live: Resource,
  { run, index, verdicts }: Planning,
): Promise<Growth[] | undefined> {
  const growth = growthOf(live, wanted, index);
  if (growth.length === 0) return undefined;
  const obstacle = await obstacleTo(growth, index, run.cluster);
  const refusal = (why: string, fix: string): Verdict =>
    verdict('rejected', wanted, `its claims cannot grow: ${why}`, fix);
  const sizes = growth.map(({ template, size }) => `"${template}" to ${size}`).join(' and ');
  let found = verdict('update', wanted, `its claims grow, with no restart: ${sizes}`);
  if (obstacle) found = refusal(obstacle, 'Keep the size, or move the data to a new store');
  else if (holdsPodsBack(live, wanted))
    found = refusal(
      'its partition holds pods back, and would no longer keep them on their version',
      'Finish or undo the rollout first',
    );
  verdicts.push({ ...found, path: 'spec.volumeClaimTemplates' });
  return growth;
}

export async function planStep(written: Resource, planning: Planning): Promise<Step> {
  const { run, survey, index, verdicts, notes } = planning;
  const changed = (resource: Resource, object = resource.entry.object): Resource =>
    object === resource.entry.object ? resource : run.cluster.decode({ ...resource.entry, object });
  let wanted = changed(written, withSecretAsData(written.entry.object));
  let live = survey.live.get(keyOf(wanted));

  const owner = live && !isGoing(live) ? otherOwnerOf(live, run.set.id) : undefined;
  if (owner)
    verdicts.push(
      verdict('takeover', wanted, `it belongs to ${owner}`, 'Remove it there first, or accept this to take it'),
    );
  const job = wanted.kind === 'Job' ? planJob(wanted, live, planning) : undefined;
  if (job === 'expired') return { wanted, job };

  const scaler = scalerOf(index, wanted)?.resource;
  const count = valueAt(wanted.entry.object, COUNT);
  const seedsCount = scaler !== undefined && typeof count === 'number' && count > 0;
  if (!live || isGoing(live) || job === 'retry' || job === 'replace')
    return { wanted, replaces: live, seedsCount, job };

  // An autoscaler rests while the count is zero, so stopping a workload and starting it again stay with the manifest.
  const isStopped = count === 0 || (valueAt(live.object, COUNT) === 0 && ownsCount(live));
  const releasesCount = scaler !== undefined && !isStopped;
  if (releasesCount && count != null) {
    notes.push(`${nameOf(wanted)}: spec.replicas is left to ${scaler.object.kind} ${scaler.name}.`);
    wanted = changed(wanted, withoutFields(wanted.entry.object, [COUNT]));
  }
  const claim = { wanted, takeover: owner !== undefined, releasesCount };
  const rewritten = adopted(live, claim);
  live = changed(live, rewritten);
  if (count !== 0) wanted = leaveSharedFields(wanted, live, planning);

  const growth = await planGrowth(wanted, live, planning);
  if (growth) live = changed(live, grown(live.entry.object, growth));
  return { wanted, live, claim: rewritten && claim, seedsCount: seedsCount && isStopped, growth, job };
}
