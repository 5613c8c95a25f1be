import { append } from '../../json/collections';
import { valueAt } from '../../json/paths';
import { ownValue } from '../../json/values';
import { Bound, podTotal, withDefaultResources } from '../../kubernetes/pod-resources';
import { containersOf } from '../../kubernetes/pods';
import { amountOf, formatAmount, UNIT } from '../../kubernetes/quantity';
import { isKind, Resource, ResourceOf } from '../../kubernetes/resource';
import { hasNodePorts } from '../../kubernetes/server-defaults';
import type {
  PodSpec,
  ResourceQuotaSpec,
  ScopedResourceSelectorRequirement,
  ServiceSpec,
} from '../../kubernetes/types';
import { ManifestIndex, PodSource } from '../../model/manifest-index';
import { replicaRange } from '../../model/scaling';
import { podRule, quote, Rule } from '../rule';
import { claimsOf, limitRangesIn } from './limit-ranges';
import { hasProps } from './pod-parts';

/** The pod that the server would be asked to count. */
function admittedPod({ pods, namespace }: PodSource, index: ManifestIndex): PodSpec {
  return withDefaultResources(pods.spec, limitRangesIn(namespace, index));
}

function isInScope(pod: PodSpec, { scopeName, operator, values = [] }: ScopedResourceSelectorRequirement): boolean {
  const { priorityClassName: className, activeDeadlineSeconds } = pod;
  const asksForSome = (): boolean =>
    ['cpu', 'memory'].some((name) => podTotal(pod, 'requests', name) || podTotal(pod, 'limits', name));
  switch (scopeName) {
    case 'Terminating':
    case 'NotTerminating':
      return (activeDeadlineSeconds !== undefined) === (scopeName === 'Terminating');
    case 'BestEffort':
    case 'NotBestEffort':
      return asksForSome() === (scopeName === 'NotBestEffort');
    case 'PriorityClass':
      // A pod that names no class may get the cluster's default one.
      if (className === undefined || operator === 'DoesNotExist') return false;
      return operator === 'Exists' || values.includes(className) === (operator === 'In');
    default:
      return false;
  }
}

function scopesOf({ scopes = [], scopeSelector }: ResourceQuotaSpec): ScopedResourceSelectorRequirement[] {
  return [
    ...scopes.map((scopeName) => ({ scopeName, operator: 'Exists' })),
    ...(scopeSelector?.matchExpressions ?? []),
  ];
}

/** `limits.cpu` as a bound and a resource. A name with no bound counts requests. */
function computeResourceOf(key: string): [Bound, string] | undefined {
  const [, bound = 'requests', name] =
    /^(?:(requests|limits)\.)?(cpu|memory|ephemeral-storage|hugepages-.*)$/.exec(key) ??
    /^(requests)\.(.+\/.+)$/.exec(key) ??
    [];
  return name === undefined ? undefined : [bound as Bound, name];
}

const quotaNeedsAmounts = podRule(
  {
    id: 'quota-needs-amounts',
    level: 'risky',
    summary:
      'A given ResourceQuota counts a request or limit that a container lacks, so no pod is made unless a LimitRange fills it in.',
  },
  (workload, report, index) => {
    const quotas = index.inNamespace('ResourceQuota', workload.namespace);
    if (quotas.length === 0 || (workload.pods.spec.resources && workload.minor >= 34)) return;
    const pod = admittedPod(workload, index);
    for (const { name: quota, object } of quotas) {
      if (!scopesOf(object.spec).every((scope) => isInScope(pod, scope))) continue;
      for (const { container, path } of containersOf(pod)) {
        const missing = Object.keys(object.spec.hard ?? {}).filter((key) => {
          const [bound, name] = computeResourceOf(key) ?? [];
          return bound && (name === 'cpu' || name === 'memory') && container.resources[bound]?.[name] === undefined;
        });
        if (missing.length === 0) continue;
        report(
          [...path, 'resources'],
          `ResourceQuota ${quote(quota)} refuses each pod, because container ${quote(container.name)} has no ${missing.join(' or ')}`,
          `Set that in the container's resources${hasProps(workload) ? ' prop' : ''}, or add a LimitRange with a default`,
        );
      }
    }
  },
);

const COUNTED_KINDS: Record<string, string> = {
  ConfigMap: 'configmaps',
  Secret: 'secrets',
  Service: 'services',
  ServiceAccount: 'serviceaccounts',
  ReplicationController: 'replicationcontrollers',
  Deployment: 'deployments.apps',
  StatefulSet: 'statefulsets.apps',
  DaemonSet: 'daemonsets.apps',
  Job: 'jobs.batch',
  CronJob: 'cronjobs.batch',
  Ingress: 'ingresses.networking.k8s.io',
};

function serviceUsage({ type, ports = [], allocateLoadBalancerNodePorts }: ServiceSpec, key: string): number {
  if (key === 'services.loadbalancers') return Number(type === 'LoadBalancer');
  if (key !== 'services.nodeports' || !hasNodePorts(type)) return 0;
  return ports.filter(({ nodePort }) => nodePort || allocateLoadBalancerNodePorts !== false).length;
}

