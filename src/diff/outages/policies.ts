import { groupBy } from '../../json/collections';
import { declaredPorts } from '../../kubernetes/pods';
import { describeResource, keyOf } from '../../kubernetes/resource';
import { blockageOf, OpenRule, openRulesOf, podPortsBehind } from '../../model/connections';
import { PodSource } from '../../model/manifest-index';
import { Blockage, NetworkPolicies, Party, Policy } from '../../model/network-policy';
import { referencesTo } from '../../model/references';
import { backendsOf, portNumber, Service } from '../../model/services';
import { Change, change } from '../change';
import { counterpart, servicesOf, Sides } from '../sides';
import { callsOf, callsTo, describeCaller, isCaller, pairsOf } from './calls';
import { facesOutside } from './services';

/** A connection that worked, and no longer does. */
interface Cut {
  /** Alike for the cuts that tell the same. The first counts. */
  readonly key: string;
  readonly blockage: Blockage;
  readonly from: string;
  readonly to: string;
  /** Only old pods, at either end, are cut off. */
  readonly passes?: boolean;
  /** Nothing but a rule showed that the connection is used. */
  readonly isPresumed?: boolean;
}

const onPort = (port: number | undefined): string => (port ? ` on port ${port}` : '');

/** Why a client does not get through to a Service's new pods, or else to its old ones. */
function cutOff(
  sides: Sides,
  client: Party,
  service: Service,
  port?: number,
): Pick<Cut, 'blockage' | 'to' | 'passes'> | undefined {
  const to = `${describeResource(service)}${onPort(port)}`;
  const blockage = blockageOf(sides.after, client, service, port);
  if (blockage) return { blockage, to };
  const meanwhile = blockageOf(sides.during, client, service, port);
  return meanwhile && { blockage: meanwhile, to: `the running pods behind ${to}`, passes: true };
}

function* cutCalls(sides: Sides): Generator<Cut> {
  const withPortsFirst = [...callsOf(sides)].sort(
    (a, b) => Number(a.isOld) - Number(b.isOld) || Number(!a.port) - Number(!b.port),
  );
  for (const call of withPortsFirst) {
    const { client, service: old, port, isOld } = call;
    const [was, service] = [counterpart(sides.before, client), counterpart(sides.after, old)];
    // A workload that names its own Service may mean no more than its own pod.
    if (!was || !service || servicesOf(sides.before, was).includes(old)) continue;
    const cut = cutOff(sides, client, service, port);
    if (cut && !blockageOf(sides.before, was, old, port))
      yield { ...cut, key: `${keyOf(client)} ${keyOf(old)}`, from: describeCaller(call), passes: cut.passes ?? isOld };
  }
}

function* cutDns(sides: Sides): Generator<Cut> {
  const clients = [
    ...sides.after.podSources().map((client) => ({ client, isOld: false })),
    ...sides.survivors.map((client) => ({ client, isOld: true })),
  ];
  for (const { client, isOld } of clients) {
    const was = counterpart(sides.before, client);
    const blockage = was && NetworkPolicies.of(sides.after).blockage(client, 'unknown', 53, 'UDP');
    if (blockage && !NetworkPolicies.of(sides.before).blockage(was, 'unknown', 53, 'UDP'))
      yield {
        key: `${keyOf(client)} DNS`,
        blockage,
        from: describeCaller({ client, isOld }),
        to: 'DNS',
        passes: isOld,
      };
  }
}

/** The ports of a rule, each as it was in the old pods and as it is in the new. One that they give up is left out. */
function portsOpened(
  { ports }: OpenRule,
  was: PodSource,
  server: PodSource,
): { old: number; now: number; protocol?: string }[] {
  const [declared, kept] = [declaredPorts(was.pods), declaredPorts(server.pods)];
  const opened = ports?.every(({ port }) => port)
    ? ports
    : declared.map(({ containerPort: port, protocol }) => ({ port, protocol }));
  return opened.flatMap(({ port, protocol }) => {
    const old = portNumber(was, port, protocol);
    const own = declared.find((one) => one.containerPort === old && one.protocol === protocol);
    const heir =
      kept.find((one) => own?.name && one.name === own.name) ?? kept.find((one) => one.containerPort === old);
    const now = own ? heir?.containerPort : old;
    return old === undefined || now === undefined ? [] : [{ old, now, protocol }];
  });
}

