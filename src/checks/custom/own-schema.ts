import { FieldPath, formatPath } from '../../json/paths';
import { nearest } from '../../json/spelling';
import { compile } from '../cel/expressions';
import { goPattern } from '../formats/patterns';
import { quote, Report } from '../rule';
import { celValues, RuleCheck } from './cel-rules';
import { DefinitionResource } from './definitions';
import { KeywordCheck } from './keywords';
import { Pruner } from './pruning';
import { isHeadField, Schema } from './schema';
import { Site } from './site';

/** A node of a schema, and where it stands in its definition. */
interface Node {
  readonly schema: Schema;
  readonly path: FieldPath;
  readonly isResource: boolean;
}

function nodesBelow({ schema, path }: Node): Node[] {
  const branches = Object.entries(schema.branches).flatMap(([keyword, list]) =>
    list.map((branch, i) => [branch, keyword === 'not' ? [keyword] : [keyword, i]] as const),
  );
  const below: (readonly [Schema | undefined, FieldPath])[] = [
    ...schema.fieldNames.map((name) => [schema.field(name), ['properties', name]] as const),
    [schema.items, ['items']],
    [schema.values, ['additionalProperties']],
    ...branches,
  ];
  return below.flatMap(([inner, steps]) =>
    inner
      ? [{ schema: inner, path: [...path, ...steps], isResource: !!inner.props['x-kubernetes-embedded-resource'] }]
      : [],
  );
}

function checkPattern({ schema, path }: Node, report: Report): void {
  const compiled = schema.props.pattern && goPattern(schema.props.pattern);
  if (typeof compiled !== 'string') return;
  report(
    [...path, 'pattern'],
    `the pattern is not valid: ${compiled}`,
    "Use Go's syntax, which has no look-around or back-references",
  );
}

function checkDefault({ schema, path }: Node, minor: number, report: Report): void {
  // The server does not look at the defaults in a map's values.
  if (schema.props.default == null || path.includes('additionalProperties')) return;
  const pruner = new Pruner();
  pruner.default(schema);
  // The server judges a default as it is written, without the defaults inside it.
  const sites = new Site(schema.props.default, schema).all();
  const [keywords, rules] = [new KeywordCheck(minor), new RuleCheck(false)];
  for (const site of sites) keywords.check(site);
  const breaches = keywords.breaches.filter(({ keyword }) => keyword !== 'x-kubernetes-list-type');
  if (breaches.length === 0) for (const site of sites) rules.check(site);

  const at = [...path, 'default'];
  const isInMetadata = path.includes('metadata');
  for (const field of isInMetadata ? [] : pruner.unknown)
    report([...at, ...field.path], `the default has the unknown field ${formatPath(field.path)}`, 'Remove it');
  for (const { message, fix, path: inside } of [...breaches, ...rules.broken.filter(({ transition }) => !transition)])
    report([...at, ...inside], `the default breaks its own schema: ${message.replace(/^the object/, 'it')}`, fix);
}

/** The first name in a chain of fields that the schema lacks. */
function missingField({ schema: start, isResource }: Node, chain: readonly string[]): string | undefined {
  const { celName } = celValues();
  let [schema, hasHead] = [start, isResource];
  for (const step of chain) {
    if ((hasHead && isHeadField(step)) || schema.props.type !== 'object') return undefined;
    const name = schema.fieldNames.find((candidate) => celName(candidate) === step);
    const inner = name === undefined ? schema.values : schema.field(name);
    if (!inner) {
      const meant = nearest(step, schema.fieldNames.map(celName));
      return schema.props.additionalProperties
        ? undefined
        : `there is no field ${quote(step)}${meant ? `, only "${meant}"` : ''}`;
    }
    [schema, hasHead] = [inner, !!inner.props['x-kubernetes-embedded-resource']];
  }
  return undefined;
}

function compileFault(node: Node, source: string): string | undefined {
  const expression = compile(source);
  const chains = [...expression.selectionsFrom('self'), ...expression.selectionsFrom('oldSelf')];
  return expression.fault(['self', 'oldSelf']) ?? chains.map((chain) => missingField(node, chain)).find(Boolean);
}

function checkRules(node: Node, report: Report): void {
  node.schema.props['x-kubernetes-validations']?.forEach((rule, i) => {
    for (const field of ['rule', 'messageExpression'] as const) {
      const source = rule[field]?.trim();
      const fault = source && compileFault(node, source);
      if (fault)
        report(
          [...node.path, 'x-kubernetes-validations', i, field],
          `${field} does not compile: ${fault}`,
          'Correct the CEL',
        );
    }
  });
}

/** The parts of a definition's schemas that the server compiles or tries out. */
export function checkOwnSchemas({ object, minor, problems }: DefinitionResource, report: Report): void {
  // What was misspelt or mistyped is not in the decoded schema, and would be reported again as missing.
  if (problems.length > 0) return;
  object.spec.versions?.forEach(({ schema }, i) => {
    if (!schema?.openAPIV3Schema) return;
    const path = ['spec', 'versions', i, 'schema', 'openAPIV3Schema'];
    const nodes: Node[] = [{ schema: new Schema(schema.openAPIV3Schema), path, isResource: true }];
    for (const node of nodes) {
      checkPattern(node, report);
      checkDefault(node, minor, report);
      checkRules(node, report);
      for (const inner of nodesBelow(node)) nodes.push(inner);
    }
  });
}
