import { ApiObject, Chart } from 'cdk8s';
import type { IConstruct } from 'constructs';
import { render } from '../../app/synth-pass';
import { same, unlessEmpty } from '../../json/values';
import { declaredPorts, PodTemplate, podTemplateOf } from '../../kubernetes/pods';
import { Labels, selectorMatches } from '../../kubernetes/selector';
import type { Service, ServicePort } from '../../kubernetes/types';
import type { Written } from '../../kubernetes/written';
import { ConnectOptions, Endpoint } from '../../network/connection';
import { ANYWHERE, peerAt, PodPort } from '../../network/policy';
import { findPort } from '../../network/port';
import { serviceHost } from '../../network/service';
import { refusal } from '../../props/refusal';
import { Identity } from '../core/identity';

const objectsIn = (construct: IConstruct): ApiObject[] =>
  construct.node.findAll().filter((child) => ApiObject.isApiObject(child));

/** The Service that a construct is or holds: a cdk8s-plus resource, a `Helm`, an `Include` or a plain object. */
export function findService(client: IConstruct, target: IConstruct, wanted: string | undefined): ApiObject {
  const services = objectsIn(target).filter(({ apiVersion, kind }) => apiVersion === 'v1' && kind === 'Service');
  const found = services.filter(({ name }) => wanted === undefined || name === wanted);
  if (found.length === 1) return found[0];
  const place = `"${target.node.path}"`;
  if (services.length === 0) {
    throw refusal(
      client,
      `${place} has no Service to connect to`,
      'Pass the Service, or describe it as an ExternalService',
    );
  }
  const problem = `${place} has ${found.length || 'no'} Services${wanted === undefined ? '' : ` named "${wanted}"`}`;
  const names = services.map(({ name }) => `"${name}"`).join(', ');
  throw refusal(client, problem, `Pass the Service itself, or choose with \`service\` from ${names}`);
}

/** One port of a Service that is read from its manifest. Synth stops if the Service changes afterwards. */
export function neighbourEndpoint(client: Identity, service: ApiObject, { port }: ConnectOptions): Endpoint {
  const endpoint = readEndpoint(client, service, port);
  const isCurrent = (): boolean => same(endpoint, readEndpoint(client, service, port));
  const problem = `Service "${service.name}" changed after connectTo() had read it. Connect once the Service is complete.`;
  client.scope.node.addValidation({ validate: () => (isCurrent() ? [] : [problem]) });
  return endpoint;
}

function readEndpoint(client: Identity, service: ApiObject, wanted: number | string | undefined): Endpoint {
  const { metadata: { name = service.name, namespace } = {}, spec = {} } = render(service) as Written<Service>;
  if (namespace === undefined && client.namespace !== undefined) {
    const problem = `the connection to Service "${name}" needs its namespace`;
    throw refusal(client.scope, problem, `Set \`namespace\` on the chart of "${service.node.path}"`);
  }
  // An ExternalName or a headless Service need list no port.
  const listed = spec.ports?.length || typeof wanted !== 'number' ? (spec.ports ?? []) : [{ port: wanted }];
  const ports = listed.map((given: ServicePort) => ({ ...given, port: given.port ?? 0 }));
  const found = findPort(client.scope, `Service "${name}"`, ports, wanted);
  const pods = spec.type === 'ExternalName' ? undefined : (unlessEmpty(spec.selector) as Labels | undefined);
  const backends = pods ? podsBeside(service, pods) : [];
  const podPort = pods
    ? podPortOf(found, backends)
    : { port: numberOr(found.targetPort, found.port), protocol: found.protocol };
  // A policy knows pods on the host network only by the nodes' addresses.
  const onNodes = backends.some(({ spec }) => spec.hostNetwork);
  const peer = onNodes ? peerAt(client.settings.nodeCidrs) : { pods, namespace };
  return {
    name: found === ports[0] ? name : `${name}-${found.name}`,
    host: serviceHost(name, namespace, client.settings.clusterDomain),
    // Nothing maps ports in front of a headless Service.
    port: spec.clusterIP === 'None' && typeof podPort.port === 'number' ? podPort.port : found.port,
    peer: pods ? peer : ANYWHERE,
    podPorts: [podPort],
  };
}

/** The pods that a Service selects, among those that come from the same construct. */
function podsBeside(service: ApiObject, matchLabels: Labels): PodTemplate[] {
  // cdk8s-plus wraps each object in a construct of its own.
  const source = (service.node.id === 'Resource' ? service.node.scope! : service).node.scope;
  if (!source || !source.node.scope || Chart.isChart(source)) return [];
  return objectsIn(source)
    .filter(({ apiVersion, kind }) => apiVersion === 'apps/v1' || kind === 'Pod')
    .flatMap((object) => podTemplateOf(render(object)) ?? [])
    .filter(({ labels }) => selectorMatches({ matchLabels }, labels));
}

/** A named target port gets its number too, where the pods are known. */
function podPortOf(
  { port, targetPort = port, protocol }: ServicePort & { port: number },
  backends: PodTemplate[],
): PodPort {
  const named = backends.flatMap(declaredPorts).find(({ name }) => name === targetPort);
  return { port: named?.containerPort ?? targetPort, name: named?.name, protocol };
}

function numberOr(port: number | string | undefined, fallback: number): number {
  return typeof port === 'number' ? port : fallback;
}
