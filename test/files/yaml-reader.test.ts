import fc from 'fast-check';
import { parse } from 'yaml';
import { parseManifests } from '../../src/files/read';
import { editedText, STYLES } from '../support/text-edits';

const HEAD = 'apiVersion: example.com/v1\nkind: Sample\nmetadata: {name: a}\n';
const read = (spec) => parseManifests('a.yaml', `${HEAD}spec: ${spec}\n`);

test('where kubectl follows the standard, we agree with a standard reader', () => {
  const text = HEAD + STYLES;
  expect(parseManifests('a.yaml', text).entries[0].object).toEqual(parse(text, { merge: true }));
});

test.each([
  ['{a: &n p, *n: x}', { a: 'p', p: 'x' }],
  ['"/a"# note', '/a'],
  ['[apply, -f, -]', ['apply', '-f', '-']],
  ['"it\\\'s"', "it's"],
  ['{a:b}', { 'a:b': null }],
  ['\n  a: one\n   two\n  b: 010', { a: 'one two', b: 8 }],
  ['\n  a: one\n\n   two\n  b: x:y', { a: 'one\ntwo', b: 'x:y' }],
  ['\n  - a: one\n # note\n  - b: on', [{ a: 'one' }, { b: true }]],
])('like kubectl, it reads %s', (spec, value) => {
  expect(read(spec).entries[0].object.spec).toEqual(value);
});

test.each([
  ['[&app.name a]', "an anchor's name"],
  ['a\n\ufeff---\nb: c', 'byte order mark'],
  ['"http:\\/\\/web"', 'escape'],
  ['"it\u00e2\u0080\u0099s"', 'control character'],
  ['{path: /healthz?full=1}', 'text with a ? needs quotes'],
  ['\n  -\ta', 'a tab'],
  ['\n  a: b\n\t\n  c: d', 'a tab'],
  ['|\n  \tx', 'a tab'],
  ['a\n---\n%YAML 1.2\n---', 'directive'],
])('like kubectl, it refuses %j', (spec, cause) => {
  expect(read(spec).errors).toEqual([expect.stringContaining(cause)]);
});

test('any edit gives objects whose fields have lines, or errors that have lines', () => {
  const json = JSON.stringify(parse(HEAD + STYLES, { merge: true }), undefined, 1);
  fc.assert(
    fc.property(editedText([HEAD + STYLES, json]), (text) => {
      const { entries, errors } = parseManifests('a.yaml', text);
      const lines = entries.flatMap(({ object, lineOf }) => Object.keys(object).map((key) => lineOf([key])));
      expect(lines.filter((line) => !(line >= 1 && line <= text.split('\n').length))).toEqual([]);
      expect(errors.filter((error) => !/^a\.yaml:\d+: /.test(error))).toEqual([]);
    }),
    { seed: 1, numRuns: 3000 },
  );
});
