import { FieldPath, valueAt } from '../../json/paths';
import { nearest } from '../../json/spelling';
import { listOf, recordOf, textOf } from '../../json/values';
import { describeResource, isKind, keyOf, Resource } from '../../kubernetes/resource';
import type { MetricSpec, ResourceRequirements } from '../../kubernetes/types';
import { ManifestIndex, PodSource } from '../../model/manifest-index';
import { scalerOf, scalersOf, scaleTargetOf } from '../../model/scaling';
import { kindRule, quote, Rule } from '../rule';

const SCALERS = ['HorizontalPodAutoscaler', 'keda.sh/ScaledObject'] as const;
/** The container whose variables KEDA reads, where that is not the first. */
const ENV_SOURCE = ['spec', 'scaleTargetRef', 'envSourceContainerName'];

/** A scaler's measure of CPU or memory. */
interface Gauge {
  readonly path: FieldPath;
  readonly resource: string;
  /** Without it, all containers. */
  readonly container?: string;
  /** It is measured against what the containers request. */
  readonly isShare: boolean;
}

function gaugesOf(scaler: Resource): Gauge[] {
  if (!isKind(scaler, 'HorizontalPodAutoscaler'))
    return listOf(valueAt(scaler.object, ['spec', 'triggers'])).flatMap(triggerGauge);
  const { spec } = scaler.object;
  // The first version of the API has no list, and watches CPU.
  return 'metrics' in spec
    ? listOf(spec.metrics).flatMap(metricGauge)
    : [{ path: ['spec', 'metrics', 0], resource: 'cpu', isShare: true }];
}

function metricGauge({ resource, containerResource }: MetricSpec, i: number): Gauge[] {
  const source = resource ?? containerResource;
  if (!source?.name) return [];
  const isShare = source.target.averageUtilization !== undefined;
  return [{ path: ['spec', 'metrics', i], resource: source.name, container: containerResource?.container, isShare }];
}

function triggerGauge(trigger: unknown, i: number): Gauge[] {
  const { type, metricType, metadata } = recordOf(trigger);
  if (type !== 'cpu' && type !== 'memory') return [];
  const { containerName, type: olderType } = recordOf(metadata);
  const isShare = (metricType ?? olderType) === 'Utilization';
  return [{ path: ['spec', 'triggers', i], resource: type, container: textOf(containerName), isShare }];
}

function scaledBy(scaler: Resource, index: ManifestIndex): PodSource | undefined {
  const named = scaleTargetOf(scaler);
  const target = named && index.get(named);
  const source = target && index.podsOf(target);
  return source?.partlyKnown ? undefined : source;
}

const withoutRequest = kindRule(
  {
    id: 'autoscaler-without-request',
    level: 'broken',
    summary: 'An autoscaler aims at a share of a request that a container does not make.',
    kinds: SCALERS,
  },
  (scaler, report, index) => {
    const target = scaledBy(scaler, index);
    // A LimitRange fills in requests.
    if (!target || index.inNamespace('LimitRange', scaler.namespace).length > 0) return;
    for (const { path, resource, container: only, isShare } of gaugesOf(scaler)) {
      const lacks = ({ resources }: { resources?: ResourceRequirements }): boolean =>
        !resources?.requests?.[resource] && !resources?.limits?.[resource];
      if (!isShare || !lacks(target.pods.spec)) continue;
      const lacking = target.pods.containers.find(
        ({ container, keepsRunning }) =>
          keepsRunning && (only ?? container.name) === container.name && lacks(container),
      );
      if (!lacking) continue;
      const problem = `container ${quote(lacking.container.name)} of ${describeResource(target)} has no ${resource} request, so its utilisation is unknown`;
      // KEDA's other triggers may still scale it.
      report(path, problem, `Give it a ${resource} request`, scaler.schema ? 'broken' : 'risky');
    }
  },
);

/** Webhooks add containers of these names to pods. */
const INJECTED_CONTAINER = /(-proxy|-sidecar|-agent|^daprd|^envoy)$/;

