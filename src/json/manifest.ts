import { FieldPath } from './paths';
import { isRecord, textOf } from './values';

/** A Kubernetes object as it was written. Nothing in it can be trusted before it is decoded. */
export interface Manifest {
  apiVersion: string;
  kind: string;
  metadata?: unknown;
  [field: string]: unknown;
}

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

/** What kubectl applies in the place of a list, or `undefined` for an object that is no list. */
export function itemsOf({ apiVersion, kind, items }: Record<string, unknown>): unknown[] | undefined {
  const listKind = textOf(kind) ?? '';
  if (listKind === 'List' && items == null) return [];
  if (!Array.isArray(items) || !listKind.endsWith('List')) return undefined;
  // The server leaves the type off the items of a typed list. kubectl fills it in only if both its halves are missing.
  const type = { apiVersion, kind: listKind.slice(0, -'List'.length) };
  return items.map((item: unknown) =>
    type.kind && isRecord(item) && !item.apiVersion && !item.kind ? { ...item, ...type } : item,
  );
}

/** The API group, which is empty for the core group. */
export function groupOf(object: { readonly apiVersion: string }): string {
  return object.apiVersion.slice(0, Math.max(0, object.apiVersion.indexOf('/')));
}
