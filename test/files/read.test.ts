import { symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { MAX_FILE_BYTES } from '../../src/files/files';
import { parseManifests, readManifests } from '../../src/files/read';
import { fileWith, folderWith } from '../support/folders';

const YAML = 'apiVersion: v1\nkind: ConfigMap\nmetadata:\n  name: a\ndata:\n  text: |\n    é\n    two\n';
const OBJECT = { apiVersion: 'v1', kind: 'ConfigMap', metadata: { name: 'a' }, data: { text: 'é\ntwo\n' } };
const utf16 = Buffer.from(`\ufeff${YAML}`, 'utf16le');
const objectsIn = (...paths) => readManifests(paths).entries.map(({ object }) => object);

test.each([
  ['CRLF', YAML.replaceAll('\n', '\r\n')],
  ['a byte order mark', `\ufeff${YAML}`],
  ['UTF-16, little end first', utf16],
  ['UTF-16, big end first', Buffer.from(utf16).swap16()],
  [
    'empty documents and comments, as helm template writes them',
    `---\n# Source: a.yaml\n\n--- # next\n${YAML}...\n---\nnull\n---`,
  ],
  ['JSON with tabs', JSON.stringify(OBJECT, undefined, '\t')],
  ['a List', JSON.stringify({ apiVersion: 'v1', kind: 'List', items: [OBJECT], metadata: {} })],
  [
    'a typed list',
    JSON.stringify({
      apiVersion: 'v1',
      kind: 'ConfigMapList',
      items: [{ ...OBJECT, apiVersion: undefined, kind: undefined }],
    }),
  ],
])('%s reads the same', (_, content) => {
  expect(readManifests([fileWith(content)])).toMatchObject({ entries: [{ object: OBJECT }], errors: [], notes: [] });
});

test.each([
  [{ kind: '' }, OBJECT],
  [{ kind: 'ConfigMap' }, { ...OBJECT, apiVersion: undefined }],
  [{ apiVersion: 'v1' }, { ...OBJECT, kind: undefined }],
])('as in kubectl, a typed list gives its type only to an item that has no half of one: %j', (head, expected) => {
  const items = [{ ...head, metadata: OBJECT.metadata, data: OBJECT.data }];
  expect(objectsIn(fileWith(JSON.stringify({ apiVersion: 'v1', kind: 'ConfigMapList', items })))).toEqual([expected]);
});

test('JSON objects may follow each other, or be parted by ---', () => {
  for (const separator of ['\n', '\n---\n'])
    expect(objectsIn(fileWith([1, 2].map(() => JSON.stringify(OBJECT)).join(separator)))).toEqual([OBJECT, OBJECT]);
});

test('scalars follow YAML 1.1, with anchors, merges and nulls, and __proto__ is a key like any other', () => {
  const [{ object }] = parseManifests(
    'a',
    `${YAML}spec: {a: &x {b: on, c: 0644, __proto__: 1}, d: {<<: *x, b: ~}}`,
  ).entries;
  expect(JSON.stringify(object.spec)).toBe(
    '{"a":{"b":true,"c":420,"__proto__":1},"d":{"b":null,"c":420,"__proto__":1}}',
  );
});

test('a field has its line, in later documents and lists', () => {
  const { entries } = parseManifests(
    'a',
    `${YAML}---\nkind: List\napiVersion: v1\nitems:\n- apiVersion: v1\n  a: [\n 1]\n  kind: Pod\n`,
  );
  expect([
    entries[0].lineOf(['data', 'text']),
    entries[0].lineOf(['metadata', 'absent']),
    entries[1].lineOf(['kind']),
  ]).toEqual([6, 3, 16]);
});

test('a folder is searched once, past links, tool files and hidden folders', () => {
  const folder = folderWith({
    'a.yml': YAML,
    'deep/b.JSON': JSON.stringify(OBJECT),
    'kustomization.yaml': 'apiVersion: kustomize.config.k8s.io/v1beta1\nkind: Kustomization\n',
    'values.yaml': 'kind: fast\nreplicas: 2\n',
    'Chart.yaml': 'apiVersion: v2\nname: a\n',
    'notes.txt': '{',
    '.github/a.yaml': '{',
  });
  symlinkSync(folder, join(folder, 'deep', 'loop'));
  const { entries, notes, errors } = readManifests([folder, join(folder, 'a.yml')]);
  expect([entries.length, notes.length, errors]).toEqual([2, 3, []]);
});

const bomb = Array.from({ length: 12 }, (_, i) => `a${i}: &a${i} [${Array(9).fill(i ? `*a${i - 1}` : 'x')}]`).join(
  '\n',
);
const tower = Array.from(
  { length: 5 },
  (_, i) => `a${i}: &a${i} ${'['.repeat(50)}${i ? `*a${i - 1}` : ''}${']'.repeat(50)}`,
).join('\n');

test.each([
  ['bad indentation', `${YAML}---\na: 1\n  b: 2\n`, ':11: invalid YAML: '],
  ['an unclosed quote', `${YAML}---\na: "1\nb: 2\nc: 3\n`, ':10: invalid YAML: a bracket or a quote is not closed'],
  ['a stray document', `${YAML}---\njust text\n`, ':10: this is no Kubernetes object'],
  ['too many aliases', `${YAML}---\n${bomb}`, 'aliases make over 99% of its values'],
  [
    'aliases of much text',
    `${YAML}---\na: &a ${'x'.repeat(100_000)}\nb: [${Array(60).fill('*a')}]`,
    'aliases expand to more than 5000000',
  ],
  ['a missing ---', `${YAML}---\n${YAML}${YAML}`, ':18: a second object starts here'],
  ['deep nesting', `${YAML}---\n${'['.repeat(100_000)}`, 'nests deeper than 200 levels'],
  ['deep nesting through aliases', `${YAML}---\n${tower}`, 'deeper than 200 levels'],
])('%s gives the file and the line, and the other documents are still read', (_, content, message) => {
  const file = fileWith(content);
  expect(readManifests([file])).toMatchObject({
    entries: [{ object: OBJECT }],
    errors: [expect.stringContaining(message)],
  });
  expect(readManifests([file]).errors[0].startsWith(`${file}:`)).toBe(true);
});

test('a missing, huge or wrongly encoded file is an error, and the other files are still read', () => {
  const huge = fileWith('');
  truncateSync(huge, MAX_FILE_BYTES + 1);
  const { entries, errors } = readManifests([
    'no-such-file',
    huge,
    fileWith(Buffer.from(YAML, 'latin1')),
    fileWith(YAML),
  ]);
  expect(entries).toHaveLength(1);
  expect(errors).toEqual(
    ['no such file', 'larger than 64 MiB', ':7: it is neither UTF-8 nor UTF-16'].map((text) =>
      expect.stringContaining(text),
    ),
  );
});

test.each(['*hunter2', '!hunter2! a', '"hunter2\\q"', 'hunter2: a: b', '|hunter2', '%hunter2'])(
  'the syntax error in %s does not quote it',
  (value) => {
    const { errors } = parseManifests('a', `apiVersion: v1\nkind: Secret\nstringData:\n  a: ${value}\n`);
    expect(errors.join()).not.toContain('hunter2');
  },
);

test.each([
  ['```yaml\napiVersion: v1\nkind: Namespace\nmetadata:\n  name: a\n```\n', 'begin with ```'],
  ['apiVersion:\u00a0v1\nkind: Namespace\nmetadata:\n  name: a\n', 'no-break space'],
])('a syntax error in pasted text names its cause (%#)', (text, cause) => {
  expect(parseManifests('a.yaml', text).errors[0]).toContain(cause);
});

test('a quote that spans thousands of unindented lines is read', () => {
  const [{ object }] = parseManifests('a', `${YAML}  a: '{\n${'"key": 1,\n'.repeat(5000)}}'`).entries;
  expect(object.data.a).toBe(`{ ${'"key": 1, '.repeat(5000)}}`);
});

test('what kubectl ignores after the end of a document gets a note', () => {
  expect(parseManifests('a', `${YAML}...\nimmutable: true\n`)).toMatchObject({
    entries: [{ object: OBJECT }],
    notes: [expect.stringContaining('a:10: kubectl ignores')],
  });
  expect(parseManifests('a', ` ${YAML}`).errors).toEqual([expect.stringContaining('a:2: invalid YAML')]);
});

describe('JSON', () => {
  const json = JSON.stringify({ ...OBJECT, immutable: true }, undefined, 2);

  test('a missing comma has its line, in a later object too', () => {
    const { errors } = parseManifests('a', `${json}\n${json.replace('"v1",', '"v1"')}`);
    expect(errors).toEqual([expect.stringContaining('a:14: invalid JSON')]);
  });

  test('a repeated key is recorded, and has its line', () => {
    const item = json.replace('true', 'true, "immutable": false').replace('two', '\\/\\ud83d\\ude00');
    const [entry] = parseManifests('a', `{"apiVersion": "v1", "kind": "List", "items": [\n${item}]}`).entries;
    expect([entry.repeatedKeys, entry.lineOf(['immutable'])]).toEqual([[['immutable']], 11]);
  });

  test('a bare list of objects is an error, and a tsconfig.json with comments is passed over', () => {
    const folder = folderWith({ 'all.json': `[${json}]`, 'tsconfig.json': '{\n  "a": {\n /* b: c */\n "d": 1 }}' });
    expect(readManifests([folder])).toEqual({
      entries: [],
      errors: [expect.stringContaining('all.json:1: kubectl takes no bare list')],
      notes: [expect.stringContaining('tsconfig.json: skipped')],
    });
  });
});

test('a link to itself hides no other file', () => {
  const folder = folderWith({ 'a.yaml': YAML });
  for (const name of ['me', 'me.yaml']) symlinkSync(name, join(folder, name));
  expect(readManifests([folder])).toMatchObject({
    entries: [{ object: OBJECT }],
    errors: [expect.stringContaining('me.yaml: it is a link that leads back to itself')],
  });
});

test.each([
  ['b.yaml', ['a', 'c']],
  ['tests', ['a']],
  ['tests/', ['a']],
  ['tests/*.yaml', ['a', 'c']],
  ['**/{b,c}.yaml', ['a']],
])('the glob %s leaves %j', (glob, left) => {
  const folder = folderWith({ 'a.yaml': YAML, 'tests/b.yaml': YAML, 'tests/deep/c.yaml': YAML });
  expect(readManifests([folder], { exclude: [glob] }).entries.map(({ file }) => file.at(-6))).toEqual(left);
});
