import { declaredPorts } from '../kubernetes/pods';
import { describeResource } from '../kubernetes/resource';
import { podPortsBehind } from '../model/connections';
import { ManifestIndex, PodSource, workloadName } from '../model/manifest-index';
import { NetworkPolicies } from '../model/network-policy';
import { backendsOf, isHeadless } from '../model/services';

const PROTOCOLS = ['TCP', 'UDP', 'SCTP'];

/** The controllers of the workload called `name` or `namespace/name`. */
function controllersOf(index: ManifestIndex, reference: string): PodSource[] {
  const found = index.workloads.filter((workload) =>
    [workloadName(workload), workload.name].some(
      (name) => reference === name || reference === `${workload.namespace}/${name}`,
    ),
  );
  const list = (workloads: readonly PodSource[]): string =>
    [...new Set(workloads.map((one) => `${one.namespace}/${workloadName(one)}`))].join(', ') || 'none';
  if (found.length === 0) throw new Error(`There is no workload "${reference}". Found: ${list(index.workloads)}.`);
  if (new Set(found.map(({ namespace }) => namespace)).size > 1)
    throw new Error(`"${reference}" could be any of ${list(found)}. Give its namespace too.`);
  return found;
}

/** A port that the pods do not declare for that protocol may be that of a Service in front of them. A headless one maps none. */
function podPortFor(index: ManifestIndex, server: PodSource, port: number, protocol: string): number {
  const declared = declaredPorts(server.pods).filter((candidate) => candidate.protocol === protocol);
  if (declared.some(({ containerPort }) => containerPort === port)) return port;
  const services = index
    .ofKind('Service')
    .filter((service) => !isHeadless(service) && backendsOf(index, service).includes(server));
  return (
    services.flatMap((service) => podPortsBehind(service, server, port)).find((target) => target.protocol === protocol)
      ?.port ?? port
  );
}

/** Why some pod of one workload cannot reach some pod of another, or `undefined` if all can. */
export function obstacleBetween(
  index: ManifestIndex,
  from: string,
  to: string,
  port: number,
  protocol: string,
): string | undefined {
  if (!PROTOCOLS.includes(protocol)) {
    throw new Error(`The protocol is ${JSON.stringify(protocol)}. Choose from ${PROTOCOLS.join(', ')}.`);
  }
  const servers = controllersOf(index, to);
  for (const client of controllersOf(index, from)) {
    for (const server of servers) {
      const blockage = NetworkPolicies.of(index).blockage(
        client,
        server,
        podPortFor(index, server, port, protocol),
        protocol,
      );
      if (blockage)
        return `no ${blockage.direction.toLowerCase()} rule of ${blockage.policies.map(describeResource).join(' or ')} allows it`;
    }
  }
  return undefined;
}
