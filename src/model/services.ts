import { FieldPath } from '../json/paths';
import { listOf, recordOf, textOf } from '../json/values';
import { POD_NAME_LABEL } from '../kubernetes/labels';
import { declaredPorts } from '../kubernetes/pods';
import { isKind, Kind, Resource, ResourceOf, toResource } from '../kubernetes/resource';
import { LabelIndex, Labels, selectorMatches } from '../kubernetes/selector';
import type { ServicePort } from '../kubernetes/types';
import { makerOf } from './made-objects';
import { ManifestIndex, PodSource } from './manifest-index';
import { REFERENCE_TABLE } from './reference-table';
import { referencesFrom } from './references';

export type Service = ResourceOf<'Service'>;

/** Controllers put these on pods, so a selector may name them though no template does. */
const CONTROLLER_LABEL =
  /^(statefulset\.kubernetes\.io\/|apps\.kubernetes\.io\/pod-index$|batch\.kubernetes\.io\/|job-name$|rollouts-pod-template-hash$)/;

export function isHeadless(service: Service): boolean {
  return service.object.spec.clusterIP === 'None';
}

export function hasSelector({ object: { spec } }: Service): boolean {
  return spec.selector !== undefined && spec.type !== 'ExternalName';
}

/** A Service that is given, or that an operator will put in front of its pods. Of that one, the ports are unknown. */
export function findService(index: ManifestIndex, namespace: string, name: string): Service | undefined {
  const given = index.find('Service', namespace, name);
  if (given) return given;
  const maker = makerOf(index, { kind: 'Service', namespace, name });
  const selector = maker && index.podsOf(maker)?.pods.labels;
  if (!selector) return undefined;
  return index.deriveFor(findService, `${namespace}/${name}`, () => {
    const object = { apiVersion: 'v1', kind: 'Service', metadata: { namespace, name }, spec: { selector } };
    return toResource({ object }, maker.minor) as Service;
  });
}

/** The operators' pods that have one of these labels, and contradict none. The rest may be labels unknown to us. */
export function selectLoosely(index: ManifestIndex, namespace: string, labels: Labels): PodSource[] {
  const partlyKnown = index.derive(selectLoosely, () => {
    const sources = index.podSources().filter((source) => source.partlyKnown);
    return new LabelIndex(sources, ({ pods }) => pods.labels);
  });
  const wanted = Object.entries(labels);
  const agrees = ({ pods }: PodSource): boolean =>
    wanted.every(([key, value]) => (pods.labels[key] ?? value) === value);
  const sharing = new Set(wanted.flatMap(([key, value]) => partlyKnown.select({ matchLabels: { [key]: value } })));
  return [...sharing].filter((source) => source.namespace === namespace && agrees(source));
}

/** The workloads whose pods stand behind a Service. */
export function backendsOf(index: ManifestIndex, service: Service): PodSource[] {
  if (!hasSelector(service)) return [];
  return index.deriveFor(backendsOf, service, () => {
    const { namespace, object } = service;
    const { selector = {} } = object.spec;
    const matchLabels = withoutControllerLabels(selector);
    const set = selector[POD_NAME_LABEL]?.replace(/-\d+$/, '');
    const owner = set ?? selector['job-name'] ?? selector['batch.kubernetes.io/job-name'];
    if (owner === undefined) {
      const selected = index.select(namespace, { matchLabels });
      return selected.length > 0 ? selected : selectLoosely(index, namespace, matchLabels);
    }
    const named = index.find(set === undefined ? 'Job' : 'StatefulSet', namespace, owner);
    const source = named && index.podsOf(named);
    return source && selectorMatches({ matchLabels }, source.pods.labels) ? [source] : [];
  });
}

export function withoutControllerLabels(labels: Labels): Labels {
  if (!Object.keys(labels).some((key) => CONTROLLER_LABEL.test(key))) return labels;
  return Object.fromEntries(Object.entries(labels).filter(([key]) => !CONTROLLER_LABEL.test(key)));
}

/** The number of a pod's port that is given by number or by name. */
export function portNumber(
  workload: PodSource,
  port: number | string | undefined,
  protocol = 'TCP',
): number | undefined {
  if (typeof port !== 'string') return port;
  return declaredPorts(workload.pods).find((declared) => declared.name === port && declared.protocol === protocol)
    ?.containerPort;
}

export function findServicePort(service: Service, wanted: number | string): ServicePort | undefined {
  return listOf(service.object.spec.ports).find(({ port, name }) => port === wanted || name === wanted);
}

/** A Service that an Ingress or an HTTPRoute sends requests to. */
export interface RouteBackend {
  readonly namespace: string;
  readonly service: string;
  readonly port?: number | string;
  readonly path: FieldPath;
}

/** The kinds that lead requests from outside to a Service. */
export const ROUTE_KINDS = (Object.keys(REFERENCE_TABLE) as Kind[]).filter((kind) =>
  Object.values(REFERENCE_TABLE[kind]!).some(({ use }) => use === 'route'),
);

export function routesOf(index: ManifestIndex): Resource[] {
  return ROUTE_KINDS.flatMap((kind): readonly Resource[] => index.ofKind(kind));
}

export function routeBackends(route: Resource): RouteBackend[] {
  return referencesFrom(route)
    .filter(({ use, kind }) => use === 'route' && kind === 'Service')
    .map(({ namespace, name, port, path }) => ({ namespace, service: name, port, path }));
}

/** The hosts that a route names. With none, it takes any. */
export function hostsOf(route: Resource): string[] {
  if (isKind(route, 'Ingress')) return [...new Set(listOf(route.object.spec.rules).flatMap(({ host }) => host ?? []))];
  const { hostnames, host, virtualhost, routes } = recordOf(route.object.spec);
  // Traefik has them in expressions such as Host(`example.com`).
  const expressions = listOf(routes).map((one) => textOf(recordOf(one).match) ?? '');
  const matched = expressions.flatMap((text) => [...text.matchAll(/Host\(`([^`]+)`/g)].map(([, name]) => name));
  const given: unknown[] = [listOf(hostnames), host, recordOf(virtualhost).fqdn, matched].flat();
  return [...new Set(given.flatMap((name) => textOf(name) ?? []))];
}
