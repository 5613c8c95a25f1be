import { memoized } from '../json/collections';
import { Entry, groupOf, Manifest } from '../json/manifest';
import { isRecord, recordOf, textOf } from '../json/values';
import { DecodeProblem, Decoder } from './decode';
import { isClusterScoped } from './kinds';
import { PodTemplate, podTemplateOf } from './pods';
import { builtInKinds, existsIn, KindSchema } from './schema';
import type { Kinds, ObjectMeta } from './types';

/** Where an object that names no namespace is taken to be. */
export const DEFAULT_NAMESPACE = 'default';

/** `Service` for a built-in kind, and `serving.knative.dev/Service` for a custom one. */
export type Kind = keyof Kinds | `${string}/${string}`;

/** What every decoded object has. */
export type ObjectHead = { apiVersion: string; kind: string; metadata: ObjectMeta };

/** An object as the server would hold it. `isKind` and the index give it its kind's type. */
export interface Resource<T = Record<string, unknown>> {
  readonly entry: Entry;
  /** The target release: 27 is Kubernetes 1.27. */
  readonly minor: number;
  /** Decoded, with the server's defaults. Of a kind with no schema, only the metadata is. */
  readonly object: T & ObjectHead;
  /** Present for a built-in kind that the target release has. */
  readonly schema?: KindSchema;
  readonly problems: readonly DecodeProblem[];
  readonly kind: Kind;
  /** Empty for a cluster-scoped object. */
  readonly namespace: string;
  readonly name: string;
  readonly pods?: PodTemplate;
  /** Neither it nor the user names its namespace, so it may be applied to any. */
  readonly unplaced?: boolean;
  /** The cluster already has it, so it is consulted and never judged. */
  readonly existing?: boolean;
}

/** What decides an object's namespace, besides the object. */
export interface Placement {
  /** For objects that name none. */
  readonly namespace?: string;
  /** The custom kinds that stand in no namespace. */
  readonly clusterScoped?: ReadonlySet<Kind>;
}

/** What tells one object from every other. */
export type ResourceId = Pick<Resource, 'kind' | 'namespace' | 'name'>;

export type ResourceOf<K extends Kind> = K extends keyof Kinds ? Resource<Kinds[K]> : Resource;

export function isCustomKind(kind: Kind): boolean {
  return kind.includes('/');
}

export function isCustom({ kind }: Resource): boolean {
  return isCustomKind(kind);
}

/** False for a built-in kind in a version that the server lacks: that was not decoded, so nothing may look inside it. */
export function isDecoded({ schema, kind }: Resource): boolean {
  return schema !== undefined || isCustomKind(kind);
}

export function isKind<K extends Kind>(resource: Resource, ...kinds: K[]): resource is ResourceOf<K> {
  return kinds.includes(resource.kind as K) && isDecoded(resource);
}

let groups: Set<string> | undefined;

export function builtInGroups(): ReadonlySet<string> {
  return (groups ??= new Set(['extensions', ...[...builtInKinds().values()].map(groupOf)]));
}

export function kindIn(group: string, kind: string): Kind {
  return builtInGroups().has(group) ? (kind as Kind) : `${group}/${kind}`;
}

/** What follows from an object's `apiVersion` and `kind` alone. */
interface Type {
  readonly known?: KindSchema;
  readonly kind: Kind;
  readonly isClusterScoped: boolean;
}

const typesIn = memoized((apiVersion: string) =>
  memoized((kind: string): Type => ({
    known: builtInKinds().get(`${apiVersion} ${kind}`),
    kind: kindIn(groupOf({ apiVersion }), kind),
    isClusterScoped: isClusterScoped({ apiVersion, kind }),
  })),
);

export function toResource(entry: Entry, minor: number, placement: Placement = {}): Resource {
  const raw = withTypeAsText(entry.object);
  const type = typesIn(raw.apiVersion)(raw.kind);
  const { known, kind } = type;
  const schema = known && existsIn(known, minor) ? known : undefined;
  const decoder = new Decoder(minor);
  // A ConfigMap is the simplest type with standard metadata.
  const decoded: unknown = schema
    ? decoder.struct(raw, schema.type)
    : { ...raw, ...recordOf(decoder.struct({ metadata: raw.metadata }, 'ConfigMap')) };
  const object = decoded as Resource['object'];
  if (!isRecord(object.metadata)) object.metadata = {};
  const isClusterWide = type.isClusterScoped || placement.clusterScoped?.has(kind);
  const namespace = isClusterWide ? '' : (object.metadata.namespace ?? placement.namespace);
  return {
    entry,
    minor,
    object,
    schema,
    problems: decoder.problems,
    kind,
    namespace: namespace ?? DEFAULT_NAMESPACE,
    unplaced: namespace === undefined,
    name: object.metadata.name ?? '',
    pods: schema && podTemplateOf(object),
  };
}

function withTypeAsText(object: Manifest): Manifest {
  const [apiVersion, kind] = [textOf(object.apiVersion), textOf(object.kind)];
  return apiVersion && kind ? object : { ...object, apiVersion: apiVersion ?? '', kind: kind ?? '' };
}

export function keyOf({ kind, namespace, name }: ResourceId): string {
  return `${kind}/${namespace}/${name}`;
}

/** The namespace that the object itself names. One on a cluster-scoped object does not count. */
export function writtenNamespace({ object, namespace }: Resource): string | undefined {
  return namespace ? object.metadata.namespace : undefined;
}

/** `Deployment shop/web`, for people. */
export function describeResource({ object, name, namespace }: Resource): string {
  return `${object.kind} ${namespace && object.metadata.namespace ? `${namespace}/` : ''}${name}`.trim();
}