const unknownContainer = kindRule(
  {
    id: 'autoscaler-unknown-container',
    level: 'broken',
    summary: 'An autoscaler names a container that its pods do not have. Only `risky` for one that a webhook may add.',
    kinds: SCALERS,
  },
  (scaler, report, index) => {
    const target = scaledBy(scaler, index);
    if (!target) return;
    const named = [...gaugesOf(scaler), { path: ENV_SOURCE, container: textOf(valueAt(scaler.object, ENV_SOURCE)) }];
    for (const { path, container } of named) {
      if (!container) continue;
      const names = target.pods.containers.flatMap((found) => (found.keepsRunning && found.container.name) || []);
      if (names.includes(container)) continue;
      const level = INJECTED_CONTAINER.test(container) || !scaler.schema ? 'risky' : 'broken';
      report(
        path,
        `${describeResource(target)} has no container ${quote(container)}`,
        `Use one of ${names.join(', ')}`,
        level,
      );
    }
  },
);

const unknownVariable = kindRule(
  {
    id: 'trigger-unknown-variable',
    level: 'risky',
    summary: 'A KEDA trigger reads a setting from a variable that its container does not have.',
    kinds: ['keda.sh/ScaledObject'],
  },
  (scaler, report, index) => {
    const source = textOf(valueAt(scaler.object, ENV_SOURCE));
    const container = scaledBy(scaler, index)?.pods.spec.containers?.find(({ name }) => (source ?? name) === name);
    if (!container || container.envFrom) return;
    const names = listOf(container.env).flatMap(({ name }) => name ?? []);
    listOf(valueAt(scaler.object, ['spec', 'triggers'])).forEach((trigger, i) => {
      for (const [key, variable] of Object.entries(recordOf(recordOf(trigger).metadata))) {
        if (!key.endsWith('FromEnv') || typeof variable !== 'string' || names.includes(variable)) continue;
        const meant = nearest(variable, names);
        // The name is not shown, since a password is sometimes put here by mistake.
        report(
          ['spec', 'triggers', i, 'metadata', key],
          `container ${quote(container.name)} has no variable of the name that ${quote(key)} gives`,
          meant ? `Write "${meant}"` : 'Give the container that variable',
        );
      }
    });
  },
);

const overlap = kindRule(
  {
    id: 'autoscalers-overlap',
    level: 'broken',
    summary:
      "Two autoscalers name one workload, and neither scales it. Only `risky` where one is KEDA's, or exists already.",
    kinds: SCALERS,
  },
  (scaler, report, index) => {
    const target = scaleTargetOf(scaler);
    const all = target ? scalersOf(index, target).map(({ resource }) => resource) : [];
    if (!target || all.length < 2 || !all.includes(scaler)) return;
    const other = all[0] === scaler ? all.find(({ existing }) => existing) : all[0];
    const takesOver = (one: Resource): boolean =>
      'scaledobject.keda.sh/transfer-hpa-ownership' in (one.object.metadata.annotations ?? {});
    if (!other || keyOf(other) === keyOf(scaler) || takesOver(scaler) || takesOver(other)) return;
    const level = scaler.schema && other.schema && !other.existing ? 'broken' : 'risky';
    report(
      target.path,
      `${describeResource(other)} also scales ${quote(target.name)}`,
      'Keep one, and give it the metrics of both',
      level,
    );
  },
);

const fixedReplicas: Rule = {
  id: 'replicas-with-autoscaler',
  level: 'risky',
  summary: '`replicas` stands beside an autoscaler, so each apply undoes the scaling.',
  kinds: ['Deployment', 'StatefulSet', 'ReplicaSet', 'argoproj.io/Rollout'],
  check(workload, report, index) {
    const path = ['spec', 'replicas'];
    const scaler = valueAt(workload.entry.object, path) == null ? undefined : scalerOf(index, workload);
    if (!scaler) return;
    report(path, `each apply resets the count that ${describeResource(scaler.resource)} has chosen`, 'Remove replicas');
  },
};

export const AUTOSCALING_RULES = [withoutRequest, unknownContainer, unknownVariable, overlap, fixedReplicas];
