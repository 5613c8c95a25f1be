import { FieldPath, formatPath, valueAt } from '../../json/paths';
import { nearest } from '../../json/spelling';
import { isRecord, listOf, recordOf } from '../../json/values';
import { Resource } from '../../kubernetes/resource';
import { isInt32 } from '../../kubernetes/scalars';
import { ManifestIndex } from '../../model/manifest-index';
import { Fault } from '../fault';
import { quote } from '../rule';
import { RuleCheck } from './cel-rules';
import { Definition, definitionOf } from './definitions';
import { embeddedFaults } from './embedded';
import { BROKEN_RULE, INVALID_VALUE, UNKNOWN_FIELD } from './ids';
import { Breach, KeywordCheck } from './keywords';
import { Pruner, UnknownField } from './pruning';
import { inOrderOf, Site } from './site';
import { readBy } from './stored';
import { noteUnevaluated } from './unchecked';

/** The rules whose verdict on an update depends on what it replaces. */
export const RATCHETED_RULES: ReadonlySet<string> = new Set([INVALID_VALUE, BROKEN_RULE]);

const RATCHETING_SINCE = 30;
/** After a breach of one of these, the server evaluates no CEL. */
const BLOCKING = new Set<Breach['keyword']>([
  'type',
  'format',
  'required',
  'enum',
  'maxLength',
  'maxItems',
  'maxProperties',
]);

function fieldMeant({ path, holder }: UnknownField): string | undefined {
  return holder && nearest(String(path.at(-1)), holder.fieldNames);
}

function adviceOn(field: UnknownField): string {
  const { path, holder } = field;
  const [meant, known] = [fieldMeant(field), holder?.fieldNames ?? []];
  if (meant) return `Write "${meant}"`;
  const home = known.find((name) => holder?.field(name)?.field(String(path.at(-1))));
  if (home) return `Move it to ${formatPath([...path.slice(0, -1), home])}`;
  return known.length > 0 && known.length <= 12 ? `Remove it, or use one of ${known.join(', ')}` : 'Remove it';
}

/** Gateway API's experimental channel tells a route's parents apart by port too. Its other rules are no laxer. */
function hasParentsByPort({ path, value }: Site): boolean {
  return formatPath(path) === 'spec.parentRefs' && listOf(value).some((parent) => recordOf(parent).port !== undefined);
}

const BY_PORT_FIX =
  "Give each a sectionName. If you run Gateway API's experimental channel, which takes ports, give its definition with --existing";

/** One custom resource, as the server judges its creation, or an update of `before`. */
class Judgement {
  public readonly faults: Fault[] = [];
  private readonly unknown: readonly UnknownField[];
  private readonly root: Site;
  /** The maps that have an unknown field in them or below them. */
  private readonly doubtful = new Set<string>();

  constructor(
    private readonly resource: Resource,
    private readonly definition: Definition,
    before?: Resource,
  ) {
    const pruner = new Pruner();
    const object = readBy(definition, resource, pruner);
    const { generateName } = object.metadata;
    if (generateName) object.metadata.name ??= `${generateName.slice(0, 58)}xxxxx`;
    const old = before && inOrderOf(object, readBy(definition, before), definition.schema);
    this.root = new Site(object, definition.schema, old);
    this.unknown = pruner.unknown;
    for (const { path } of this.unknown)
      path.forEach((_, length) => this.doubtful.add(formatPath(path.slice(0, length))));
  }

  public judge(index: ManifestIndex): this {
    const sites = this.root.all();
    const breaches = this.breachesAt(sites);
    this.reportUnknownFields();
    this.reportBreaches(breaches);
    this.checkScale();
    const embedded = sites
      .filter(
        ({ parent, schema, value }) => parent && schema.props['x-kubernetes-embedded-resource'] && isRecord(value),
      )
      .flatMap((site) => embeddedFaults(site, this.resource.minor));
    for (const slip of embedded) this.add(INVALID_VALUE, slip);
    if (embedded.length === 0 && !breaches.some(({ keyword }) => BLOCKING.has(keyword))) this.checkRules(sites, index);
    return this;
  }

  private breachesAt(sites: readonly Site[]): Breach[] {
    const isRepeat = ({ keyword }: Breach): boolean => keyword === 'x-kubernetes-list-type';
    const breachesOf = (all: readonly Site[]): Breach[] => {
      const keywords = new KeywordCheck(this.resource.minor);
      for (const site of all) keywords.check(site);
      return keywords.breaches;
    };
    const found = breachesOf(sites);
    const { old, schema } = this.root;
    // One repeat anywhere in the old object excuses every repeat in the new.
    const hadRepeats =
      old !== undefined && found.some(isRepeat) && breachesOf(new Site(old, schema).all()).some(isRepeat);
    return found.filter((breach) => (isRepeat(breach) ? !hadRepeats : !this.isExcused(breach.site)));
  }

