/** A value from a manifest. Its shape is Kubernetes' to define, and the schema check's to verify. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Json = any;

/** A plain Kubernetes object. */
export interface Manifest {
  apiVersion: string;
  kind: string;
  metadata?: Json;
  [field: string]: Json;
}

/** The way from an object's root to one of its fields. */
export type FieldPath = readonly (string | number)[];

/** An object, and where it came from. */
export interface Entry {
  readonly object: Manifest;
  readonly file?: string;
  /** The line of a field, or of its nearest parent that the file has. */
  readonly lineOf?: (path: FieldPath) => number | undefined;
  /** Keys that the file has twice in one map. */
  readonly repeatedKeys?: readonly FieldPath[];
  /** Whether cdk8s's own writer will turn the object into YAML. */
  readonly plainWriter?: boolean;
  /** The path of the construct that wrote the object. */
  readonly construct?: string;
}

export function isRecord(value: unknown): value is Record<string, Json> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The list, or an empty one for anything that is no list. */
export function listOf(value: Json): Json[] {
  return Array.isArray(value) ? value : [];
}

export function valueAt(root: Json, path: FieldPath): Json {
  return path.reduce((value, step) => value?.[step], root);
}

/** `spec.containers[0].image`, with unusual keys in brackets. */
export function formatPath(path: FieldPath): string {
  return path
    .map((step, i) => {
      if (typeof step === 'number') return `[${step}]`;
      if (!/^[\w-]+$/.test(step)) return `[${JSON.stringify(step)}]`;
      return i === 0 ? step : `.${step}`;
    })
    .join('');
}

/** The API group, which is empty for the core group. */
export function groupOf(object: { readonly apiVersion: string }): string {
  return object.apiVersion.slice(0, Math.max(0, object.apiVersion.indexOf('/')));
}
