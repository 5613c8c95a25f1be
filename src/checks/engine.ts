import { cached, groupBy } from '../json/collections';
import { FieldPath, formatPath } from '../json/paths';
import { nearest } from '../json/spelling';
import { WAIVER_PREFIX } from '../kubernetes/labels';
import { isDecoded, Kind, Resource, writtenNamespace } from '../kubernetes/resource';
import { Discretion } from '../kubernetes/secrets';
import { ManifestIndex } from '../model/manifest-index';
import { RULES_ACROSS_OBJECTS } from './across/rules';
import { CUSTOM_RULES } from './custom/rules';
import { Finding } from './finding';
import { quote, Report, Rule, RuleInfo } from './rule';
import { RUNTIME_RULES } from './runtime/rules';
import { SCHEMA_RULES } from './schema/rules';
import { checkValues, VALUE_RULES } from './server/rules';

const unusableWaiver: Rule = {
  id: 'unusable-waiver',
  level: 'risky',
  summary: 'A waiver annotation gives no reason, or names no rule.',
  check({ object }, report) {
    for (const [key, reason] of Object.entries(object.metadata.annotations ?? {})) {
      const fault = key.startsWith(WAIVER_PREFIX) ? waiverFault(key.slice(WAIVER_PREFIX.length), reason) : undefined;
      if (fault) report(['metadata', 'annotations', key], ...fault);
    }
  },
};

const OBJECT_RULES = [...SCHEMA_RULES, ...CUSTOM_RULES, ...RUNTIME_RULES, ...RULES_ACROSS_OBJECTS, unusableWaiver];
export const RULES: readonly RuleInfo[] = [
  ...SCHEMA_RULES,
  ...VALUE_RULES,
  ...CUSTOM_RULES,
  ...RUNTIME_RULES,
  ...RULES_ACROSS_OBJECTS,
  unusableWaiver,
];

function unknownRule(rule: string, verb: string): [string, string] | undefined {
  const ids = RULES.map(({ id }) => id);
  if (ids.includes(rule)) return undefined;
  const meant = nearest(rule, ids);
  return [
    `there is no rule ${quote(rule)} to ${verb}`,
    meant ? `Write "${meant}"` : 'Use the id that the finding shows',
  ];
}

/** What is wrong with a waiver and how to mend it, if anything is. */
export function waiverFault(rule: string, reason: string): [string, string] | undefined {
  const unknown = unknownRule(rule, 'waive');
  if (unknown || reason?.trim()) return unknown;
  return [`the waiver of "${rule}" gives no reason`, 'Say why the finding is acceptable'];
}

/** What is wrong with the id of a rule to skip and how to mend it, if anything is. */
export function skipFault(rule: string): [string, string] | undefined {
  return unknownRule(rule, 'skip');
}

export function stopsDeployment({ level }: Finding): boolean {
  return level !== 'risky';
}

/** The worst first. */
export const LEVELS: readonly Finding['level'][] = ['rejected', 'broken', 'risky'];

const rankOf = (level: Finding['level']): number => LEVELS.indexOf(level);

export interface CheckOptions {
  /** The ids of rules whose findings are not wanted. */
  readonly skip?: readonly string[];
  /** The mildest level that is wanted. */
  readonly mildest?: Finding['level'];
}

/** The findings on one object, as they come in. */
class Verdict {
  public readonly findings: Finding[] = [];
  private discretion?: Discretion;

  constructor(
    public readonly resource: Resource,
    private readonly options: CheckOptions,
  ) {}

  public add(rule: RuleInfo, path: FieldPath, message: string, fix: string, level = rule.level): void {
    const { object, entry, name } = this.resource;
    const isWaived = object.metadata.annotations?.[WAIVER_PREFIX + rule.id]?.trim();
    if (isWaived || !isWanted(rule.id, level, this.options)) return;
    // Here, so that no rule has to think of what may be a Secret's value.
    const discretion = (this.discretion ??= new Discretion(entry.object));
    this.findings.push({
      rule: rule.id,
      level,
      kind: object.kind,
      namespace: writtenNamespace(this.resource),
      name,
      path: formatPath(discretion.path(path)),
      message: `${discretion.text(message)}.`,
      fix: `${discretion.text(fix)}.`,
      file: entry.file,
      line: entry.lineOf?.(path),
      constructPath: entry.construct,
    });
  }
}

function isWanted(rule: string, level: Finding['level'], { skip, mildest }: CheckOptions): boolean {
  return !skip?.includes(rule) && (!mildest || rankOf(level) <= rankOf(mildest));
}

const rulesByKind = new Map<Kind | undefined, Rule[]>();

function rulesFor(kind: Kind | undefined): Rule[] {
  return cached(rulesByKind, kind, () => OBJECT_RULES.filter(({ kinds }) => !kinds || (kind && kinds.includes(kind))));
}

function runRule(rule: Rule, verdicts: readonly Verdict[], index: ManifestIndex): void {
  let verdict: Verdict;
  const report: Report = (...finding) => verdict.add(rule, ...finding);
  for (verdict of verdicts) {
    if (!rule.needsPods || verdict.resource.pods) rule.check(verdict.resource, report, index);
  }
}

/** One rule after another over this many objects keeps both the rule and the objects in the processor's caches. */
const BATCH_SIZE = 32;

/** The findings on each of some objects, the worst first. */
export function checkResources(
  resources: readonly Resource[],
  index: ManifestIndex,
  options: CheckOptions = {},
): Finding[][] {
  const verdicts = resources.map((resource) => new Verdict(resource, options));
  for (const [kind, alike] of groupBy(verdicts, ({ resource }) => (isDecoded(resource) ? resource.kind : undefined))) {
    const hasPods = alike.some(({ resource }) => resource.pods);
    // What was not decoded is one group, of any kinds.
    const kinds = kind ? [kind] : alike.map(({ resource }) => resource.kind);
    const mayFind = (rule: Rule): boolean =>
      (hasPods || !rule.needsPods) && kinds.some((one) => rule.concerns?.(one, index) ?? true);
    const rules = rulesFor(kind).filter((rule) => mayFind(rule) && isWanted(rule.id, rule.level, options));
    for (let start = 0; start < alike.length; start += BATCH_SIZE) {
      const batch = alike.slice(start, start + BATCH_SIZE);
      for (const rule of rules) runRule(rule, batch, index);
      for (const verdict of batch) checkValues(verdict.resource, (...finding) => verdict.add(...finding));
    }
  }
  return verdicts.map(({ findings }) => findings.sort((a, b) => rankOf(a.level) - rankOf(b.level)));
}

/** Runs every rule over a set of objects. */
export function checkManifests(index: ManifestIndex, options?: CheckOptions): Finding[] {
  return checkResources(index.resources, index, options).flat();
}

/** The findings on one object, down to the level `mildest`. For many, `checkResources` is quicker. */
export function checkResource(
  resource: Resource,
  index: ManifestIndex,
  mildest?: Finding['level'],
  skip?: readonly string[],
): Finding[] {
  return checkResources([resource], index, { mildest, skip })[0];
}
