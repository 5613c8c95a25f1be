import { FieldPath } from '../json/paths';
import { Resource } from '../kubernetes/resource';
import { ManifestIndex } from '../model/manifest-index';
import { Finding } from './finding';
import { Rule, RuleInfo } from './rule';

/** A finding that is not yet tied to its object, from a judgement that serves several rules at once. */
export interface Fault {
  readonly rule: string;
  readonly level: Finding['level'];
  readonly path: FieldPath;
  readonly message: string;
  readonly fix: string;
  /** It comes from comparing an update with the object that it replaces. */
  readonly transition?: boolean;
}

/** Rules that share one judgement of each object. */
export function rulesJudgedBy(
  judge: (resource: Resource, index: ManifestIndex) => readonly Fault[],
  concerns: NonNullable<Rule['concerns']>,
  infos: readonly RuleInfo[],
): Rule[] {
  return infos.map((info) => ({
    ...info,
    concerns,
    check(resource, report, index) {
      const faults = index.deriveFor(judge, resource, () => judge(resource, index));
      for (const { rule, path, message, fix, level } of faults) if (rule === info.id) report(path, message, fix, level);
    },
  }));
}
