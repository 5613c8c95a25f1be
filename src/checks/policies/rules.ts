import { once } from '../../json/collections';
import { FieldPath } from '../../json/paths';
import { Resource } from '../../kubernetes/resource';
import { ManifestIndex } from '../../model/manifest-index';
import { compile } from '../cel/expressions';
import { Fault, rulesJudgedBy } from '../fault';
import { kindRule, Rule } from '../rule';
import { REQUEST_VARIABLES } from '../server/expressions';
import { ADMISSION_DENIED, ADMISSION_WARNING } from './ids';

/** The rules whose findings `policyFaults` gives. */
export const ADMISSION_RULES: ReadonlySet<string> = new Set([ADMISSION_DENIED, ADMISSION_WARNING]);

const admission = once(() => require('./admission') as typeof import('./admission'));

const hasPolicies = (index: ManifestIndex): boolean => index.has('ValidatingAdmissionPolicyBinding');

/** What the given ValidatingAdmissionPolicies say to an object's creation, or to its update from `before`. */
export function policyFaults(resource: Resource, index: ManifestIndex, before?: Resource): Fault[] {
  return hasPolicies(index) ? admission().admissionFaults(resource, index, before) : [];
}

const unusableExpression = kindRule(
  {
    id: 'unusable-expression',
    level: 'rejected',
    summary: 'An expression of a ValidatingAdmissionPolicy does not compile.',
    kinds: ['ValidatingAdmissionPolicy'],
  },
  ({ object: { spec }, problems }, report) => {
    if (problems.length > 0) return;
    const known = [...REQUEST_VARIABLES, 'variables', ...(spec.paramKind ? ['params'] : [])];
    const declared = new Set<string | undefined>();
    const check = (path: FieldPath, source: string | undefined): void => {
      if (!source?.trim()) return;
      const expression = compile(source);
      const undeclared = expression.selectionsFrom('variables').find(([name]) => !declared.has(name));
      const fault = expression.fault(known) ?? (undeclared && `no variable "${undeclared[0]}" is declared before it`);
      const fix = fault?.endsWith('"params"') ? 'Give the policy a paramKind' : 'Correct the CEL';
      if (fault) report(['spec', ...path], `${path.at(-1)} does not compile: ${fault}`, fix);
    };
    spec.variables?.forEach(({ name, expression }, i) => {
      check(['variables', i, 'expression'], expression);
      declared.add(name);
    });
    spec.matchConditions?.forEach(({ expression }, i) => check(['matchConditions', i, 'expression'], expression));
    spec.validations?.forEach(({ expression, messageExpression }, i) => {
      check(['validations', i, 'expression'], expression);
      check(['validations', i, 'messageExpression'], messageExpression);
    });
    spec.auditAnnotations?.forEach(({ valueExpression }, i) =>
      check(['auditAnnotations', i, 'valueExpression'], valueExpression),
    );
  },
);

export const POLICY_RULES: readonly Rule[] = [
  ...rulesJudgedBy(policyFaults, (_, index) => hasPolicies(index), [
    {
      id: ADMISSION_DENIED,
      level: 'rejected',
      summary:
        'A given ValidatingAdmissionPolicy refuses the object. It is broken where the policy refuses the pods, Jobs or claims made from it, and risky where that depends on the cluster.',
    },
    {
      id: ADMISSION_WARNING,
      level: 'risky',
      summary: 'A given ValidatingAdmissionPolicy warns about the object, or logs it.',
    },
  ]),
  unusableExpression,
];
