import { FieldPath } from '../../json/paths';
import { declaredPorts, handlersOf, PodTemplate } from '../../kubernetes/pods';
import { PORT_SYSCTL } from '../../kubernetes/sysctls';
import type { Container, PodSpec } from '../../kubernetes/types';
import { ManifestIndex, PodSource } from '../../model/manifest-index';
import { podRule, quote } from '../rule';
import { addsCapability, hasProps, isNonRoot, surgesFirst } from './pod-parts';

const FIRST_OPEN_PORT = 1024;

function firstOpenPort({ securityContext }: PodSpec): number {
  const sysctl = securityContext?.sysctls?.find(({ name }) => name?.replaceAll('/', '.') === PORT_SYSCTL);
  return sysctl ? Number(sysctl.value) : FIRST_OPEN_PORT;
}

function lowPortFix(workload: PodSource): string {
  const higher = `Listen on ${FIRST_OPEN_PORT} or above`;
  if (workload.pods.spec.hostNetwork) return `${higher}, or run as root`;
  return hasProps(workload)
    ? `${higher}, or set allowLowPorts: true`
    : `${higher}, or set the pod's sysctl ${PORT_SYSCTL} to "0"`;
}

const lowPort = podRule(
  {
    id: 'low-port-without-root',
    level: 'risky',
    summary: 'A container that is not root listens below port 1024, which many nodes refuse.',
  },
  (workload, report) => {
    const { spec } = workload.pods;
    const firstOpen = firstOpenPort(spec);
    for (const { container, path } of workload.pods.containers) {
      const i =
        container.ports?.findIndex(({ containerPort = 0 }) => containerPort > 0 && containerPort < firstOpen) ?? -1;
      if (i < 0 || !isNonRoot(container, spec)) continue;
      // The capability helps only a program whose file carries it too. Those who write manifests for one know that.
      if (addsCapability(container, 'NET_BIND_SERVICE') && !hasProps(workload)) continue;
      report(
        [...path, 'ports', i, 'containerPort'],
        `container ${quote(container.name)} is not root, and many nodes let only root listen on port ${container.ports?.[i].containerPort}`,
        lowPortFix(workload),
      );
    }
  },
);

/** The first port of the node that a pod takes for itself. */
function hostPortOf({ spec, containers }: PodTemplate): { port: number; path: FieldPath } | undefined {
  for (const { container, path, keepsRunning } of containers) {
    if (!keepsRunning) continue;
    for (const [i, { hostPort, containerPort }] of (container.ports ?? []).entries()) {
      const port = hostPort ?? (spec.hostNetwork ? containerPort : undefined);
      if (port) return { port, path: [...path, 'ports', i] };
    }
  }
  return undefined;
}

const surgeOntoHostPort = podRule(
  {
    id: 'surge-onto-host-port',
    level: 'broken',
    summary:
      'A rollout starts a new pod beside the old one, which holds its host port. For a Deployment, a spare node mends that.',
  },
  (workload, report, index) => {
    const taken = hostPortOf(workload.pods);
    if (!taken || !surgesFirst(workload, index)) return;
    const problem = `a rollout waits for a new pod, which cannot start while an old one holds the node's port ${taken.port}`;
    const fix = `Set ${hasProps(workload) ? 'rollout: { maxSurge: 0, maxUnavailable: 1 }' : 'maxSurge: 0 and maxUnavailable: 1'}`;
    if (workload.kind === 'DaemonSet') report(taken.path, problem, fix);
    else report(taken.path, `${problem}, unless a node is spare`, fix, 'risky');
  },
);

/** Each `<namespace> <port> <target>` of a Service that leads to another port than its own. */
function translatedPorts(index: ManifestIndex): Set<string> {
  return new Set(
    index
      .ofKind('Service')
      .flatMap(({ namespace, object: { spec } }) =>
        (spec.ports ?? []).map(({ port, targetPort }) => `${namespace} ${port} ${targetPort}`),
      ),
  );
}

function mentions({ command = [], args = [], env = [] }: Container, port: number): boolean {
  const number = new RegExp(`(?<!\\d)${port}(?!\\d)`);
  return [...command, ...args, ...env.map(({ value = '' }) => value)].some((text) => number.test(text));
}

const probeOnServicePort = podRule(
  {
    id: 'probe-on-wrong-port',
    level: 'risky',
    summary: "A probe goes to a Service's port, or to 80, while its container declares another.",
  },
  ({ pods, namespace }, report, index) => {
    const declared = new Set(declaredPorts(pods).map(({ containerPort }) => containerPort));
    for (const { container, path } of pods.containers) {
      const { ports = [] } = container;
      for (const { handler, path: place } of ports.length > 0 ? handlersOf(container) : []) {
        const action = handler.httpGet ? 'httpGet' : 'tcpSocket';
        const { port, host } = handler[action] ?? {};

        if (typeof port !== 'number' || host || declared.has(port)) continue;
        // Many programs serve their health on a port that they never declare, so only the likely mix-ups count.
        const translated = index.derive(translatedPorts, () => translatedPorts(index));
        const meant = ports.find(({ name, containerPort }) =>
          [name, containerPort].some((target) => translated.has(`${namespace} ${port} ${target}`)),
        );
        if ((!meant && port !== 80) || mentions(container, port)) continue;
        report(
          [...path, ...place, action, 'port'],
          `container ${quote(container.name)} does not declare port ${port}${meant ? ", which is a Service's" : ''}`,
          `Use the container's own port, ${(meant ?? ports[0]).containerPort}`,
        );
        break;
      }
    }
  },
);

export const POD_PORT_RULES = [surgeOntoHostPort, lowPort, probeOnServicePort];
