import { once } from '../../json/collections';
import { isCustomKind, Resource } from '../../kubernetes/resource';
import { ManifestIndex } from '../../model/manifest-index';
import { Fault, rulesJudgedBy } from '../fault';
import { POLICY_RULES } from '../policies/rules';
import { kindRule, Rule } from '../rule';
import { definitionOf } from './definitions';
import { BROKEN_RULE, INVALID_VALUE, UNKNOWN_FIELD } from './ids';
import { notServed } from './served';

// Most programs have no custom resource, so the code that judges one is loaded when it is needed.

const judgement = once(() => require('./judgement') as typeof import('./judgement'));

function judge(resource: Resource, index: ManifestIndex): Fault[] {
  const definition = definitionOf(resource, index);
  return definition ? judgement().creationFaults(resource, definition, index) : [];
}

const unusableSchema = kindRule(
  {
    id: 'unusable-schema',
    level: 'rejected',
    summary: "A definition's pattern or CEL rule does not compile, or its default breaks its own schema.",
    kinds: ['CustomResourceDefinition'],
  },
  (definition, report) =>
    (require('./own-schema') as typeof import('./own-schema')).checkOwnSchemas(definition, report),
);

/** What follows from the cluster's own additions: definitions of custom resources, and admission policies. */
export const CUSTOM_RULES: readonly Rule[] = [
  notServed,
  ...rulesJudgedBy(judge, isCustomKind, [
    { id: UNKNOWN_FIELD, level: 'rejected', summary: "A field is not in the custom resource's definition." },
    {
      id: INVALID_VALUE,
      level: 'rejected',
      summary: "A value is missing, or breaks the schema of the custom resource's definition.",
    },
    { id: BROKEN_RULE, level: 'rejected', summary: "A CEL rule of the custom resource's definition does not hold." },
  ]),
  unusableSchema,
  ...POLICY_RULES,
];
