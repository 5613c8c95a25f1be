import { FieldPath, groupOf, Json, Manifest, valueAt } from './object';

const TEMPLATE = ['spec', 'template'];
const TEMPLATE_PATHS = new Map<string, FieldPath>([
  ['/Pod', []],
  ['/ReplicationController', TEMPLATE],
  ['apps/Deployment', TEMPLATE],
  ['apps/StatefulSet', TEMPLATE],
  ['apps/DaemonSet', TEMPLATE],
  ['apps/ReplicaSet', TEMPLATE],
  ['batch/Job', TEMPLATE],
  ['batch/CronJob', ['spec', 'jobTemplate', ...TEMPLATE]],
]);

/** The pods that an object makes. */
export interface PodTemplate {
  /** Where `metadata` and `spec` stand in the object. */
  readonly path: FieldPath;
  readonly labels: Record<string, string>;
  readonly spec: Json;
}

export function podTemplateOf(object: Manifest): PodTemplate | undefined {
  const path = TEMPLATE_PATHS.get(`${groupOf(object)}/${object.kind}`);
  const template = path && valueAt(object, path);
  return path && template?.spec ? { path, labels: template.metadata?.labels ?? {}, spec: template.spec } : undefined;
}
