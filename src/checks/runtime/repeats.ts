import { FieldPath } from '../../json/paths';
import { ManifestIndex, PodSource } from '../../model/manifest-index';
import { quote, Report, Rule } from '../rule';
import { claimTemplatesOf } from './pod-parts';

const APPLY = 'kubectl apply cannot tell the two apart';

/** Tells whether it has been given a key before. */
function repeatFinder(): (key: unknown) => boolean {
  const seen = new Set<unknown>();
  return (key) => key !== undefined && seen.size === seen.add(key).size;
}

function checkList<T>(
  list: readonly T[] | undefined,
  path: FieldPath,
  what: string,
  keyOf: (member: T) => unknown,
  report: Report,
): void {
  if (!list || list.length < 2) return;
  const isRepeat = repeatFinder();
  list.forEach((member, i) => {
    if (isRepeat(keyOf(member)))
      report([...path, i], `the ${what} ${quote(keyOf(member))} stands twice, and ${APPLY}`, 'Keep one of them');
  });
}

/** Each `<namespace> <target port>` of a Service. */
function serviceTargets(index: ManifestIndex): Set<string> {
  return new Set(
    index
      .ofKind('Service')
      .flatMap(({ namespace, object }) =>
        (object.spec.ports ?? []).map(({ targetPort }) => `${namespace} ${targetPort}`),
      ),
  );
}

function checkPortsTogether(
  { pods, namespace }: PodSource,
  base: FieldPath,
  report: Report,
  index: ManifestIndex,
): void {
  // Sidecars often share a name such as "healthz" for their own probes, which does no harm.
  const isTarget = (name?: string): boolean =>
    index.derive(serviceTargets, () => serviceTargets(index)).has(`${namespace} ${name}`);
  const isRepeat = repeatFinder();
  const ownerOf = new Map<string | undefined, string | undefined>();
  for (const { container, path, keepsRunning } of pods.containers) {
    if (!keepsRunning) continue;
    container.ports?.forEach(({ name, containerPort, protocol, hostPort, hostIP }, i) => {
      const place = [...base, ...path, 'ports', i];
      const owner = ownerOf.get(name) ?? container.name;
      if (name !== undefined) ownerOf.set(name, owner);
      if (containerPort && isRepeat(`${containerPort} ${protocol} ${hostIP} ${hostPort}`)) {
        report(
          place,
          `the pod declares port ${containerPort}/${protocol} twice`,
          'Keep one of them, or change its number',
        );
      } else if (owner !== container.name && isTarget(name)) {
        report(
          [...place, 'name'],
          `container ${quote(owner)} also has a port named ${quote(name)}, and a Service reaches only that one`,
          'Rename one',
        );
      }
    });
  }
}

const repeatedEntry: Rule = {
  id: 'repeated-entry',
  level: 'risky',
  summary: 'A pod has a variable, port, port name, pull secret, host alias or claim template twice.',
  needsPods: true,
  check(resource, report, index) {
    const workload = resource as PodSource;
    const { spec, path } = workload.pods;
    const base = [...path, 'spec'];
    for (const { container, path: own } of workload.pods.containers) {
      checkList(container.env, [...base, ...own, 'env'], 'variable', ({ name }) => name, report);
    }
    checkPortsTogether(workload, base, report, index);
    checkList(spec.imagePullSecrets, [...base, 'imagePullSecrets'], 'pull secret', ({ name }) => name, report);
    checkList(spec.hostAliases, [...base, 'hostAliases'], 'address', ({ ip }) => ip, report);
    checkList(
      claimTemplatesOf(resource),
      ['spec', 'volumeClaimTemplates'],
      'claim',
      ({ metadata }) => metadata.name,
      report,
    );
  },
};

export const REPEAT_RULES = [repeatedEntry];
