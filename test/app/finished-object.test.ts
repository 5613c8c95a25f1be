import { ApiObject, App, Chart, JsonPatch, Lazy } from 'cdk8s';
import fc from 'fast-check';
import { FinishedObject } from '../../src/app/finished-object';

function rendered(spec, props = {}, prepare?) {
  const manifest = () => ({ spec, apiVersion: 'v1', kind: 'Thing', data: { b: 1, a: 2 }, metadata: { name: 'one' } });
  const chart = new Chart(new App(props), 'chart', { labels: { z: '1', a: '2' } });
  return [new FinishedObject(chart, 'ours', manifest(), []), new ApiObject(chart, 'theirs', manifest())].map(
    (object) => {
      prepare?.(object);
      return JSON.stringify(object.toJson());
    },
  );
}

test('any data renders as cdk8s renders it, in the same order', () => {
  const key = fc.stringMatching(/^[a-cA-C0-2.-]{0,3}$/);
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, undefined, 0, '', false, 'text'),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(key, tie('value'), { noNullPrototype: true, maxKeys: 4 }),
      fc.dictionary(key, fc.nat(), { noNullPrototype: true, minKeys: 14, maxKeys: 30 }),
      tie('value').map((inner) => Lazy.any({ produce: () => inner })),
    ),
  }));
  fc.assert(
    fc.property(value, (spec) => {
      const [ours, theirs] = rendered(spec);
      expect(ours).toBe(theirs);
    }),
    { seed: 1, numRuns: 300 },
  );
});

const shouting = { resolve: (context) => context.value === 'text' && context.replaceValue('wanted') };

test.each([
  ['a token', { a: { resolve: () => 'wanted' } }, {}, undefined],
  ['a resolver', { a: 'text' }, { resolvers: [shouting] }, undefined],
  ['a patch', { a: 'text' }, {}, (object) => object.addJsonPatch(JsonPatch.replace('/spec/a', 'wanted'))],
])('%s is heeded', (_, spec, props, prepare) => {
  const [ours, theirs] = rendered(spec, props, prepare);
  expect(ours).toBe(theirs);
  expect(JSON.parse(ours).spec).toEqual({ a: 'wanted' });
});

test('an instance that cannot be rendered is an error that names the construct', () => {
  expect(() => rendered({ a: new Date() })).toThrow(/chart\/ours.*Date/);
});
