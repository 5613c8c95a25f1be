import { cached } from '../../json/collections';
import { listOf } from '../../json/values';
import { declaredPorts } from '../../kubernetes/pods';
import { describeResource, isKind, Resource } from '../../kubernetes/resource';
import { describeSelector, LabelSelector } from '../../kubernetes/selector';
import { ManifestIndex, PodSource } from '../../model/manifest-index';
import { replicaRange } from '../../model/scaling';
import { backendsOf, hasSelector, isHeadless, withoutControllerLabels } from '../../model/services';
import { kindRule, listed, quote } from '../rule';
import { mayMatchUnseenPods } from './unseen-pods';

/** The field by which an object selects pods, and its selector, if that matches none of the given ones. */
function idleSelectorOf(resource: Resource, index: ManifestIndex): [string, LabelSelector] | undefined {
  if (isKind(resource, 'Service')) {
    const isIdle = hasSelector(resource) && backendsOf(index, resource).length === 0;
    return isIdle ? ['selector', { matchLabels: resource.object.spec.selector }] : undefined;
  }
  const idle = (field: string, selector?: LabelSelector): [string, LabelSelector] | undefined => {
    if (!selector || Object.keys(selector).length === 0) return undefined;
    const matchLabels = withoutControllerLabels(selector.matchLabels ?? {});
    if (index.select(resource.namespace, { matchLabels, matchExpressions: selector.matchExpressions }).length > 0)
      return undefined;
    // Budgets and policies are often kept apart from the workloads that they are for.
    return index.select(resource.namespace, {}).length > 0 ? [field, selector] : undefined;
  };
  if (isKind(resource, 'PodDisruptionBudget')) return idle('selector', resource.object.spec.selector);
  return isKind(resource, 'NetworkPolicy') ? idle('podSelector', resource.object.spec.podSelector) : undefined;
}

const selectsNoPods = kindRule(
  {
    id: 'selects-no-pods',
    level: 'risky',
    summary: 'A Service, a budget or a policy selects none of the given pods, and no operator is likely to make them.',
    kinds: ['Service', 'PodDisruptionBudget', 'NetworkPolicy'],
  },
  (resource, report, index) => {
    const [field, selector] = idleSelectorOf(resource, index) ?? [];
    if (!field || !selector || mayMatchUnseenPods(index, resource, selector)) return;
    const labels = quote(selector.matchExpressions ? describeSelector(selector) : selector.matchLabels);
    report(
      ['spec', field],
      `no pod among these objects has the labels ${labels}`,
      "Match a pod template's labels, or waive this if the pods are made elsewhere",
    );
  },
);

const runsToEnd = ({ kind }: PodSource): boolean => kind === 'Job' || kind === 'CronJob';
const isChartTest = ({ object }: PodSource): boolean =>
  /\btest/.test(object.metadata.annotations?.['helm.sh/hook'] ?? '');

/** Of a Service's pods, those that get requests on ports that they evidently do not serve. */
function strangersAmong(index: ManifestIndex, backends: PodSource[], targets: number[]): PodSource[] {
  const running = backends.filter(
    (backend) => !backend.partlyKnown && !isChartTest(backend) && replicaRange(index, backend).max > 0,
  );
  const serves = ({ pods }: PodSource): boolean =>
    declaredPorts(pods).some(({ containerPort = 0 }) => targets.includes(containerPort));
  const others = running.filter((backend) => !serves(backend));
  if (others.length < running.length) return others;
  // No pod declares the port, which is allowed. A task beside a server is then the only sign.
  return others.every(runsToEnd) ? [] : others.filter(runsToEnd);
}

const selectsStrangers = kindRule(
  {
    id: 'selects-strangers',
    level: 'risky',
    summary: 'Besides its own pods, a Service selects others that do not serve its ports.',
    kinds: ['Service'],
  },
  (service, report, index) => {
    const backends = backendsOf(index, service);
    if (backends.length < 2 || isHeadless(service)) return;
    // Pods that lack a port's name are left out for that port, so only a number can reach them.
    const targets = listOf(service.object.spec.ports).flatMap(({ targetPort }) =>
      typeof targetPort === 'number' ? [targetPort] : [],
    );
    if (targets.length === 0) return;
    const strangersByPorts = index.deriveFor(strangersAmong, backends, () => new Map<string, PodSource[]>());
    const strangers = cached(strangersByPorts, targets.join(), () => strangersAmong(index, backends, targets));
    if (strangers.length === 0) return;
    report(
      ['spec', 'selector'],
      `it also selects the pods of ${listed(strangers, describeResource)}, which declare no port ${targets.join(' or ')} and will get a share of the requests`,
      'Add a label to the selector that only the right pods have, or give targetPort by name',
    );
  },
);

export const SELECTOR_RULES = [selectsNoPods, selectsStrangers];
