import { FieldPath, valueAt } from '../../json/paths';
import { ownValue } from '../../json/values';
import { Bound, podTotal, withDefaultResources } from '../../kubernetes/pod-resources';
import { containersOf } from '../../kubernetes/pods';
import { amountOf, formatAmount, UNIT } from '../../kubernetes/quantity';
import { isKind, Resource } from '../../kubernetes/resource';
import type { LimitRangeItem, PersistentVolumeClaimSpec, PodSpec, ResourceRequirements } from '../../kubernetes/types';
import { ManifestIndex, PodSource } from '../../model/manifest-index';
import { quote, Report, Rule } from '../rule';
import { claimTemplatesOf } from './pod-parts';

type AmountOf = (bound: Bound, name: string) => bigint | undefined;

/** One way in which a container, a pod or a claim falls outside a range. */
interface Breach {
  readonly bound: Bound;
  readonly name: string;
  /** What the range demands, such as "at most 2". */
  readonly demand: string;
  readonly amount?: bigint;
}

const NOUNS = { requests: 'request', limits: 'limit' } as const;

const amountsIn =
  (resources: ResourceRequirements): AmountOf =>
  (bound, name) => {
    const quantity = ownValue(resources[bound], name);
    return quantity === undefined ? undefined : amountOf(quantity);
  };

function* breaches(
  { min = {}, max = {}, maxLimitRequestRatio = {} }: LimitRangeItem,
  held: AmountOf,
): Generator<Breach> {
  for (const [name, least] of Object.entries(min)) {
    const bound = (held('limits', name) ?? amountOf(least)) < amountOf(least) ? 'limits' : 'requests';
    const amount = held(bound, name);
    if (amount === undefined || amount < amountOf(least)) yield { bound, name, amount, demand: `at least ${least}` };
  }
  for (const [name, most] of Object.entries(max)) {
    const bound = (held('requests', name) ?? 0n) > amountOf(most) ? 'requests' : 'limits';
    const amount = held(bound, name);
    if (amount === undefined || amount > amountOf(most)) yield { bound, name, amount, demand: `at most ${most}` };
  }
  for (const [name, ratio] of Object.entries(maxLimitRequestRatio)) {
    const [request, limit] = [held('requests', name), held('limits', name)];
    if (!request) yield { bound: 'requests', name, amount: request, demand: 'more than 0' };
    else if (!limit || limit * UNIT > request * amountOf(ratio))
      yield { bound: 'limits', name, amount: limit, demand: `from the request to ${ratio} times that` };
  }
}

export function limitRangesIn(namespace: string, index: ManifestIndex): LimitRangeItem[] {
  return index.inNamespace('LimitRange', namespace).flatMap(({ object }) => object.spec.limits ?? []);
}

function describe(whose: string, { bound, name, amount }: Breach): string {
  const what = `${name} ${NOUNS[bound]}`;
  return `the namespace's LimitRange refuses ${whose}, which has ${amount === undefined ? `no ${what}` : `a ${what} of ${formatAmount(amount)}`}`;
}

function reportBreach(whose: string, resources: FieldPath, breach: Breach, isCertain: boolean, report: Report): void {
  const path = [...resources, breach.bound, breach.name];
  report(
    path,
    describe(whose, breach),
    `Make it ${breach.demand}, or change the LimitRange`,
    isCertain ? undefined : 'risky',
  );
}

/** A default limit that a range gives to a container may be below the request that the container has. */
function checkDefaultLimits(filled: PodSpec, { pods }: PodSource, isCertain: boolean, report: Report): void {
  for (const { container, path } of containersOf(filled)) {
    const { requests = {}, limits = {} } = container.resources;
    for (const [name, limit] of Object.entries(limits)) {
      const isOwn = valueAt(pods.spec, [...path, 'resources', 'limits', name]) !== undefined;
      if (isOwn || amountOf(ownValue(requests, name)) <= amountOf(limit)) continue;
      report(
        [...pods.path, 'spec', ...path, 'resources', 'requests', name],
        `container ${quote(container.name)} requests ${requests[name]} of ${name}, above the limit of ${limit} that the namespace's LimitRange gives it`,
        'Give it a limit of its own, or lower the request',
        isCertain ? undefined : 'risky',
      );
    }
  }
}

