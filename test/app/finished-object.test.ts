import { ApiObject, App, Chart, JsonPatch, Lazy } from 'cdk8s';
import fc from 'fast-check';
import { FinishedObject } from '../../src/app/finished-object';
import { plainMetadata } from '../../src/app/plain-rendering';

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
      fc.dictionary(key, fc.nat(), { noNullPrototype: true, minKeys: 28, maxKeys: 40 }),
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

const lazy = (value) => Lazy.any({ produce: () => value });

test.each([
  ['nothing', () => undefined],
  [
    'labels and annotations',
    (meta) => [meta.addLabel('b', ''), meta.addAnnotation('z', '1'), meta.addAnnotation('a', '2')],
  ],
  ['a label with no value', (meta) => [meta.addLabel('a', undefined), meta.addAnnotation('a', null)]],
  ['a lazy annotation', (meta) => meta.addAnnotation('a', lazy(undefined))],
  ['a finalizer', (meta) => meta.addFinalizers('example.com/a')],
  ['an owner', (meta) => meta.addOwnerReference({ apiVersion: 'v1', kind: 'Pod', name: 'a', uid: '1' })],
  ['another field', (meta) => meta.add('generateName', 'a-')],
  ['a field that cdk8s overrules', (meta) => meta.add('labels', { c: '3' })],
  ['a namespace set by a cast', (meta) => (meta.namespace = 'other')],
  ['a lazy namespace', (meta) => (meta.namespace = lazy('other'))],
])('metadata with %s renders as cdk8s renders it', (_, change) => {
  const [ours, theirs] = rendered({}, {}, (object) => change(object.metadata));
  expect(ours).toBe(theirs);
});

test("the usual metadata takes the short way with this release of cdk8s's fields, and with no other", () => {
  const { metadata } = new ApiObject(new Chart(new App(), 'chart'), 'a', { apiVersion: 'v1', kind: 'Thing' });
  expect(plainMetadata(metadata)).toEqual(metadata.toJson());
  expect(plainMetadata(Object.assign(metadata, { newer: [] }))).toBeUndefined();
});
