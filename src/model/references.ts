import { append, cached } from '../json/collections';
import { groupOf } from '../json/manifest';
import { FieldPath } from '../json/paths';
import { isRecord, listOf, ownValue, recordOf, textOf } from '../json/values';
import { isClusterScoped } from '../kubernetes/kinds';
import { isDecoded, isKind, keyOf, Kind, kindIn, Resource, ResourceId, ResourceOf } from '../kubernetes/resource';
import { builtInKinds } from '../kubernetes/schema';
import { knownKind } from './known-kinds';
import type { ManifestIndex } from './manifest-index';
import { forEachRow, POD_ROWS, REFERENCE_TABLE, Row, Rows, Use } from './reference-table';

/** An object that another one names. */
export interface Reference extends ResourceId {
  readonly use: Use;
  /** The field that names it. */
  readonly path: FieldPath;
  readonly optional: boolean;
  /** The keys of it that are asked for by name. */
  readonly keys: readonly string[];
  /** The port of it that is asked for, by number or by name. */
  readonly port?: number | string;
}

function collect(root: unknown, rows: Rows, namespace: string): Reference[] {
  const references: Reference[] = [];
  forEachRow(root, rows, (value, row, path) => {
    for (const named of namedIn(value, row)) {
      const reference = read(named, row, namespace, path);
      if (reference) references.push(reference);
    }
  });
  return references;
}

/** A field's value as maps in the usual form. */
function namedIn(value: unknown, { inside, separator }: Row): Record<string, unknown>[] {
  if (typeof value !== 'string') return [recordOf(inside ? recordOf(value)[inside] : value)];
  return separator ? value.split(separator).map((name) => ({ name: name.trim() })) : [{ name: value }];
}

function read(fields: Record<string, unknown>, row: Row, ownNamespace: string, path: FieldPath): Reference | undefined {
  const name = textOf(fields[row.nameField ?? 'name']);
  const kind = name && kindNamed(fields, row);
  if (!name || !kind) return undefined;
  const port = portIn(fields.port) ?? row.port;
  return {
    kind,
    namespace: isClusterWide(kind) ? '' : textOf(fields.namespace) || ownNamespace,
    name,
    use: row.use,
    path: [...path],
    // One Ingress controller reads this port name as a sign that the backend stands in an annotation.
    optional: row.optional || fields.optional === true || port === 'use-annotation',
    keys: keysIn(fields),
    port,
  };
}

let clusterWideKinds: Set<string> | undefined;

function isClusterWide(kind: Kind): boolean {
  clusterWideKinds ??= new Set(
    [...builtInKinds().values()].filter((known) => isClusterScoped({ ...known })).map((known) => known.kind),
  );
  return clusterWideKinds.has(kind) || knownKind(kind)?.clusterScoped === true;
}

function kindNamed(fields: Record<string, unknown>, row: Row): Kind | undefined {
  if (row.group === undefined) return row.kind;
  const kind = textOf(fields.kind) || row.kind?.split('/').at(-1);
  const apiVersion = textOf(fields.apiVersion);
  const group = textOf(fields.group ?? fields.apiGroup) ?? (apiVersion ? groupOf({ apiVersion }) : row.group);
  return kind ? kindIn(group, kind) : undefined;
}

function portIn(value: unknown): number | string | undefined {
  const port: unknown = isRecord(value) ? (value.number ?? value.name) : value;
  return typeof port === 'number' ? port : textOf(port);
}

const NO_KEYS: readonly string[] = [];

function keysIn({ key, items }: Record<string, unknown>): readonly string[] {
  if (!key && !items) return NO_KEYS;
  const keys = key ? [key] : listOf(items).map((item) => recordOf(item).key);
  return keys.filter((given): given is string => typeof given === 'string' && given !== '');
}

const READ_ROWS: Rows = Object.fromEntries(Object.entries(POD_ROWS).filter(([, row]) => isReadByPod(row)));

/** The ConfigMaps, Secrets and claims that a pod's volumes and environment read. Paths start at its spec. */
export function referencesOf(spec: unknown): Reference[] {
  return collect(spec, READ_ROWS, '');
}

export function isReadByPod({ use }: { readonly use: Use }): boolean {
  return use === 'mount' || use === 'env';
}

const NONE: readonly Reference[] = [];
const referencesByObject = new WeakMap<object, readonly Reference[]>();

export function namesOthers(kind: Kind): boolean {
  return Object.hasOwn(REFERENCE_TABLE, kind);
}

/** Every object that this one names. */
export function referencesFrom(resource: Resource): readonly Reference[] {
  const rows = ownValue(REFERENCE_TABLE, resource.kind);
  if (!rows || !isDecoded(resource)) return NONE;
  return cached(referencesByObject, resource, () => {
    const references = collect(resource.object, rows, resource.namespace);
    return isKind(resource, 'StatefulSet') ? withoutReplacedVolumes(references, resource) : references;
  });
}

/** A claim template replaces a volume of its name. */
function withoutReplacedVolumes(references: Reference[], { object: { spec } }: ResourceOf<'StatefulSet'>): Reference[] {
  const claims = new Set(listOf(spec.volumeClaimTemplates).map(({ metadata }) => metadata.name));
  const volumes = listOf(spec.template.spec?.volumes);
  return references.filter(({ path }) => {
    const [field, position] = path.slice(['spec', 'template', 'spec'].length);
    return field !== 'volumes' || !claims.has(volumes[position as number].name);
  });
}

/** One object's reference to another. */
export interface Usage {
  readonly user: Resource;
  readonly reference: Reference;
}

/** Who names an object, which need not be there. */
export function referencesTo(index: ManifestIndex, target: ResourceId): readonly Usage[] {
  const usages = index.derive(referencesTo, () => {
    const byTarget = new Map<string, Usage[]>();
    for (const user of index.known) {
      for (const reference of referencesFrom(user)) append(byTarget, keyOf(reference), { user, reference });
    }
    return byTarget;
  });
  return usages.get(keyOf(target)) ?? [];
}

/** The keys of a ConfigMap or a Secret. Any other object has none. */
export function keysOf(resource: Resource): string[] {
  if (isKind(resource, 'Secret')) return Object.keys(resource.object.data ?? {});
  return isKind(resource, 'ConfigMap') ? Object.keys({ ...resource.object.data, ...resource.object.binaryData }) : [];
}