function checkPods(workload: PodSource, ranges: readonly LimitRangeItem[], report: Report): void {
  const base = [...workload.pods.path, 'spec'];
  const filled = withDefaultResources(workload.pods.spec, ranges);
  // Among several ranges' defaults the server picks at will, and a range that is not given may fill what is missing.
  const hasOneDefault = ranges.filter(({ type }) => type === 'Container').length < 2;
  const isCertain = ({ amount }: Breach): boolean => amount !== undefined && hasOneDefault;
  checkDefaultLimits(filled, workload, hasOneDefault, report);
  for (const range of ranges) {
    for (const { container, path } of range.type === 'Container' ? containersOf(filled) : []) {
      for (const breach of breaches(range, amountsIn(container.resources))) {
        const isOwn = valueAt(workload.pods.spec, [...path, 'resources', breach.bound, breach.name]) !== undefined;
        reportBreach(
          `container ${quote(container.name)}`,
          [...base, ...path, 'resources'],
          breach,
          isOwn || isCertain(breach),
          report,
        );
      }
    }
    for (const breach of range.type === 'Pod' ? breaches(range, (bound, name) => podTotal(filled, bound, name)) : []) {
      reportBreach('the pod as a whole', [...base, 'resources'], breach, isCertain(breach), report);
    }
  }
}

/** The claims that an object is or makes. */
export function claimsOf(resource: Resource): { spec: PersistentVolumeClaimSpec; path: FieldPath }[] {
  if (isKind(resource, 'PersistentVolumeClaim')) return [{ spec: resource.object.spec, path: ['spec'] }];
  const claims = claimTemplatesOf(resource).map(({ spec }, i) => ({
    spec,
    path: ['spec', 'volumeClaimTemplates', i, 'spec'],
  }));
  const { pods } = resource;
  pods?.spec.volumes?.forEach(({ ephemeral }, i) => {
    const spec = ephemeral?.volumeClaimTemplate?.spec;
    if (spec)
      claims.push({ spec, path: [...pods.path, 'spec', 'volumes', i, 'ephemeral', 'volumeClaimTemplate', 'spec'] });
  });
  return claims;
}

function checkClaims(resource: Resource, ranges: readonly LimitRangeItem[], report: Report): void {
  for (const { spec, path } of claimsOf(resource)) {
    const size = spec.resources.requests?.storage;
    if (size === undefined) continue;
    for (const { min, max } of ranges.filter(({ type }) => type === 'PersistentVolumeClaim')) {
      const breach = { bound: 'requests', name: 'storage', amount: amountOf(size) } as const;
      if (breach.amount < amountOf(min?.storage))
        reportBreach(
          'the claim',
          [...path, 'resources'],
          { ...breach, demand: `at least ${min?.storage}` },
          true,
          report,
        );
      if (breach.amount > amountOf(max?.storage ?? size))
        reportBreach(
          'the claim',
          [...path, 'resources'],
          { ...breach, demand: `at most ${max?.storage}` },
          true,
          report,
        );
    }
  }
}

const outsideLimitRange: Rule = {
  id: 'outside-limit-range',
  level: 'broken',
  summary:
    "A given LimitRange refuses a pod or a claim. It is only risky where another range's defaults could mend that.",
  concerns: (_, index) => index.has('LimitRange'),
  check(resource, report, index) {
    if (!resource.pods && resource.kind !== 'PersistentVolumeClaim') return;
    const ranges = limitRangesIn(resource.namespace, index);
    if (ranges.length === 0) return;
    if (resource.pods) checkPods(resource as PodSource, ranges, report);
    checkClaims(resource, ranges, report);
  },
};

export const LIMIT_RANGE_RULES = [outsideLimitRange];
