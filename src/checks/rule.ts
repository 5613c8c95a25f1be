import { FieldPath } from '../json/paths';
import { Kind, Resource, ResourceOf } from '../kubernetes/resource';
import { ManifestIndex, PodSource } from '../model/manifest-index';
import { Finding } from './finding';

/**
 * `message` says what is wrong, and `fix` what to do. Neither ends in a full stop. `level` is for a case that is less
 * certain or less grave than the rule's worst.
 */
export type Report = (path: FieldPath, message: string, fix: string, level?: Finding['level']) => void;

export interface RuleInfo {
  /** Users name it in waivers, so it never changes. */
  readonly id: string;
  /** That of its worst findings. */
  readonly level: Finding['level'];
  /** Its line in the rule table of the docs. */
  readonly summary: string;
}

export interface Rule extends RuleInfo {
  /** The kinds that the rule looks at. Without it, every object. */
  readonly kinds?: readonly Kind[];
  /** It looks only at objects that make pods. */
  readonly needsPods?: boolean;
  /** For a rule on many kinds: whether it can find anything in objects of this kind, in this set. */
  concerns?(kind: Kind, index: ManifestIndex): boolean;
  check(resource: Resource, report: Report, index: ManifestIndex): void;
}

/** A rule for some kinds, which sees their objects with their types. */
export function kindRule<K extends Kind>(
  info: RuleInfo & { readonly kinds: readonly K[] },
  check: (resource: ResourceOf<K>, report: Report, index: ManifestIndex) => void,
): Rule {
  return { ...info, check };
}

/** A rule for every object that makes pods. Its paths start at the pod's spec. */
export function podRule(
  info: RuleInfo,
  check: (workload: PodSource, report: Report, index: ManifestIndex) => void,
): Rule {
  return {
    ...info,
    needsPods: true,
    check(resource, report, index) {
      const { pods } = resource;
      if (!pods) return;
      const inPod: Report = (path, ...rest) => report([...pods.path, 'spec', ...path], ...rest);
      check(resource as PodSource, inPod, index);
    },
  };
}

/** A value from a manifest, on one line and of bounded length. */
export function quote(value: unknown): string {
  const text = JSON.stringify(value) ?? 'nothing';
  return text.length > 90 ? `${text.slice(0, 80)}…${text.at(-1)}` : text;
}

/** The first few of a list in words, and how many more there are. */
export function listed<T>(items: readonly T[], describe: (item: T) => string): string {
  const first = items.slice(0, 3).map(describe).join(', ');
  return items.length > 3 ? `${first} and ${items.length - 3} more` : first;
}
