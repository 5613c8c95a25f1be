import { groupBy } from '../../json/collections';
import { FieldPath, valueAt } from '../../json/paths';
import { canonicalJson, listOf, recordOf, same, textOf } from '../../json/values';
import { describeResource, isKind, keyOf, Resource, ResourceOf } from '../../kubernetes/resource';
import { ManifestIndex } from '../../model/manifest-index';
import { GATEWAY, GRPC_ROUTE, HTTP_ROUTE } from '../../model/reference-table';
import { Reference, referencesFrom } from '../../model/references';
import { hostsOf } from '../../model/services';
import { kindRule, quote } from '../rule';

/** Some requests, and where one field of a route sends them. */
interface Claim {
  readonly route: Resource;
  readonly path: FieldPath;
  /** Equal for two claims on the same requests. */
  readonly requests: string;
  /** As the route gives it, for its own namespace. */
  readonly destination: unknown;
  readonly description: string;
}

/** With these, controllers let Ingresses share a path on purpose, or tell them apart by more than it. */
const SHARES_PATHS = /\/(canary|mergeable-ingress-type|conditions\..*|service-weights|router\.priority)$/;
const SEPARATE_LISTENERS = /\/(router\.entrypoints|listen-ports|group\.name|scheme)$/;

function ingressClaims(route: ResourceOf<'Ingress'>): Claim[] {
  const { spec, metadata } = route.object;
  const annotations = Object.entries(metadata.annotations ?? {});
  if (annotations.some(([key]) => SHARES_PATHS.test(key))) return [];
  const controller = spec.ingressClassName ?? metadata.annotations?.['kubernetes.io/ingress.class'];
  const listeners = annotations.filter(([key]) => SEPARATE_LISTENERS.test(key)).sort();
  return listOf(spec.rules).flatMap(({ host, http }, i) =>
    listOf(http?.paths).map(({ path = '/', pathType, backend }, j) => ({
      route,
      path: ['spec', 'rules', i, 'http', 'paths', j],
      requests: JSON.stringify([controller, listeners, host, pathType === 'Exact' ? [path] : path.replace(/\/$/, '')]),
      destination: backend,
      description: `${host ?? ''}${path}`,
    })),
  );
}

const parentsOf = (route: Resource): Reference[] => referencesFrom(route).filter(({ use }) => use === 'parent');

/** The server refuses a longer list in a route. */
const MOST_IN_LIST = 64;

function gatewayClaims(route: Resource): Claim[] {
  const listeners = parentsOf(route).map((parent) => [
    keyOf(parent),
    textOf(valueAt(route.object, [...parent.path, 'sectionName'])),
    parent.port,
  ]);
  const named = hostsOf(route).slice(0, MOST_IN_LIST);
  const hosts = named.length > 0 ? named : [''];
  return listOf(valueAt(route.object, ['spec', 'rules']))
    .map(recordOf)
    .flatMap((rule, i) => {
      const destination = [rule.backendRefs, rule.filters];
      const matches = listOf(rule.matches).length > 0 ? listOf(rule.matches).map(recordOf) : [{}];
      return matches.flatMap((written) => {
        const path = { type: 'PathPrefix', value: '/', ...recordOf(written.path) };
        const match = canonicalJson({ ...written, path });
        return listeners.slice(0, MOST_IN_LIST).flatMap((listener) =>
          hosts.map((host) => ({
            route,
            path: ['spec', 'rules', i],
            requests: JSON.stringify([route.kind, listener, host, match]),
            destination,
            description: `${host}${textOf(path.value) ?? ''}`,
          })),
        );
      });
    });
}

function claimsOf(index: ManifestIndex, route: Resource): Claim[] {
  return index.deriveFor(claimsOf, route, () =>
    isKind(route, 'Ingress') ? ingressClaims(route) : gatewayClaims(route),
  );
}

const CLAIMING_KINDS = ['Ingress', HTTP_ROUTE, GRPC_ROUTE] as const;

/** The routes that may clash, with the older first, since that wins. Most Ingresses have one path on a host of their own. */
function contendersIn(index: ManifestIndex): Set<Resource> {
  const pathsByHost = new Map<string | undefined, number>();
  for (const { object } of index.ofKind('Ingress')) {
    for (const { host, http } of listOf(object.spec.rules))
      pathsByHost.set(host, (pathsByHost.get(host) ?? 0) + listOf(http?.paths).length);
  }
  const sharesHost = ({ object }: ResourceOf<'Ingress'>): boolean =>
    listOf(object.spec.rules).some(({ host }) => pathsByHost.get(host)! > 1);
  const routes = [
    ...index.ofKind('Ingress').filter(sharesHost),
    ...index.ofKind(HTTP_ROUTE),
    ...index.ofKind(GRPC_ROUTE),
  ];
  return new Set(routes.sort((a, b) => Number(!a.existing) - Number(!b.existing)));
}

