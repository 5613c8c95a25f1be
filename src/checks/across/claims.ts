import { listOf } from '../../json/values';
import { describeResource, keyOf, Resource, ResourceOf } from '../../kubernetes/resource';
import { isControlled, ManifestIndex, PodSource } from '../../model/manifest-index';
import { Reference, referencesFrom, referencesTo } from '../../model/references';
import { replicaRange } from '../../model/scaling';
import { kindRule, quote, Rule } from '../rule';
import { surgesFirst } from '../runtime/pod-parts';

/** A pod's mount of a claim that only one node, or one pod, can have at a time. */
interface SoleMount {
  readonly reference: Reference;
  readonly claim: ResourceOf<'PersistentVolumeClaim'>;
  readonly mode: string;
}

const ONE_POD = 'ReadWriteOncePod';
const HOSTNAME_LABEL = 'kubernetes.io/hostname';

function soleMountsOf(workload: Resource, index: ManifestIndex): SoleMount[] {
  if (!workload.pods?.spec.volumes) return [];
  return referencesFrom(workload).flatMap((reference) => {
    const { kind, namespace, name, use } = reference;
    const claim = kind === 'PersistentVolumeClaim' && use === 'mount' ? index.find(kind, namespace, name) : undefined;
    const modes = claim?.object.spec.accessModes;
    return claim && modes?.every((mode) => mode.startsWith('ReadWriteOnce'))
      ? [{ reference, claim, mode: modes[0] }]
      : [];
  });
}

const keepsRunning = ({ kind }: Resource): boolean => /^(Deployment|StatefulSet|DaemonSet)$/.test(kind);

/** Another workload that holds the same claim for as long as it runs. */
function rivalFor({ claim }: SoleMount, workload: PodSource, index: ManifestIndex): Resource | undefined {
  const runs = (user: Resource): boolean => {
    const source = keepsRunning(user) && !isControlled(index, user) && index.podsOf(user);
    return !!source && replicaRange(index, source).max > 0;
  };
  const first = referencesTo(index, claim).find(({ user }) => runs(user))?.user;
  return first && runs(workload) && keyOf(first) !== keyOf(workload) ? first : undefined;
}

const sharedClaim: Rule = {
  id: 'shared-single-node-claim',
  level: 'risky',
  summary: 'Several pods mount a claim that only one node or pod can have.',
  needsPods: true,
  concerns: (_, index) => index.has('PersistentVolumeClaim'),
  check(resource, report, index) {
    const workload = index.podsOf(resource)!;
    for (const mount of soleMountsOf(workload, index)) {
      const claim = `the ${mount.mode} claim ${quote(mount.claim.name)}`;
      const path = mount.reference.path.slice(0, -1);
      const rival = mount.mode === ONE_POD ? rivalFor(mount, workload, index) : undefined;
      if (replicaRange(index, workload).max > 1) {
        report(
          path,
          `several pods share ${claim}`,
          'Use ReadWriteMany, one replica, or a StatefulSet with a claim for each pod',
        );
      } else if (rival) {
        report(
          path,
          `${describeResource(rival)} also mounts ${claim}`,
          'Use ReadWriteMany, or give each a claim of its own',
        );
      }
    }
  },
};

/** Whether the new pod will land on the old one's node, where both can mount a ReadWriteOnce volume. */
function staysOnOneNode({ pods: { spec } }: PodSource, { claim }: SoleMount, index: ManifestIndex): boolean {
  const { volumeName = '', storageClassName = '' } = claim.object.spec;
  const volume = index.find('PersistentVolume', '', volumeName)?.object.spec;
  const provisioner = index.find('StorageClass', '', storageClassName)?.object.provisioner ?? storageClassName;
  const besideOthers = listOf(spec.affinity?.podAffinity?.requiredDuringSchedulingIgnoredDuringExecution);
  return (
    !!(spec.nodeName ?? spec.nodeSelector?.[HOSTNAME_LABEL]) ||
    besideOthers.some(({ topologyKey }) => topologyKey === HOSTNAME_LABEL) ||
    // These are not attached to a node, or never leave theirs.
    !!(volume?.local ?? volume?.hostPath ?? volume?.nfs) ||
    /local|host-?path|nfs|no-provisioner/.test(provisioner)
  );
}

const rolloutWaits = kindRule(
  {
    id: 'rollout-waits-for-claim',
    level: 'risky',
    summary: 'A rollout starts the new pod while the old one still holds their single-node claim, so it can hang.',
    kinds: ['Deployment'],
  },
  (deployment, report, index) => {
    const workload = index.podsOf(deployment);
    if (!workload) return;
    const mount = soleMountsOf(workload, index).find(
      (one) => one.mode === ONE_POD || !staysOnOneNode(workload, one, index),
    );
    // `shared-single-node-claim` tells of more replicas.
    if (!mount || !surgesFirst(workload, index) || replicaRange(index, workload).max !== 1) return;
    const when = mount.mode === ONE_POD ? 'so the rollout never ends' : 'so on another node the rollout never ends';
    report(
      ['spec', 'strategy'],
      `the old pod keeps the ${mount.mode} claim ${quote(mount.claim.name)} until the new one is ready, ${when}`,
      'Set maxSurge: 0 and maxUnavailable: 1, or the type Recreate',
    );
  },
);

export const CLAIM_RULES = [sharedClaim, rolloutWaits];
