import { listOf } from '../../json/values';
import { OPEN_EGRESS_ANNOTATION } from '../../kubernetes/labels';
import { describeResource, isKind, Resource } from '../../kubernetes/resource';
import { hasNodePorts } from '../../kubernetes/server-defaults';
import { blockageOf, connectionsOf, entrantOf } from '../../model/connections';
import { ManifestIndex } from '../../model/manifest-index';
import { Blockage, NetworkPolicies } from '../../model/network-policy';
import { ROUTE_KINDS, routeBackends, Service } from '../../model/services';
import { kindRule, listed, quote, Report, Rule } from '../rule';

const namesIn = ({ policies }: Blockage): string => listed(policies, ({ name }) => quote(name));

const connectionBlocked: Rule = {
  id: 'connection-blocked',
  level: 'risky',
  summary: 'The given policies block a workload from a Service whose address it has, or from DNS.',
  concerns: (_, index) => index.has('NetworkPolicy'),
  check(resource, report, index) {
    const client = index.podsOf(resource);
    if (!client) return;
    const connections = connectionsOf(index, client);
    for (const { service, port, path } of connections) {
      const blockage = blockageOf(index, client, service, port);
      if (!blockage) continue;
      const problem = `it has the address of ${describeResource(service)}, and the policy ${namesIn(blockage)} blocks that connection`;
      report(path, problem, `Allow it with an ${blockage.direction.toLowerCase()} rule, or with connectTo()`);
    }
    const dns = connections.length > 0 ? NetworkPolicies.of(index).blockage(client, 'unknown', 53, 'UDP') : undefined;
    if (dns && NetworkPolicies.of(index).blockage(client, 'unknown', 5353, 'UDP')) {
      report(
        connections[0].path,
        `the policy ${namesIn(dns)} blocks DNS, so this name cannot be looked up`,
        'Allow egress to port 53 on UDP and TCP',
      );
    }
  },
};

function checkRoute(route: Resource, report: Report, index: ManifestIndex): void {
  const reported = new Set<Service>();
  for (const { namespace, service: name, port, path } of routeBackends(route)) {
    const service = index.find('Service', namespace, name);
    const blockage = service && !reported.has(service) && blockageOf(index, entrantOf(index, route), service, port);
    if (!blockage) continue;
    reported.add(service);
    report(
      path,
      `the policy ${namesIn(blockage)} admits nobody from outside to the pods of Service ${quote(name)}`,
      "Admit the route's controller with an ingress rule, or use addIngress(), addHttpRoute() or allowFrom() on the workload",
    );
  }
}

function checkOutwardService(service: Service, report: Report, index: ManifestIndex): void {
  const { type = '', ports } = service.object.spec;
  if (!hasNodePorts(type)) return;
  // One port of several may well be kept for the cluster's own use.
  const blockages = listOf(ports).map(({ port }) => blockageOf(index, 'outside', service, port));
  const [first] = blockages;
  if (!first || !blockages.every(Boolean)) return;
  report(
    ['spec', 'type'],
    `the policy ${namesIn(first)} admits nobody from outside to its pods`,
    'Admit its clients with an ingress rule, or use addService() or allowFrom() on the workload',
  );
}

const routeBlocked: Rule = {
  id: 'route-blocked',
  level: 'risky',
  summary: 'A route, a load balancer or a node port leads to pods whose policies admit nobody from outside.',
  kinds: [...ROUTE_KINDS, 'Service'],
  concerns: (_, index) => index.has('NetworkPolicy'),
  check(resource, report, index) {
    if (isKind(resource, 'Service')) checkOutwardService(resource, report, index);
    else checkRoute(resource, report, index);
  },
};

const openEgress = kindRule(
  {
    id: 'egress-to-any-address',
    level: 'risky',
    summary:
      'An isolated workload connects to a DNS host, which a policy cannot name, so that port is open to any address.',
    kinds: ['NetworkPolicy'],
  },
  ({ object: { metadata } }, report) => {
    const hosts = metadata.annotations?.[OPEN_EGRESS_ANNOTATION];
    if (!hosts) return;
    report(
      ['spec', 'egress'],
      `to reach ${hosts}, the port is open to any address`,
      'Give the ExternalService its cidrs, or its pods if it runs in the cluster',
    );
  },
);

export const CONNECTION_RULES = [connectionBlocked, routeBlocked, openEgress];