  private isExcused(site: Site): boolean {
    return this.resource.minor >= RATCHETING_SINCE && site.isUnchanged;
  }

  private reportUnknownFields(): void {
    const { builtInFrom } = this.definition;
    const { kind } = this.resource.object;
    for (const field of this.unknown) {
      const message = `${kind} has no field ${quote(field.path.at(-1))} here`;
      const [path, fix] = [field.path, adviceOn(field)];
      if (!builtInFrom) this.add(UNKNOWN_FIELD, { path, message, fix });
      else {
        const otherwise = `If your ${builtInFrom} has that field, give its definition with --existing`;
        this.add(
          UNKNOWN_FIELD,
          { path, message: `${message}, unless it is newer than we know`, fix: `${fix}. ${otherwise}` },
          false,
        );
      }
    }
  }

  private reportBreaches(breaches: readonly Breach[]): void {
    const parentOf = (path: FieldPath): FieldPath => path.slice(0, -1);
    const isGiven = !this.definition.builtInFrom;
    // One slip gives one finding: a field that is misspelt is not also missing.
    const misspelt = new Set(
      this.unknown.map((field) => formatPath([...parentOf(field.path), fieldMeant(field) ?? ''])),
    );
    const holders = new Set(this.unknown.map(({ path }) => formatPath(parentOf(path))));
    for (const { keyword, path, message, fix } of breaches) {
      if (isGiven && keyword === 'required' && misspelt.has(formatPath(path))) continue;
      // A newer choice, such as a type of filter, comes with a newer field beside it.
      const mayBeNewer = !isGiven && keyword === 'enum' && holders.has(formatPath(parentOf(path)));
      this.add(INVALID_VALUE, { path, message, fix }, !mayBeNewer);
    }
  }

  private checkScale(): void {
    const path = this.definition.subresources?.scale?.specReplicasPath?.split('.').slice(1);
    const replicas: unknown = path && valueAt(this.root.value, path);
    if (!path || replicas === undefined || this.faults.length > 0) return;
    if (isInt32(replicas) && replicas >= 0) return;
    const message = `${path.at(-1)} is the number of replicas, and cannot be ${quote(replicas)}`;
    this.add(INVALID_VALUE, { path, message, fix: 'Make it a whole number of up to 32 bits, 0 or more' });
  }

  private checkRules(sites: readonly Site[], index: ManifestIndex): void {
    const rules = new RuleCheck(
      sites.some(({ value }) => isRecord(value) && value.kind === 'Secret' && !('name' in value)),
    );
    for (const site of sites) rules.check(site);
    for (const rule of rules.unevaluated) noteUnevaluated(index, rule);
    for (const { site, path, message, fix, transition, isError } of rules.broken) {
      if (!transition && !isError && this.isExcused(site)) continue;
      // The rule did not see the unknown field. A given definition refuses that anyway, and a newer one may want it.
      const isDoubtful = this.doubtful.has(formatPath(site.path));
      if (isDoubtful && !this.definition.builtInFrom) continue;
      const fault = { path, message, fix, transition: transition && site.old != null };
      if (!this.definition.builtInFrom || !hasParentsByPort(site)) this.add(BROKEN_RULE, fault, !isDoubtful);
      else this.add(BROKEN_RULE, { ...fault, fix: BY_PORT_FIX }, false);
    }
  }

  private add(rule: string, fault: Omit<Fault, 'rule' | 'level'>, isCertain = true): void {
    this.faults.push({ rule, level: isCertain ? 'rejected' : 'risky', ...fault });
  }
}

/** Why the server would refuse to create a custom resource, by its definition. */
export function creationFaults(resource: Resource, definition: Definition, index: ManifestIndex): Fault[] {
  return new Judgement(resource, definition).judge(index).faults;
}

/** The faults of `RATCHETED_RULES` in an update, if the definition is known. `index` is the one that holds `after`. */
export function updateFaults(before: Resource, after: Resource, index: ManifestIndex): Fault[] | undefined {
  const definition = definitionOf(after, index);
  const faults = definition && new Judgement(after, definition, before).judge(index).faults;
  return faults?.filter(({ rule }) => RATCHETED_RULES.has(rule));
}
