import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { copy, isRecord } from '../../src/json/values';
import { mutate, placesIn } from './mutations';
import { parse } from './synth';

const isDefinition = ({ kind }) => kind === 'CustomResourceDefinition';

export function schemaFor(definitions, { apiVersion, kind }) {
  const { spec } =
    definitions.find((one) => one.spec.names.kind === kind && apiVersion.startsWith(`${one.spec.group}/`)) ?? {};
  return spec?.versions.find(({ name, served }) => served && apiVersion.endsWith(`/${name}`))?.schema.openAPIV3Schema;
}

/** The definitions among some objects, and the resources that they define. */
export function operatorOf(objects) {
  const definitions = objects.filter(isDefinition);
  return { definitions, samples: objects.filter((object) => schemaFor(definitions, object)) };
}

export function operatorIn(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((file) => String(file).endsWith('.yaml'));
  return operatorOf(files.sort().flatMap((file) => parse(readFileSync(join(folder, String(file)), 'utf8'))));
}

const TEXTS = [
  'a',
  'web',
  '10s',
  '2h',
  '1Gi',
  '/path',
  'example.com',
  'https://example.com',
  '192.0.2.1',
  'Some Words',
  '',
];

/** A value of the right type, which may or may not be allowed. */
export function valueFor(schema, random, depth = 0) {
  const { pick, below } = random;
  if (schema.enum) return pick(schema.enum);
  if (schema.type === 'string') return pick(TEXTS);
  if (schema.type === 'boolean') return below(2) === 0;
  if (schema.type === 'array') return Array.from({ length: below(3) }, () => valueFor(schema.items, random, depth + 1));
  if (schema.type !== 'object') return pick([0, 1, 2, 80, 301]);
  if (schema.additionalProperties?.type) return { key: valueFor(schema.additionalProperties, random, depth + 1) };
  const fields = Object.entries(schema.properties ?? {});
  const chosen = fields.filter(
    ([name]) => schema.required?.includes(name) || (depth < 3 && below(fields.length + 1) < 1),
  );
  return Object.fromEntries(chosen.map(([name, inner]) => [name, valueFor(inner, random, depth + 1)]));
}

/** Sets a field that the schema has. Slips in the fields that are there never reach most rules. */
function addField(object, root, random) {
  const mutant = copy(object);
  const schemaAt = (path) =>
    path.reduce((at, step) => at?.items ?? at?.properties?.[step] ?? at?.additionalProperties, root);
  const maps = placesIn(mutant).filter(
    ({ parent, key, path }) => path[0] === 'spec' && isRecord(parent[key]) && schemaAt(path)?.properties,
  );
  if (maps.length === 0) return mutate(object, random);
  const { parent, key, path } = random.pick(maps);
  const [name, schema] = random.pick(Object.entries(schemaAt(path).properties));
  parent[key][name] = valueFor(schema, random);
  return {
    mutant,
    slip: `add at ${object.kind} ${[...path, name].join('.')}: ${JSON.stringify(parent[key][name]).slice(0, 200)}`,
  };
}

/** A sample with one slip. Its type stays: under another, it might be another definition's. */
export function slipIn(sample, definitions, random) {
  for (;;) {
    const result =
      random.below(3) === 0 ? addField(sample, schemaFor(definitions, sample), random) : mutate(sample, random);
    if (result.mutant.apiVersion === sample.apiVersion && result.mutant.kind === sample.kind) return result;
  }
}
