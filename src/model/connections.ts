import { cached } from '../json/collections';
import { FieldPath } from '../json/paths';
import { listOf, ownValue } from '../json/values';
import { Resource, ResourceOf } from '../kubernetes/resource';
import { LabelIndex, LabelSelector } from '../kubernetes/selector';
import type { NetworkPolicyPeer, NetworkPolicyPort } from '../kubernetes/types';
import { addressesIn, serviceAt } from './addresses';
import { ManifestIndex, PodSource } from './manifest-index';
import { allowancesOf, Blockage, NetworkPolicies, Party, Policy } from './network-policy';
import { GATEWAY } from './reference-table';
import { isReadByPod, referencesFrom, referencesTo } from './references';
import { backendsOf, isHeadless, portNumber, Service } from './services';

/** A Service that an address names. */
export interface Target {
  readonly service: Service;
  /** Absent where the address names none. */
  readonly port?: number;
}

/** A Service whose address a workload is given. */
export interface Connection extends Target {
  readonly client: PodSource;
  /** Where the client's object has the address. */
  readonly path: FieldPath;
}

/** The Services that one field of a workload names. */
export interface AddressList {
  readonly path: FieldPath;
  /** All who read the whole of one ConfigMap are given the same list. */
  readonly targets: readonly Target[];
  /** Present where they are all those of a ConfigMap. */
  readonly source?: ResourceOf<'ConfigMap'>;
}

function targetsIn(index: ManifestIndex, namespace: string, text: string, name?: string): Target[] {
  return addressesIn(text, name)
    .map(({ host, port }) => ({ service: serviceAt(index, namespace, host), port }))
    .filter((target): target is Target & typeof target => target.service !== undefined);
}

function listsInContainers(index: ManifestIndex, { namespace, pods }: PodSource): AddressList[] {
  const lists: AddressList[] = [];
  for (const { container, path } of pods.containers) {
    const add = (field: string, i: number, text: string, name?: string): void => {
      const targets = targetsIn(index, namespace, text, name);
      if (targets.length > 0) lists.push({ path: [...pods.path, 'spec', ...path, field, i], targets });
    };
    container.env?.forEach(({ name, value }, i) => value && add('env', i, value, name));
    container.command?.forEach((text, i) => add('command', i, text));
    container.args?.forEach((text, i) => add('args', i, text));
  }
  return lists;
}

function listsInConfigMaps(index: ManifestIndex, client: PodSource): AddressList[] {
  const read = referencesFrom(client).filter((reference) => reference.kind === 'ConfigMap' && isReadByPod(reference));
  return read.flatMap(({ namespace, name, keys, path }): AddressList[] => {
    const source = index.find('ConfigMap', namespace, name);
    if (!source) return [];
    const { data = {} } = source.object;
    const byKey = index.deriveFor(targetsIn, source, () => new Map<string, Target[]>());
    const under = (key: string): Target[] =>
      cached(byKey, key, () => targetsIn(index, namespace, ownValue(data, key) ?? '', key));
    if (keys.length > 0) return [{ path, targets: keys.flatMap(under) }];
    return [
      { path, source, targets: index.deriveFor(listsInConfigMaps, source, () => Object.keys(data).flatMap(under)) },
    ];
  });
}

/** The Services that a workload's environment, arguments and ConfigMaps name, field by field. */
export function addressListsOf(index: ManifestIndex, client: PodSource): AddressList[] {
  return [...listsInContainers(index, client), ...listsInConfigMaps(index, client)].filter(
    ({ targets }) => targets.length > 0,
  );
}

/** With more readers and more Services than this, a ConfigMap no longer tells who calls whom. */
const MOST_IN_SHARED_LIST = 4;

/** Whether a list is an address book, which many workloads are given and each uses a part of. */
export function isAddressBook(index: ManifestIndex, { source, targets }: AddressList): boolean {
  if (!source || targets.length <= MOST_IN_SHARED_LIST) return false;
  return index.deriveFor(isAddressBook, source, () => {
    const readers = new Set(referencesTo(index, source).map(({ user }) => user));
    const services = new Set(targets.map(({ service }) => service));
    return Math.min(readers.size, services.size) > MOST_IN_SHARED_LIST;
  });
}