/** What the object itself uses of one entry of a quota. */
function ownUsage(resource: Resource, key: string): bigint {
  if (key.replace(/^count\//, '') === ownValue(COUNTED_KINDS, resource.kind)) return UNIT;
  return isKind(resource, 'Service') ? BigInt(serviceUsage(resource.object.spec, key)) * UNIT : 0n;
}

/** What a claim uses, or the claims of one of a workload's pods. */
function claimUsage(resource: Resource, key: string): bigint {
  const [, className, name] =
    /^(?:(.+)\.storageclass\.storage\.k8s\.io\/|count\/)?(requests\.storage|persistentvolumeclaims)$/.exec(key) ?? [];
  if (!name) return 0n;
  return claimsOf(resource)
    .filter(({ spec }) => className === undefined || spec.storageClassName === className)
    .reduce(
      (sum, { spec }) => sum + (name === 'requests.storage' ? amountOf(spec.resources.requests?.storage) : UNIT),
      0n,
    );
}

function podUsage(pod: PodSpec, key: string): bigint {
  if (key === 'pods' || key === 'count/pods') return UNIT;
  const compute = computeResourceOf(key);
  return (compute && podTotal(pod, ...compute)) ?? 0n;
}

/** How many pods a workload keeps. A Job's end and give their share back, and a DaemonSet has one at the least. */
function lastingPods(workload: PodSource, index: ManifestIndex): number {
  if (workload.kind === 'Job' || workload.kind === 'CronJob') return 0;
  return workload.kind === 'DaemonSet' || workload.kind === 'Pod' ? 1 : Math.max(0, replicaRange(index, workload).min);
}

interface Excess {
  readonly quota: string;
  readonly key: string;
  readonly hard: string;
  readonly amount: bigint;
  /** Whether one pod, claim or object is too much by itself. */
  readonly isAlone: boolean;
}

/** Adds the objects up in their order, and notes the one at which each entry of the quota runs out. */
function findExcesses(
  quota: ResourceOf<'ResourceQuota'>,
  members: readonly Resource[],
  index: ManifestIndex,
  found: Map<Resource, Excess[]>,
): void {
  const scopes = scopesOf(quota.object.spec);
  const entries = Object.entries(quota.object.spec.hard ?? {}).map(([key, hard]) => ({ key, hard, used: 0n }));
  for (const resource of members) {
    const pod = resource.pods && admittedPod(resource as PodSource, index);
    if (!scopes.every((scope) => pod && isInScope(pod, scope))) continue;
    const count = pod ? lastingPods(resource as PodSource, index) : 1;
    const isIdle =
      valueAt(resource.object, ['spec', 'replicas']) === 0 || valueAt(resource.object, ['spec', 'suspend']) === true;
    for (const entry of entries) {
      const { key, hard, used: before } = entry;
      const own = ownUsage(resource, key);
      const each = isIdle ? 0n : claimUsage(resource, key) + (pod ? podUsage(pod, key) : 0n);
      entry.used += own + each * BigInt(count);
      if (own + each === 0n) continue;
      const isAlone = own + each > amountOf(hard);
      if (isAlone || (before <= amountOf(hard) && entry.used > amountOf(hard)))
        append(found, resource, { quota: quota.name, key, hard, isAlone, amount: isAlone ? own + each : entry.used });
    }
  }
}

function excesses(index: ManifestIndex): Map<Resource, Excess[]> {
  const found = new Map<Resource, Excess[]>();
  const quotas = index.ofKind('ResourceQuota');
  const members = new Map<string, Resource[]>(quotas.map(({ namespace }) => [namespace, []]));
  for (const resource of index.resources) {
    const isLastCopy = (): boolean => !resource.name || index.namesakesOf(resource).at(-1) === resource;
    if (members.has(resource.namespace) && !resource.object.metadata.ownerReferences && isLastCopy())
      append(members, resource.namespace, resource);
  }
  for (const quota of quotas) findExcesses(quota, members.get(quota.namespace) ?? [], index, found);
  return found;
}

const exceedsQuota: Rule = {
  id: 'exceeds-quota',
  level: 'broken',
  summary:
    'One pod, claim or object needs more than a given ResourceQuota allows. It is risky where only their sum does.',
  concerns: (_, index) => index.has('ResourceQuota'),
  check(resource, report, index) {
    for (const { quota, key, hard, amount, isAlone } of index.derive(excesses, () => excesses(index)).get(resource) ??
      []) {
      const allowance = `ResourceQuota ${quote(quota)} allows ${hard}`;
      const fix = 'Ask for less, or raise the quota';
      const path = resource.pods ? [...resource.pods.path, 'spec'] : [];
      if (isAlone)
        report(
          path,
          `${resource.pods ? 'one pod' : 'this'} alone needs ${formatAmount(amount)} of ${key}, and ${allowance}`,
          fix,
        );
      else
        report(
          path,
          `with this, the namespace needs ${formatAmount(amount)} of ${key}, and ${allowance}`,
          fix,
          'risky',
        );
    }
  },
};

export const QUOTA_RULES = [exceedsQuota, quotaNeedsAmounts];