const MOST_RETRIED = 5;

/** Paths that a rule had opened to particular pods. Where the client has an address, that tells more. */
function* cutOpenings(sides: Sides): Generator<Cut> {
  const { before, after } = sides;
  // Many rules may name the same many pods, which need not all be tried for each.
  const tried = new Set<readonly PodSource[]>();
  const toTry = (pods: readonly PodSource[]): readonly PodSource[] =>
    tried.has(pods) ? pods.slice(0, MOST_RETRIED) : pods;
  for (const rule of openRulesOf(before)) {
    for (const [oldClient, oldServer] of pairsOf(toTry(rule.clients), toTry(rule.servers))) {
      const [client, server] = [counterpart(after, oldClient), counterpart(after, oldServer)];
      if (!client || !server || client === server) continue;
      if (servicesOf(before, oldServer).some((service) => isCaller(sides, client, service))) continue;
      for (const { old, now, protocol } of portsOpened(rule, oldServer, server)) {
        const blockage = NetworkPolicies.of(after).blockage(client, server, now, protocol);
        if (!blockage || NetworkPolicies.of(before).blockage(oldClient, oldServer, old, protocol)) continue;
        const [from, to] = [describeResource(client), `${describeResource(server)}${onPort(now)}`];
        yield { key: `${from} ${to}`, blockage, from, to, isPresumed: true };
      }
    }
    tried.add(rule.clients).add(rule.servers);
  }
}

/** Ports of a Service that nobody at all may reach any more, and the ways in from outside. */
function* cutServices(sides: Sides): Generator<Cut> {
  const { before, after } = sides;
  for (const service of after.ofKind('Service')) {
    const old = counterpart(before, service);
    const isNamed = referencesTo(after, service).some(({ reference: { use } }) => use === 'route' || use === 'call');
    const isEntry = facesOutside(service) || isNamed;
    // Where its clients are known, their own connections tell more.
    if (!old || (!isEntry && callsTo(sides, old).length > 0)) continue;
    const client = isEntry ? 'outside' : 'unknown';
    for (const { port } of service.object.spec.ports ?? []) {
      const cut = cutOff(sides, client, service, port);
      const led = cut && backendsOf(before, old).some((backend) => podPortsBehind(old, backend, port).length > 0);
      if (led && !blockageOf(before, client, old, port))
        yield { ...cut, key: `${keyOf(service)} ${port}`, from: isEntry ? 'outside traffic' : 'every client' };
    }
  }
}

/** The one that names its pods is more to the point than a policy that covers them all. */
function culpritOf({ policies }: Blockage): Policy {
  return policies.find(({ object }) => object.spec.podSelector.matchLabels) ?? policies[0];
}

function outageOf({ blockage, from, to, passes, isPresumed }: Cut, others = 0): Change {
  const rules = blockage.direction.toLowerCase();
  const further = others > 0 ? `, and at least ${others} more connections are cut` : '';
  const allow = `Allow it with an ${rules} rule`;
  const lasting = isPresumed ? `${allow}, or accept this if the connection is no longer used` : allow;
  const fix = passes ? `${allow} until those pods are replaced, and remove that in a later apply` : lasting;
  return change('outage', culpritOf(blockage), ['spec', rules], `${from} can no longer reach ${to}${further}`, fix);
}

const MOST_FOR_A_POLICY = 5;

/** Connections that NEW's network policies cut. */
export function policyOutages(sides: Sides): Change[] {
  if (sides.after.ofKind('NetworkPolicy').length === 0) return [];
  const all = [...cutCalls(sides), ...cutDns(sides), ...cutOpenings(sides), ...cutServices(sides)];
  const distinct = [...groupBy(all, ({ key }) => key).values()].map(([first]) => first);
  return [...groupBy(distinct, ({ blockage }) => culpritOf(blockage)).values()].flatMap((cuts) => {
    const told = cuts.slice(0, MOST_FOR_A_POLICY);
    return told.map((cut, i) => outageOf(cut, i === told.length - 1 ? cuts.length - told.length : 0));
  });
}
