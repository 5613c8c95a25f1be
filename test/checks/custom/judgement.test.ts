import { JsonPatch } from 'cdk8s';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { StatelessWebApp } from '../../../src';
import * as judgement from '../../../src/checks/custom/judgement';
import { updateFaults } from '../../../src/checks/custom/judgement';
import { storedForm } from '../../../src/checks/custom/stored';
import { uncheckedIn } from '../../../src/checks/custom/unchecked';
import { checkManifests } from '../../../src/checks/engine';
import { ManifestIndex } from '../../../src/model/manifest-index';
import {
  definition,
  LIMITED_DEFINITION,
  LIMITED_NUMBERS,
  widget,
  withFields,
  withRules,
} from '../../support/definitions';
import { mutate, seeded } from '../../support/mutations';
import * as o from '../../support/objects';
import { findingsOf, IMAGE, indexOf, parse, synth } from '../../support/synth';

const [gadgets, ...samples] = parse(readFileSync(join(__dirname, '../../fixtures/every-keyword.yaml'), 'utf8'));
const withExisting = (object, existing, minor = 37) =>
  ManifestIndex.of([{ object }], minor, { existing: [{ object: existing }] });
const gadget = (spec, minor?) => withExisting(widget(spec, 'Gadget'), gadgets, minor);

test('the samples pass', () => expect(findingsOf([gadgets, ...samples])).toEqual([]));

test('each object is judged once, though three rules report from the judgement', () => {
  const judged = jest.spyOn(judgement, 'creationFaults');
  findingsOf([gadgets, ...samples]);
  expect([samples.length > 1, judged.mock.calls.length]).toEqual([true, samples.length]);
  judged.mockRestore();
});

test.each([
  [{ mdoe: 'Fast' }, 'spec.mdoe', 'Write "mode".'],
  [{ depth: 1 }, 'spec.depth', 'Move it to spec.source.'],
  [{ settings: { other: 1, log: { levl: 'a' } } }, 'spec.settings.log.levl', 'Write "level".'],
  [{ ports: [{ numbr: 1 }] }, 'spec.ports[0].numbr', 'Write "number".'],
  [{ ports: [{}] }, 'spec.ports[0].number', 'Add it.'],
  [{ step: '5' }, 'spec.step', 'Remove the quotes.'],
  [{ class: 1 }, 'spec.class', 'Put it in quotes.'],
  [{ zones: ['a', null] }, 'spec.zones[1]', 'Give text.'],
  [{ mode: 'fast' }, 'spec.mode', 'Make it one of Fast, Safe, "".'],
  [{ 'max-replicas': 0 }, 'spec.max-replicas', 'Make it more than 0.'],
  [{ step: 7 }, 'spec.step', 'Make it a multiple of 5.'],
  [{ note: 'a1' }, 'spec.note', 'Make it match (?i)^[[:alpha:] ]*$.'],
  [{ formats: { date: '2031-02-29' } }, 'spec.formats.date', 'Make it a date such as 2030-01-31.'],
  [{ ports: [{ number: 1 }, { number: 1, protocol: 'TCP' }] }, 'spec.ports[1]', 'Remove or change one of them.'],
  [{ source: { git: 'a', image: 'b' } }, 'spec.source', 'Give only one of git, image.'],
  [{ template: { apiVersion: 'v1' } }, 'spec.template.kind', 'Add it.'],
  [
    { template: { ...o.configMap('a', {}), metadata: { labels: { a: '?' } } } },
    'spec.template.metadata.labels.a',
    'Make it at most 63',
  ],
  [{ replicas: -1 }, 'spec.replicas', '0 or more'],
  [{ replicas: 11 }, 'spec.replicas', 'self.replicas <= self.max__dash__replicas'],
  [{ timeout: '3 days' }, 'spec.timeout', 'the rule holds'],
  [{ revision: 100 }, 'spec.revision', 'the rule holds'],
])('%j gives one finding, with its remedy', (spec, path, fix) => {
  expect(checkManifests(gadget(spec))).toMatchObject([{ level: 'rejected', path, fix: expect.stringContaining(fix) }]);
});

test('the stored form has defaults, and neither nulls, unknown fields nor a status', () => {
  const spec = { mode: null, note: null, class: null, other: 1, weights: { a: null } };
  const index = withExisting({ ...widget(spec, 'Gadget'), status: { replicas: 1 } }, gadgets);
  expect(storedForm(index.resources[0], index)).toEqual(
    widget(
      { mode: 'Safe', note: null, weights: { a: 1 }, 'max-replicas': 10, source: { git: 'main', depth: 1 } },
      'Gadget',
    ),
  );
});

test.each([
  ['an immutable field changes', { class: 'a' }, { class: 'b' }, 37, ['transition']],
  ['a set changes its order', { zones: ['a', 'b'] }, { zones: ['b', 'a'] }, 37, []],
  [
    'an item with a key changes',
    { ports: [{ number: 1, name: 'a' }] },
    { ports: [{ number: 2 }, { number: 1, name: 'b' }] },
    37,
    ['transition'],
  ],
  ['an old fault stays', { step: 7 }, { step: 7, level: 1 }, 30, []],
  ['an old fault stays, before ratcheting', { step: 7 }, { step: 7, level: 1 }, 29, ['value']],
  ['an old fault changes', { step: 7 }, { step: 8 }, 37, ['value']],
])('an update in which %s', (_, before, after, minor, expected) => {
  const [old, index] = [gadget(before, minor), gadget(after, minor)];
  const faults = updateFaults(old.resources[0], index.resources[0], index);
  expect(faults.map(({ transition }) => (transition ? 'transition' : 'value'))).toEqual(expected);
});

