import { checkManifests, skipFault } from '../../src/checks/engine';
import { printable } from '../../src/checks/format';
import * as o from '../support/objects';
import { findingsOf, indexOf } from '../support/synth';

test('a skipped rule gives no finding, and the others still do', () => {
  const index = indexOf([o.deployment('a', { image: 'app', name: 'A' })]);
  const rulesWithout = (...skip) => checkManifests(index, { skip }).map(({ rule }) => rule);
  expect([rulesWithout('floating-image-tag'), rulesWithout('invalid-container')]).toEqual([
    ['invalid-container'],
    ['floating-image-tag'],
  ]);
  expect([skipFault('missing-key'), skipFault('mising-key')]).toEqual([
    undefined,
    ['there is no rule "mising-key" to skip', 'Write "missing-key"'],
  ]);
});

test('an object in a version that is not served still clashes with its namesake', () => {
  const findings = findingsOf([o.deployment('a'), { ...o.deployment('a'), apiVersion: 'apps/v1beta1' }]);
  expect(findings.map(({ rule }) => rule)).toEqual(['api-not-served', 'duplicate-object']);
});

test("a Secret's value that slipped into a label or a key is in no finding", () => {
  const slipped = o.object('v1', 'Secret', 'a', { 'hunter2!': null }, { labels: { password: 'hunter3!' } });
  const findings = findingsOf([slipped]);
  expect(findings).toHaveLength(2);
  expect(JSON.stringify(findings)).not.toMatch(/hunter/);
});

test.each([
  ['a ##[error]b', 'a \\u0023#[error]b'],
  ['##vso[task.complete]', '\\u0023#vso[task.complete]'],
  ['  ::error::a', '  \\u003a:error::a'],
  ['fd00::1 ## a[0]', 'fd00::1 ## a[0]'],
])('%s is printed as no command to a CI runner', (text, printed) => expect(printable(text)).toBe(printed));