const claimedTwice = kindRule(
  {
    id: 'route-claimed-twice',
    level: 'risky',
    summary: 'Two routes send the same host and path to different places, so one of them gets no requests.',
    kinds: CLAIMING_KINDS,
  },
  (route, report, index) => {
    const contenders = index.derive(contendersIn, () => contendersIn(index));
    if (!contenders.has(route)) return;
    const byRequests = index.derive(contenders, () =>
      groupBy(
        [...contenders].flatMap((one) => claimsOf(index, one)),
        ({ requests }) => requests,
      ),
    );
    const reported = new Set<Resource>();
    for (const { requests, destination, path, description } of claimsOf(index, route)) {
      const first = byRequests.get(requests)?.[0];
      if (!first || reported.has(first.route)) continue;
      if (first.route.namespace === route.namespace && same(first.destination, destination)) continue;
      const isOwn = first.route === route;
      // `duplicate-object` tells of a route that is given twice.
      if (!isOwn && keyOf(first.route) === keyOf(route)) continue;
      reported.add(first.route);
      report(
        path,
        `${isOwn ? 'an earlier rule' : describeResource(first.route)} already sends ${quote(description)} elsewhere`,
        'Give one of them another host or path',
      );
    }
  },
);

/** Whether some name matches both. A `*.` stands for one label or more. */
function hostsOverlap(a: string, b: string): boolean {
  const covers = (wide: string, narrow: string): boolean => wide.startsWith('*.') && narrow.endsWith(wide.slice(1));
  return a === b || covers(a, b) || covers(b, a);
}

/** Why a Gateway takes a route on none of its listeners, and what to do. */
function refusalBy(gateway: Resource, route: Resource, parent: Reference): [string, string] | undefined {
  const all = listOf(valueAt(gateway.object, ['spec', 'listeners'])).map(recordOf);
  if (all.length === 0) return undefined;
  const section = textOf(valueAt(route.object, [...parent.path, 'sectionName']));
  const named = all.filter(({ name, port }) => (section ?? name) === name && (parent.port ?? port) === port);
  if (named.length === 0) {
    const wanted = [section && quote(section), parent.port && `on port ${quote(parent.port)}`]
      .filter(Boolean)
      .join(' ');
    return [`has no listener ${wanted}`, `Use one of its listeners: ${all.map(({ name }) => quote(name)).join(', ')}`];
  }
  // One that names no namespace may be applied beside the other.
  const isNeighbour = route.namespace === gateway.namespace || route.unplaced || gateway.unplaced;
  const open = named.filter(
    (listener) => isNeighbour || (valueAt(listener, ['allowedRoutes', 'namespaces', 'from']) ?? 'Same') !== 'Same',
  );
  if (open.length === 0)
    return ['takes routes from its own namespace only', "Set the listener's allowedRoutes.namespaces"];
  const hosts = hostsOf(route);
  const serves = ({ hostname }: Record<string, unknown>): boolean =>
    typeof hostname !== 'string' || hosts.length === 0 || hosts.some((host) => hostsOverlap(host, hostname));
  return open.some(serves) ? undefined : ['listens for none of these hosts', "Match a listener's hostname"];
}

const notAttached = kindRule(
  {
    id: 'route-not-attached',
    level: 'broken',
    summary: 'The given Gateway has no listener that takes the route. Only `risky` while another parent may.',
    kinds: [HTTP_ROUTE, GRPC_ROUTE],
  },
  (route, report, index) => {
    const parents = parentsOf(route);
    const refusals = parents.flatMap((parent) => {
      const gateway = parent.kind === GATEWAY ? index.get(parent) : undefined;
      const refusal = gateway && refusalBy(gateway, route, parent);
      return refusal ? [{ parent, refusal }] : [];
    });
    for (const {
      parent,
      refusal: [problem, fix],
    } of refusals) {
      report(
        parent.path,
        `Gateway ${quote(parent.name)} ${problem}`,
        fix,
        refusals.length === parents.length ? 'broken' : 'risky',
      );
    }
  },
);

export const ROUTE_RULES = [notAttached, claimedTwice];