test('a definition in the input hides the one that the cluster has', () => {
  const [loose, strict] = [{}, { maximum: 1 }].map((more) => ({
    object: definition(withFields({ size: { type: 'integer', ...more } })),
  }));
  expect(
    checkManifests(ManifestIndex.of([loose, { object: widget({ size: 2 }) }], 37, { existing: [strict] })),
  ).toEqual([]);
});

test('what cannot be judged is counted', () => {
  const newer = definition(withRules(withFields({ size: { type: 'integer' } }), 'self.size.isPrime()'));
  const index = indexOf([
    newer,
    widget({ size: 4 }),
    o.object('other.example/v1', 'Thing', 'a'),
    o.object('other.example/v1', 'Thing', 'b'),
  ]);
  expect(checkManifests(index)).toEqual([]);
  expect(uncheckedIn(index)).toEqual({
    withoutDefinition: 2,
    kindsWithoutDefinition: ['Thing.other.example'],
    unevaluatedRules: 1,
  });
});

test('a password is not shown', () => {
  const guarded = definition(withFields({ password: { type: 'string', minLength: 12 } }));
  const findings = checkManifests(withExisting(widget({ password: 'hunter2' }), guarded));
  expect(findings.map(({ message }) => message)).toEqual(['password cannot have this value.']);
});

test('fields named like those of every JavaScript object are plain fields', () => {
  const spec = JSON.parse('{"constructor": 1, "__proto__": 2, "weights": {"__proto__": 101}}');
  expect(checkManifests(gadget(spec)).map(({ path }) => path)).toEqual([
    'spec.constructor',
    'spec.__proto__',
    'spec.weights',
  ]);
});

test('no slip in a definition or a resource makes the checks throw', () => {
  const random = seeded(1);
  for (let i = 0; i < 100; i++) {
    const objects = [mutate(gadgets, random).mutant, ...samples.map((sample) => mutate(sample, random).mutant)];
    expect(() => findingsOf(objects)).not.toThrow();
  }
});

test.each(Object.entries(LIMITED_NUMBERS))("a limit must fit its number's width: %s", (name, [, isTaken]) => {
  const findings = checkManifests(withExisting(widget({ [name]: 4 }), LIMITED_DEFINITION));
  expect(findings.map(({ message }) => message)).toEqual(isTaken ? [] : [expect.stringContaining('can have no value')]);
});

describe('with no definition given', () => {
  const route = (httpRoute, ...patches) =>
    synth((chart) => {
      const web = new StatelessWebApp(chart, 'web', {
        image: IMAGE,
        port: 8080,
        httpRoute: { gateway: 'public', ...httpRoute },
      });
      web.httpRoute.addJsonPatch(...patches);
    });
  const levels = (rule) =>
    findingsOf([o.object('gateway.networking.k8s.io/v1', 'HTTPRoute', 'a', { spec: { rules: [rule] } })])
      .filter((finding) => /custom|definition/.test(finding.rule))
      .map(({ level }) => level);

  test.each([
    ['/spec/hostnames', ['Shop.example.com']],
    ['/spec/rules/0/matches', [{ path: { value: '/a//b' } }]],
  ])('synth stops for a route with a bad %s', (path, value) =>
    expect(() => route({}, JsonPatch.add(path, value))).toThrow('1 finding stops synth'),
  );

  test('a field that we do not know may be newer, and so may a choice that comes with it', () => {
    expect(levels({ retry: { attempts: 2 } })).toEqual(['risky']);
    expect(levels({ filters: [{ type: 'ExternalAuth', externalAuth: {} }] })).toEqual(['risky', 'risky']);
    expect(levels({ filters: [{ type: 'UrlRewrite', urlRewrite: {} }] })).toEqual(['rejected']);
  });

  test.each(['HTTPRoute', 'GRPCRoute'])('the parents of a %s may differ by port in the other channel', (kind) => {
    const levelsWith = (...parentRefs) =>
      findingsOf([o.object('gateway.networking.k8s.io/v1', kind, 'a', { spec: { parentRefs } })])
        .filter(({ rule }) => rule === 'definition-rule-fails')
        .map(({ level }) => level);
    expect(levelsWith({ name: 'a', port: 80 }, { name: 'a', port: 81 })).toEqual(['risky']);
    expect(levelsWith({ name: 'a' }, { name: 'a' })).toEqual(['rejected']);
  });

  test.each([
    ['keda.sh/v1alpha1', 'ScaledObject', { scaleTargetRef: { name: 'a' }, triggers: {} }],
    ['monitoring.coreos.com/v1', 'ServiceMonitor', { selector: {}, endpoints: [{ interval: 'often' }] }],
    ['gateway.networking.k8s.io/v1', 'GRPCRoute', { hostnames: ['a:80'] }],
  ])('%s %s is checked', (apiVersion, kind, spec) => {
    expect(findingsOf([o.object(apiVersion, kind, 'a', { spec })]).map(({ rule }) => rule)).toContain(
      'invalid-custom-value',
    );
  });
});
