import { once } from '../../json/collections';
import { FieldPath } from '../../json/paths';
import type { ValidationRule } from '../../kubernetes/types';
import { compile, messageFrom, oneLine } from '../cel/expressions';
import type { TypedValues } from './cel-values';
import { nameOf } from './keywords';
import { Site } from './site';

/** A rule of `x-kubernetes-validations` that does not hold. */
export interface BrokenRule {
  readonly site: Site;
  readonly path: FieldPath;
  readonly message: string;
  readonly fix: string;
  /** The rule reads `oldSelf`. */
  readonly transition: boolean;
  /** The rule gave an error, and not `false`. */
  readonly isError: boolean;
}

/** `.spec['a.b']` as a path. */
function stepsOf(fieldPath = ''): FieldPath {
  return [...fieldPath.matchAll(/\.([^.[\]]+)|\['((?:\\.|[^'\\])*)'\]/g)].map(([, name, quoted]) => name ?? quoted);
}

export const celValues = once(() => require('./cel-values') as typeof import('./cel-values'));

/** Holds the values of one object to their schemas' CEL rules. */
export class RuleCheck {
  public readonly broken: BrokenRule[] = [];
  public readonly unevaluated: string[] = [];
  private values?: TypedValues;

  /** `isDiscreet` keeps the object's values out of messages. */
  constructor(private readonly isDiscreet: boolean) {}

  public check(site: Site): void {
    if (site.value === null) return;
    for (const rule of site.schema.props['x-kubernetes-validations'] ?? []) this.checkRule(site, rule);
  }

  private checkRule(site: Site, { rule = '', optionalOldSelf, ...wording }: ValidationRule): void {
    const expression = compile(rule);
    const transition = expression.uses('oldSelf');
    if (transition && site.old == null && !optionalOldSelf) return;
    const variables = this.variablesAt(site, transition, optionalOldSelf);
    const outcome = expression.evaluate(variables);
    if (outcome.is === 'undecided') return void this.unevaluated.push(rule);
    if (outcome.is === 'value' && outcome.value === true) return;

    const isError = outcome.is === 'error';
    const computed = isError || this.isDiscreet ? undefined : messageFrom(wording.messageExpression, variables);
    const said = oneLine(computed ?? wording.message ?? rule);
    const cause = isError ? ` (${this.isDiscreet ? 'it gives an error' : oneLine(outcome.message)})` : '';
    this.broken.push({
      site,
      path: [...site.path, ...stepsOf(isError ? '' : wording.fieldPath)],
      message: `${nameOf(site)} breaks a rule of its definition${cause}: ${said}`,
      fix:
        said === oneLine(rule) ? 'Change it so that the rule holds' : `Change it so that this holds: ${oneLine(rule)}`,
      transition,
      isError,
    });
  }

  private variablesAt(site: Site, withOld: boolean, isOptional = false): Map<string, unknown> {
    const { TypedValues, Optional } = celValues();
    const values = (this.values ??= new TypedValues());
    const variables = new Map([['self', values.of(site.value, site.schema)]]);
    if (!withOld) return variables;
    const old = values.of(site.old ?? undefined, site.schema);
    return variables.set('oldSelf', isOptional ? Optional.of(old) : old);
  }
}
