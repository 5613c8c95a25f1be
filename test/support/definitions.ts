import { object } from './objects';

/** A definition of one version, `v1`, whose `spec` has this schema. */
export function definition(spec, { kind = 'Widget', scope = 'Namespaced', version = {} } = {}) {
  const plural = `${kind.toLowerCase()}s`;
  const schema = { openAPIV3Schema: { type: 'object', properties: { spec } } };
  return object('apiextensions.k8s.io/v1', 'CustomResourceDefinition', `${plural}.example.com`, {
    spec: {
      group: 'example.com',
      scope,
      names: { kind, plural },
      versions: [{ name: 'v1', served: true, storage: true, schema, ...version }],
    },
  });
}

export const widget = (spec, kind = 'Widget') => object('example.com/v1', kind, 'a', { spec });

export const withFields = (properties, more = {}) => ({ type: 'object', properties, ...more });
export const withRules = (schema, ...rules) => ({
  ...schema,
  'x-kubernetes-validations': rules.map((rule) => (typeof rule === 'string' ? { rule } : rule)),
});

/** Schemas of numbers, each with whether the newest server takes the value 4 there. */
export const LIMITED_NUMBERS = {
  widest: [{ type: 'integer', format: 'int32', minimum: -(2 ** 31), maximum: 2 ** 31 - 1 }, true],
  unsigned: [{ type: 'integer', format: 'int32', maximum: 2 ** 32 - 1 }, false],
  deep: [{ type: 'integer', format: 'int32', minimum: -(2 ** 31) - 1 }, false],
  wide: [{ type: 'integer', format: 'int64', maximum: 2 ** 62 }, true],
  rounded: [{ type: 'integer', format: 'int64', maximum: 2 ** 63 }, false],
  lowest: [{ type: 'integer', minimum: -(2 ** 63) }, false],
  fraction: [{ type: 'integer', minimum: 0.5 }, false],
  step: [{ type: 'integer', multipleOf: 2.5 }, false],
  unknownFormat: [{ type: 'integer', format: 'uint32', maximum: 2 ** 40 }, true],
  single: [{ type: 'number', format: 'float', maximum: 1e39 }, false],
  double: [{ type: 'number', minimum: 0.5, maximum: 1e15 }, true],
  either: [{ 'x-kubernetes-int-or-string': true, minimum: 0.5 }, true],
};

export const LIMITED_DEFINITION = definition(
  withFields(Object.fromEntries(Object.entries(LIMITED_NUMBERS).map(([name, [schema]]) => [name, schema]))),
);
