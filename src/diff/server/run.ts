import { Entry } from '../../json/manifest';
import { keyOf, Resource, toResource } from '../../kubernetes/resource';
import { isLive, withoutBookkeeping } from '../../kubernetes/server-fields';
import { ManifestIndex } from '../../model/manifest-index';
import { placementOf } from '../../model/placement';
import { Change, change } from '../change';
import { DiffOptions, isPlainKubectl } from '../options';
import { Allocations } from './allocations';
import { clusterMadeAmong, isControlled } from './cluster-made';
import { asStored } from './custom-resources';
import { immutableChanges } from './immutable';
import { Validator } from './invalid';
import { sizeRefusals } from './limits';
import { lostMembersOf } from './lost-members';
import { Refusal } from './merging';
import { Outcome } from './outcome';
import { Prerequisites } from './prerequisites';
import { serverSideRefusals } from './server-side';
import { Handling, handlingHint, handlingOf, inOrderOf, isKept, isPrunedFirst } from './tools';
import { unsendableText } from './unsendable';
import { applyOver, Held, Reread, usesAnnotation } from './update';

/** Applies NEW's objects one after another, and then prunes. */
export function runApply(
  old: readonly Entry[],
  next: readonly Entry[],
  minor: number,
  options: DiffOptions,
): Outcome[] {
  const existing = options.existing ?? [];
  const placement = placementOf([...next, ...old, ...existing], options.namespace);
  const read = (entry: Entry): Resource =>
    toResource({ ...entry, object: withoutBookkeeping(entry.object) }, minor, placement);
  const hold = (entry: Entry): Held => ({ resource: read(entry), original: entry.object });
  const reread: Reread = ({ entry }, object) => toResource({ ...entry, object }, minor, placement);
  return new Run(old.map(hold), existing.map(hold), next.map(read), options, reread).outcomes();
}

const isDefinition = ({ kind }: Resource): boolean => kind === 'CustomResourceDefinition';

class Run {
  /** What the cluster has, by key. An object with no name is a new one each time, and so is not among them. */
  private readonly held: Map<string, Held>;
  private readonly incoming: readonly Resource[];
  private readonly allocations = new Allocations();
  private readonly prerequisites: Prerequisites;

  constructor(
    private readonly old: readonly Held[],
    existing: readonly Held[],
    next: readonly Resource[],
    private readonly options: DiffOptions,
    private readonly reread: Reread,
  ) {
    const named = [...existing, ...old].filter(({ resource }) => resource.name);
    this.held = new Map(named.map((held) => [keyOf(held.resource), held]));
    // Of an object that is given twice, the last stays.
    const distinct = new Map(next.map((resource, i) => [resource.name ? keyOf(resource) : i, resource]));
    this.incoming = inOrderOf(options.tool, [...distinct.values()]);
    const present = named.map(({ resource }) => resource);
    this.prerequisites = new Prerequisites(present, isPlainKubectl(options) ? this.incoming : []);
  }

  public outcomes(): Outcome[] {
    const left = this.leftOut();
    for (const { resource } of this.held.values()) this.allocations.take(resource);
    for (const { fate, before } of left)
      if (fate === 'pruned' && isPrunedFirst(before, this.options.tool)) this.allocations.release(before);

    // Custom resources are judged by the definitions that the server has taken.
    const beside = left.map(({ before }) => before!);
    const [definitions, others] = [
      this.incoming.filter(isDefinition),
      this.incoming.filter((one) => !isDefinition(one)),
    ];
    const defined = this.applyAll(definitions, [...definitions, ...beside]);
    const standing = defined.flatMap(({ result }) => result ?? []);
    return [...defined, ...this.applyAll(others, [...standing, ...beside]), ...left];
  }

  /** The objects of the cluster that NEW lacks. */
  private leftOut(): Outcome[] {
    const incoming = new Set(this.incoming.map(keyOf));
    const old = new Set(this.old);
    const isClusterMade = clusterMadeAmong(this.old.map(({ resource }) => resource));
    return [...this.held]
      .filter(([key]) => !incoming.has(key))
      .map(([, held]): Outcome => {
        const before = held.resource;
        // An applier of its own says itself what it prunes.
        const isExported = isLive(held.original) && this.options.fieldManager === undefined;
        if (!old.has(held) || isControlled(before) || (isExported && isClusterMade(before)))
          return { fate: 'untouched', before, result: before };
        return isKept(before, this.options.tool)
          ? { fate: 'kept', before, result: before }
          : { fate: 'pruned', before };
      });
  }

