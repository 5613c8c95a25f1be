import { append, cached, groupBy } from '../json/collections';
import { Entry, groupOf } from '../json/manifest';
import { NAMESPACE_NAME_LABEL, WORKLOAD_LABEL } from '../kubernetes/labels';
import { PodTemplate } from '../kubernetes/pods';
import {
  isCustom,
  isDecoded,
  keyOf,
  Kind,
  kindIn,
  Resource,
  ResourceId,
  ResourceOf,
  toResource,
} from '../kubernetes/resource';
import { LabelIndex, Labels, LabelSelector } from '../kubernetes/selector';
import { withOperatedPods } from './operated-pods';
import { placementOf } from './placement';

/** An object that makes pods. */
export interface PodSource extends Resource {
  readonly pods: PodTemplate;
  /** It is a custom resource, and an operator makes its pods. */
  readonly operated?: boolean;
  /** The pods may have more labels, containers and ports than `pods` shows. */
  readonly partlyKnown?: boolean;
}

export interface IndexOptions {
  /** Where objects that name no namespace go. */
  readonly namespace?: string;
  /** What the cluster already has. */
  readonly existing?: readonly Entry[];
}

/** A set of objects as the server would hold them, searchable without a scan for each question. */
export class ManifestIndex {
  public static of(
    entries: readonly Entry[],
    minor: number,
    { namespace, existing = [] }: IndexOptions = {},
  ): ManifestIndex {
    const placement = placementOf([...entries, ...existing], namespace);
    const decode = (entry: Entry): Resource => toResource(entry, minor, placement);
    return new ManifestIndex(entries.map(decode), existing.map(decode));
  }

  /** Of the input, the built-in objects that make pods. */
  public readonly workloads: readonly PodSource[];
  /** All that may be looked into: the input, then what the cluster has besides. */
  public readonly known: readonly Resource[];
  private readonly byKind: Map<string, Resource[]>;
  /** By kind, namespace and name: joining these into one key costs more than three look-ups. */
  private readonly byName = new Map<string, Map<string, Map<string, Resource[]>>>();
  private readonly derived = new Map<unknown, unknown>();

  /** `resources` are the input to judge. One of them hides an `existing` object of its kind and name. */
  constructor(
    public readonly resources: readonly Resource[],
    existing: readonly Resource[] = [],
  ) {
    const given = resources.filter(isDecoded);
    this.workloads = given.filter(makesPods);
    for (const resource of given) this.file(resource);
    const others = new Map(existing.filter(isDecoded).map((resource) => [keyOf(resource), resource]));
    const kept = [...others.values()]
      .filter((other) => this.namesakesOf(other).length === 0)
      .map((other) => ({ ...other, existing: true }));
    for (const resource of kept) this.file(resource);
    this.known = [...given, ...kept];
    this.byKind = groupBy(this.known, ({ kind }) => kind);
  }

  public ofKind<K extends Kind>(kind: K): readonly ResourceOf<K>[] {
    return (this.byKind.get(kind) ?? []) as ResourceOf<K>[];
  }

  public has(kind: Kind): boolean {
    return this.byKind.has(kind);
  }

  public inNamespace<K extends Kind>(kind: K, namespace: string): readonly ResourceOf<K>[] {
    const all = this.byKind.get(kind);
    const byNamespace = all && this.derive(all, () => groupBy(all, (resource) => resource.namespace));
    return (byNamespace?.get(namespace) ?? []) as ResourceOf<K>[];
  }

  /** Of an object that is given twice, the last, which is the one that stays. A custom one comes with its pods. */
  public find<K extends Kind>(kind: K, namespace: string, name: string): ResourceOf<K> | undefined {
    const found = this.byName.get(kind)?.get(namespace)?.get(name)?.at(-1);
    return (found && (this.podsOf(found) ?? found)) as ResourceOf<K> | undefined;
  }

  public get({ kind, namespace, name }: ResourceId): Resource | undefined {
    return this.find(kind, namespace, name);
  }

  /** Every object with this one's kind, namespace and name. */
  public namesakesOf({ kind, namespace, name }: ResourceId): readonly Resource[] {
    return this.byName.get(kind)?.get(namespace)?.get(name) ?? [];
  }

  /** An object as a source of pods, whether Kubernetes or an operator makes them. */
  public podsOf(resource: Resource): PodSource | undefined {
    if (makesPods(resource)) return resource;
    if (!isCustom(resource)) return undefined;
    return this.deriveFor(withOperatedPods, resource, () => withOperatedPods(resource) ?? false) || undefined;
  }

  /** Every source of pods. An export holds a Deployment's ReplicaSets and pods too, which it already stands for. */
  public podSources(): readonly PodSource[] {
    return this.derive(ManifestIndex, () =>
      this.known.flatMap((resource) => {
        const source = this.podsOf(resource);
        return source && !(source.existing && isControlled(this, source)) ? [source] : [];
      }),
    );
  }

  /** The sources in a namespace whose pods a selector matches. Callers may be given the same list. */
  public select(namespace: string, selector: LabelSelector): PodSource[] {
    const byNamespace = this.derive(LabelIndex, () => groupBy(this.podSources(), (source) => source.namespace));
    const sources = byNamespace.get(namespace);
    if (!sources) return [];
    return this.derive(sources, () => new LabelIndex(sources, ({ pods }) => pods.labels)).select(selector);
  }

  public namespaceLabels(namespace: string): Labels {
    return this.find('Namespace', '', namespace)?.object.metadata.labels ?? { [NAMESPACE_NAME_LABEL]: namespace };
  }

  /** Something worked out from the whole set, once. */
  public derive<T>(key: unknown, compute: () => T): T {
    return cached(this.derived, key, compute) as T;
  }

  /** The answer to a question about one subject, worked out once. */
  public deriveFor<T>(question: unknown, subject: unknown, compute: () => T): T {
    return cached(this.derive(question, newMap<T>), subject, compute);
  }

  private file(resource: Resource): void {
    const byNamespace = cached(this.byName, resource.kind, () => new Map<string, Map<string, Resource[]>>());
    const byName = cached(byNamespace, resource.namespace, () => new Map<string, Resource[]>());
    append(byName, resource.name, resource);
  }
}

function newMap<T>(): Map<unknown, T> {
  return new Map();
}

function makesPods(resource: Resource): resource is PodSource {
  return resource.pods !== undefined;
}

/** Whether the object is the work of another one that is here, as a Deployment's ReplicaSet is in an export. */
export function isControlled(index: ManifestIndex, { object, namespace, pods }: Resource): boolean {
  const owner = object.metadata.ownerReferences?.find(({ controller }) => controller);
  if (!owner) return false;
  const { apiVersion = '', kind = '', name = '' } = owner;
  const found = index.find(kindIn(groupOf({ apiVersion }), kind), namespace, name);
  // An owner cannot stand for pods of which it shows less than they do themselves.
  return found !== undefined && (!pods || (makesPods(found) && !found.partlyKnown));
}

/** The name that a store's shards, or a web app's tracks, have in common. */
export function workloadName({ pods, name }: PodSource): string {
  return pods.labels[WORKLOAD_LABEL] ?? name;
}