/** The Services that a workload is given the addresses of, but for those in an address book. */
export function connectionsOf(index: ManifestIndex, client: PodSource): Connection[] {
  return index.deriveFor(connectionsOf, client.pods, () => {
    const ports = new Map<Service, Set<number | undefined>>();
    const found: Connection[] = [];
    for (const list of addressListsOf(index, client)) {
      for (const { service, port } of isAddressBook(index, list) ? [] : list.targets) {
        const seen = cached(ports, service, () => new Set<number | undefined>());
        if (!seen.has(port)) found.push({ client, service, port, path: list.path });
        seen.add(port);
      }
    }
    return found.filter(({ service, port }) => port !== undefined || ports.get(service)!.size === 1);
  });
}

/** The pods' ports that a Service's port leads to; with no `port`, those of all its ports. */
export function podPortsBehind(
  service: Service,
  backend: PodSource,
  port?: number | string,
): { port: number; protocol: string }[] {
  const { ports = [] } = service.object.spec;
  if (typeof port === 'number' && isHeadless(service)) {
    const declared = ports.find((candidate) => candidate.targetPort === port || candidate.port === port);
    return [{ port, protocol: declared?.protocol ?? 'TCP' }];
  }
  const targets = [];
  for (const { port: offered, name, targetPort, protocol = 'TCP' } of ports) {
    const isMeant = port === undefined || offered === port || name === port;
    const target = isMeant ? portNumber(backend, targetPort, protocol) : undefined;
    if (target !== undefined) targets.push({ port: target, protocol });
  }
  return targets;
}

/** Why a client gets through to none of a Service's pods, if the policies are the reason. */
export function blockageOf(
  index: ManifestIndex,
  client: Party,
  service: Service,
  port?: number | string,
): Blockage | undefined {
  let blockage: Blockage | undefined;
  for (const backend of backendsOf(index, service)) {
    for (const target of podPortsBehind(service, backend, port)) {
      blockage = NetworkPolicies.of(index).blockage(client, backend, target.port, target.protocol);
      // A pod can always reach itself, and a workload that names its own Service may mean no more than that.
      if (!blockage || backend === client) return undefined;
    }
  }
  return blockage;
}

const PROXY_IMAGE = /ingress|traefik|envoy|contour|haproxy|kong|gateway|istio/;

/** Who brings a route's requests: an outsider, unless a mesh does, or the route's controller may run among these pods. */
export function entrantOf(index: ManifestIndex, route: Resource): Party {
  const isProxy = ({ kind, pods }: PodSource): boolean =>
    kind === GATEWAY || listOf(pods.spec.containers).some(({ image = '' }) => PROXY_IMAGE.test(image));
  const hasProxy = index.deriveFor(entrantOf, route.namespace, () => index.select(route.namespace, {}).some(isProxy));
  const isInMesh = referencesFrom(route).some(({ use, kind }) => use === 'parent' && kind === 'Service');
  return hasProxy || isInMesh ? 'unknown' : 'outside';
}

/** What an ingress rule opens to particular pods. It shows intent where no address does. */
export interface OpenRule {
  readonly policy: Policy;
  readonly peer: NetworkPolicyPeer;
  /** Rules with the same peer in one namespace are given the same list. */
  readonly clients: readonly PodSource[];
  readonly servers: readonly PodSource[];
  /** As the rule gives them. */
  readonly ports?: NetworkPolicyPort[];
}

function namespacesFor(index: ManifestIndex, selector: LabelSelector): string[] {
  const all = index.derive(namespacesFor, () => [...new Set(index.podSources().map(({ namespace }) => namespace))]);
  const byLabels = index.derive(all, () => new LabelIndex(all, (name) => index.namespaceLabels(name)));
  return byLabels.select(selector);
}

function podsOfPeer(index: ManifestIndex, ownNamespace: string, peer: NetworkPolicyPeer): PodSource[] {
  const { namespaceSelector, podSelector = {} } = peer;
  return index.deriveFor(podsOfPeer, JSON.stringify([namespaceSelector ?? ownNamespace, podSelector]), () => {
    const namespaces = namespaceSelector ? namespacesFor(index, namespaceSelector) : [ownNamespace];
    return namespaces.flatMap((namespace) => index.select(namespace, podSelector));
  });
}

export function openRulesOf(index: ManifestIndex): OpenRule[] {
  return index.ofKind('NetworkPolicy').flatMap((policy) => {
    const { podSelector, policyTypes } = policy.object.spec;
    if (!policyTypes?.includes('Ingress')) return [];
    const servers = index.select(policy.namespace, podSelector);
    return allowancesOf(policy, 'Ingress').flatMap(({ peer, ports }) => {
      if (!peer || Object.keys(peer.podSelector ?? {}).length === 0) return [];
      return [{ policy, peer, clients: podsOfPeer(index, policy.namespace, peer), servers, ports }];
    });
  });
}