  private applyAll(resources: readonly Resource[], beside: Resource[]): Outcome[] {
    if (resources.length === 0) return [];
    // Who holds a Service's ports is a matter of order, and so left to the allocations.
    const [given, others] = [resources, beside].map((all) => all.filter(({ kind }) => kind !== 'Service'));
    const validator = new Validator(new ManifestIndex(given, others), this.options.skip);
    return resources.map((resource) => {
      const outcome = this.apply(resource, validator);
      if (outcome.before) this.allocations.release(outcome.before);
      if (outcome.result) this.allocations.take(outcome.result);
      if (outcome.result) this.prerequisites.add(outcome.result);
      return outcome;
    });
  }

  private apply(after: Resource, validator: Validator): Outcome {
    const held = after.name ? this.held.get(keyOf(after)) : undefined;
    const before = held?.resource;
    const { serverSide = false, tool } = this.options;
    const handling = handlingOf(after, tool, { serverSide, before, isFirstApply: this.old.length === 0 });
    if (handling.skips === 'always' || (handling.skips && before))
      return { fate: 'skipped', before, result: before, after };
    if (!held || handling.recreates === 'always') return this.create(after, before, handling, validator);
    const outcome = this.update(held, after, handling, validator);
    return outcome.fate === 'refused' && handling.recreates ? this.create(after, before, handling, validator) : outcome;
  }

  private create(after: Resource, before: Resource | undefined, handling: Handling, validator: Validator): Outcome {
    const { method, isHook = false } = handling;
    const refusals = [
      ...this.allocations.clashesOf(after),
      ...this.prerequisites.missingFor(after),
      ...(method === 'server-side' ? serverSideRefusals(after) : []),
      ...this.refusalsInTransit(after, method),
    ];
    if (!after.name && after.object.metadata.generateName && !isHook) {
      const message = 'an apply needs a name, and cannot use generateName';
      refusals.push({
        path: ['metadata', 'generateName'],
        message,
        fix: 'Give it a name, or make it with kubectl create',
      });
    }
    const refused = this.refused(after, before, validator.onCreate(after), refusals);
    return (
      refused ?? (before ? { fate: 'recreated', before, result: after, isHook } : { fate: 'created', result: after })
    );
  }

  private update(held: Held, after: Resource, { method }: Handling, validator: Validator): Outcome {
    const { update, refusals: unmerged } = applyOver(held, after, method, this.options, this.reread);
    const invalid = validator.onUpdate(update);
    // A field that could not be read would pass for one that was removed.
    const isUnreadable = invalid.length > 0 && update.applied.problems.length > 0;
    const refusals = [
      ...unmerged,
      ...(invalid.length > 0 ? lostMembersOf(update) : []),
      ...(isUnreadable ? [] : immutableChanges(update, validator.index)),
      ...this.allocations.clashesOf(update.applied),
      ...this.refusalsInTransit(after, method),
    ];
    if (method === 'create') {
      const message = 'Helm creates a hook anew, and the last one is still there';
      refusals.push({ path: [], message, fix: 'Add before-hook-creation to helm.sh/hook-delete-policy' });
    }
    const refused = this.refused(after, held.resource, invalid, refusals);
    if (refused) return refused;
    const stored = asStored(update, validator.index);
    return { fate: 'updated', before: stored.before, result: stored.applied, update: stored };
  }

  private refusalsInTransit(after: Resource, method: Handling['method']): Refusal[] {
    const isKubectlServerSide = method === 'server-side' && this.options.tool === undefined;
    return [
      ...sizeRefusals(after, usesAnnotation(method, this.options)),
      ...(isKubectlServerSide ? unsendableText(after) : []),
    ];
  }

  /** A refused object stays as it was. */
  private refused(
    after: Resource,
    before: Resource | undefined,
    invalid: Change[],
    refusals: Refusal[],
  ): Outcome | undefined {
    if (invalid.length === 0 && refusals.length === 0) return undefined;
    const hint = isPlainKubectl(this.options) ? handlingHint(after) : undefined;
    const explained = new Set(invalid.map(({ path }) => path));
    const others = refusals
      .map(({ path, message, fix }) => change('rejected', after, path, message, hint ? `${fix}. ${hint}` : fix))
      .filter(({ path }) => !explained.has(path));
    return { fate: 'refused', before, result: before, after, rejections: [...invalid, ...others] };
  }
}
