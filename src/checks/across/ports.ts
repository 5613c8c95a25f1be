import { listOf } from '../../json/values';
import { declaredPorts } from '../../kubernetes/pods';
import { keyOf } from '../../kubernetes/resource';
import type { ContainerPort, ServicePort } from '../../kubernetes/types';
import { connectionsOf } from '../../model/connections';
import { ManifestIndex, PodSource } from '../../model/manifest-index';
import { namesOthers, Reference, referencesFrom, referencesTo } from '../../model/references';
import { backendsOf, findServicePort, hasSelector, isHeadless, portNumber, Service } from '../../model/services';
import { kindRule, quote, Rule } from '../rule';

/** Before this release, a Service does not find a port's name in a sidecar. */
const NAMES_SIDECAR_PORTS = 33;

function portsFoundByName({ pods, minor }: PodSource): ContainerPort[] {
  if (minor >= NAMES_SIDECAR_PORTS) return declaredPorts(pods);
  return declaredPorts({ containers: pods.containers.filter(({ path }) => path[0] === 'containers') });
}

const isNamedBy =
  ({ targetPort, protocol }: ServicePort) =>
  (port: ContainerPort): boolean =>
    port.name === targetPort && port.protocol === protocol;

function leadsNowhere(port: ServicePort, backends: readonly PodSource[]): boolean {
  if (typeof port.targetPort !== 'string' || /^\d+$/.test(port.targetPort)) return false;
  return (
    backends.length > 0 &&
    !backends.some((backend) => backend.partlyKnown || portsFoundByName(backend).some(isNamedBy(port)))
  );
}

/** Whether a route, a webhook or a workload's address names this port of a Service. */
function isUsed(index: ManifestIndex, service: Service, { port, name }: ServicePort): boolean {
  const addressed = index.derive(isUsed, () => {
    const connections = index.workloads.flatMap((client) =>
      connectionsOf(index, client).filter((one) => !backendsOf(index, one.service).includes(client)),
    );
    return new Set(connections.map((connection) => `${keyOf(connection.service)}:${connection.port}`));
  });
  const asked = referencesTo(index, service).map(({ reference }) => reference.port);
  return (
    addressed.has(`${keyOf(service)}:${port}`) ||
    asked.some((one) => one !== undefined && (one === port || one === name))
  );
}

function adviceOn(port: ServicePort, backends: readonly PodSource[]): string {
  const declared = backends.flatMap(({ pods }) => declaredPorts(pods));
  const inSidecar = declared.find(isNamedBy(port));
  if (inSidecar)
    return `Write ${inSidecar.containerPort}: before Kubernetes 1.${NAMES_SIDECAR_PORTS}, a sidecar's port is not found by name`;
  const names = new Set(declared.flatMap(({ protocol, name }) => (protocol === port.protocol && name) || []));
  return names.size > 0
    ? `Use a number, or one of ${[...names].slice(0, 10).join(', ')}`
    : "Use a number, or give the container's port that name";
}

const unknownTargetPort = kindRule(
  {
    id: 'unknown-target-port',
    level: 'broken',
    summary:
      'A Service names a target port that none of its pods has. Only `risky` for a spare port that nothing uses.',
    kinds: ['Service'],
  },
  (service, report, index) => {
    const ports = listOf(service.object.spec.ports);
    const backends = backendsOf(index, service);
    const dead = ports.filter((port) => leadsNowhere(port, backends));
    // A headless Service gives its pods DNS names, whatever becomes of its ports.
    const servesOtherwise = dead.length < ports.length || isHeadless(service);
    for (const port of dead) {
      report(
        ['spec', 'ports', ports.indexOf(port), 'targetPort'],
        `no selected pod has a ${port.protocol} port named ${quote(port.targetPort)}`,
        adviceOn(port, backends),
        servesOtherwise && !isUsed(index, service, port) ? 'risky' : 'broken',
      );
    }
  },
);

function lacksPort(service: Service, { port, use }: Reference): boolean {
  const { ports, type } = service.object.spec;
  if (port === undefined || findServicePort(service, port)) return false;
  if (use === 'call') return type !== 'ExternalName';
  // Some controllers of routes also take the target port.
  return hasSelector(service) && !listOf(ports).some(({ targetPort }) => targetPort === port);
}

const unknownServicePort: Rule = {
  id: 'unknown-service-port',
  level: 'broken',
  summary: 'A route, a webhook or an APIService names a port that its Service does not have.',
  concerns: namesOthers,
  check(user, report, index) {
    for (const reference of referencesFrom(user)) {
      const { kind, namespace, name, port, path, optional, use } = reference;
      const service = kind === 'Service' && !optional ? index.find(kind, namespace, name) : undefined;
      if (!service || !lacksPort(service, reference)) continue;
      const ports = listOf(service.object.spec.ports).map((known) => known.port);
      report(
        path,
        `Service ${quote(name)} has no port ${quote(port)}`,
        `Use one of its ports: ${ports.join(', ') || 'it has none'}`,
        use === 'route' || use === 'call' ? 'broken' : 'risky',
      );
    }
  },
};

const unknownPolicyPort = kindRule(
  {
    id: 'unknown-policy-port',
    level: 'risky',
    summary: "An ingress rule names only ports that none of the policy's pods has, and so admits nobody.",
    kinds: ['NetworkPolicy'],
  },
  ({ object: { spec }, namespace }, report, index) => {
    spec.ingress?.forEach(({ ports }, i) => {
      if (!ports?.every(({ port }) => typeof port === 'string')) return;
      const servers = index.select(namespace, spec.podSelector);
      const has = (server: PodSource): boolean =>
        ports.some(({ port, protocol }) => portNumber(server, port, protocol) !== undefined);
      if (servers.length === 0 || servers.some((server) => server.partlyKnown || has(server))) return;
      report(
        ['spec', 'ingress', i, 'ports'],
        `no selected pod has a port named ${ports.map(({ port }) => quote(port)).join(' or ')}, so the rule admits nobody`,
        "Use the number or the name of the container's port, not the Service's",
      );
    });
  },
);

export const PORT_RULES = [unknownTargetPort, unknownServicePort, unknownPolicyPort];
