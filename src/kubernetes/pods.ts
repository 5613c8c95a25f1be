import { groupOf, Manifest } from '../json/manifest';
import { FieldPath, valueAt } from '../json/paths';
import { isRecord, listOf } from '../json/values';
import type { Container, ContainerPort, LifecycleHandler, PodSpec, PodTemplateSpec, Probe } from './types';

const TEMPLATE = ['spec', 'template'];
const TEMPLATES = new Map<string, { group: string; path: FieldPath }>([
  ['Pod', { group: '', path: [] }],
  ['ReplicationController', { group: '', path: TEMPLATE }],
  ['Deployment', { group: 'apps', path: TEMPLATE }],
  ['StatefulSet', { group: 'apps', path: TEMPLATE }],
  ['DaemonSet', { group: 'apps', path: TEMPLATE }],
  ['ReplicaSet', { group: 'apps', path: TEMPLATE }],
  ['Job', { group: 'batch', path: TEMPLATE }],
  ['CronJob', { group: 'batch', path: ['spec', 'jobTemplate', ...TEMPLATE] }],
]);

/** The pods that an object makes. */
export interface PodTemplate {
  /** Where `metadata` and `spec` stand in the object. */
  readonly path: FieldPath;
  readonly labels: Record<string, string>;
  readonly spec: PodSpec;
  readonly containers: readonly ContainerAt[];
}

export function podTemplateOf(object: Manifest): PodTemplate | undefined {
  const known = TEMPLATES.get(object.kind);
  const path = known?.group === groupOf(object) ? known.path : undefined;
  const template = path && (valueAt(object, path) as PodTemplateSpec | undefined);
  return path && template?.spec ? podTemplate(path, template.metadata?.labels, template.spec) : undefined;
}

export function podTemplate(path: FieldPath, labels: Record<string, string> | undefined, spec: PodSpec): PodTemplate {
  return { path, labels: labels ?? {}, spec, containers: containersOf(spec) };
}

export interface ContainerAt {
  readonly container: Container;
  /** From the pod's spec. */
  readonly path: FieldPath;
  /** False for an init container that ends before the others start. */
  readonly keepsRunning: boolean;
}

export function containersOf(spec: PodSpec): ContainerAt[] {
  const main = containersIn(spec, 'containers');
  return spec.initContainers ? [...main, ...containersIn(spec, 'initContainers')] : main;
}

function containersIn(spec: PodSpec, field: 'containers' | 'initContainers'): ContainerAt[] {
  const containers = listOf(spec[field]);
  const found = containers.map((container, i) => ({
    container,
    path: [field, i],
    keepsRunning: field === 'containers' || container?.restartPolicy === 'Always',
  }));
  return containers.every(isRecord) ? found : found.filter(({ container }) => isRecord(container));
}

/** The ports that a running pod declares. */
export function declaredPorts({ containers }: Pick<PodTemplate, 'containers'>): ContainerPort[] {
  const ports: ContainerPort[] = [];
  for (const { container, keepsRunning } of containers) {
    if (keepsRunning) for (const port of listOf(container.ports)) ports.push(port);
  }
  return ports;
}

export interface HandlerAt {
  readonly handler: Probe & LifecycleHandler;
  /** From the container. */
  readonly path: FieldPath;
}

/** A container's probes and hooks. */
export function handlersOf(container: Container): HandlerAt[] {
  const found: HandlerAt[] = [];
  for (const probe of ['livenessProbe', 'readinessProbe', 'startupProbe'] as const) {
    const handler = container[probe];
    if (handler) found.push({ handler, path: [probe] });
  }
  for (const hook of ['postStart', 'preStop'] as const) {
    const handler = container.lifecycle?.[hook];
    if (handler) found.push({ handler, path: ['lifecycle', hook] });
  }
  return found;
}
