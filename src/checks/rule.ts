import { ManifestIndex } from '../manifest/manifest-index';
import { Entry, FieldPath, Manifest } from '../manifest/object';
import { FindingLevel } from './finding';

/** What a rule is told, and how it answers. */
export interface RuleContext {
  readonly entry: Entry;
  /** The target release: 27 is Kubernetes 1.27. */
  readonly minor: number;
  /** All objects of the run whose fields have the right types. */
  readonly index: ManifestIndex;
  /** `message` says what is wrong; `fix` is a sentence that says what to do. Neither holds a Secret's value. */
  report(path: FieldPath, message: string, fix: string): void;
}

export interface Rule {
  /** Users name it in waivers, so it never changes. */
  readonly id: string;
  readonly level: FindingLevel;
  /** One line for the rule table in the docs. */
  readonly summary: string;
  /** The built-in kinds that the rule looks at. Without it, every object. */
  readonly kinds?: readonly string[];
  check(object: Manifest, context: RuleContext): void;
}
