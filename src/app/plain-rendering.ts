import { ApiObjectMetadataDefinition, Lazy } from 'cdk8s';
import { Manifest } from '../json/manifest';
import { isPlain, setKey, unlessEmpty } from '../json/values';
import type { ObjectMeta } from '../kubernetes/types';

// What cdk8s makes of plain data, without its round of every resolver for every value.

/** A copy with its keys in order and nothing null, as cdk8s makes it. */
function sorted(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value ?? undefined;
  if (Array.isArray(value)) return value.map(sorted);
  if (isPlain(value) && typeof value.resolve !== 'function') return sortedMap(value);
  if (value instanceof Lazy) return sorted(value.produce());
  throw new TypeError('not plain data');
}

function sortedMap<T>(value: Record<string, T>): Record<string, T> {
  const result: Record<string, T> = {};
  for (const key of inOrder(Object.keys(value))) {
    const member = sorted(value[key]);
    if (member !== undefined) setKey(result, key, member as T);
  }
  return result;
}

/** Gives the head of an object the rest of its manifest. */
export function withBody<T extends Manifest>(head: T, manifest: Manifest): T {
  for (const key of inOrder(Object.keys(manifest))) {
    const member = Object.hasOwn(head, key) ? undefined : sorted(manifest[key]);
    if (member !== undefined) setKey(head, key, member);
  }
  return head;
}

/** A short list is sorted by insertion, since `sort` allocates. */
function inOrder(keys: string[]): string[] {
  if (keys.length > 32) return keys.sort();
  for (let next = 1; next < keys.length; next++) {
    const key = keys[next];
    let at = next;
    for (; at > 0 && keys[at - 1] > key; at--) keys[at] = keys[at - 1];
    keys[at] = key;
  }
  return keys;
}

/** cdk8s keeps these private. */
interface MetadataFields {
  readonly name?: unknown;
  readonly namespace?: unknown;
  readonly labels?: Record<string, unknown>;
  readonly annotations?: Record<string, unknown>;
  readonly finalizers?: unknown[];
  readonly ownerReferences?: unknown[];
  readonly _additionalAttributes?: Record<string, unknown>;
}

/** A release of cdk8s with another number of fields renders its metadata itself. */
const FIELD_COUNT = 8;
const USUAL = new Set(['name', 'namespace', 'labels', 'annotations']);

function isTextMap(map: Record<string, unknown> | undefined): map is Record<string, string> {
  for (const key in map) if (typeof map[key] !== 'string') return false;
  return map !== undefined;
}

/** Metadata that has nothing but a name, a namespace, labels and annotations, all of them text. */
export function plainMetadata(metadata: ApiObjectMetadataDefinition): ObjectMeta | undefined {
  const fields = metadata as unknown as MetadataFields;
  const { name, namespace, labels, annotations, finalizers, ownerReferences, _additionalAttributes: given } = fields;
  const isKnown = given !== undefined && Object.keys(fields).length === FIELD_COUNT;
  if (!isKnown || finalizers?.length !== 0 || ownerReferences?.length !== 0) return undefined;
  for (const key in given) if (!USUAL.has(key)) return undefined;
  const isText = typeof name === 'string' && typeof (namespace ?? '') === 'string';
  if (!isText || !isTextMap(labels) || !isTextMap(annotations)) return undefined;
  const json: ObjectMeta = {};
  if (unlessEmpty(annotations)) json.annotations = sortedMap(annotations);
  if (unlessEmpty(labels)) json.labels = sortedMap(labels);
  json.name = name;
  if (typeof namespace === 'string') json.namespace = namespace;
  return json;
}
