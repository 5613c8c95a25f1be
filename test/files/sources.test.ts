import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { readManifests } from '../../src/files/read';
import { fileWith, folderWith } from '../support/folders';

const APP = 'apiVersion: v1\nkind: ConfigMap\nmetadata:\n  name: a\n';
const CHART = 'apiVersion: v2\nname: web\nversion: 0.1.0\n';
const SOPS = 'sops:\n  mac: ENC[AES256_GCM,data:x]\n  version: 3.8.1\n';

test.each([
  ['patches', { 'kustomization.yaml': 'resources: [a.yaml]\npatches: [{path: b.yaml}]', 'a.yaml': APP, 'b.yaml': APP }],
  ['a namespace', { 'kustomization.yml': 'resources: [a.yaml]\nnamespace: shop', 'a.yaml': APP }],
  ['a base elsewhere', { Kustomization: 'resources: [../base]' }],
  ['a remote base', { 'kustomization.yaml': 'resources: [example.com/base]' }],
])('a kustomization with %s must be built first', (_, files) => {
  expect(readManifests([folderWith(files)])).toMatchObject({
    entries: [],
    errors: [expect.stringContaining('Run kubectl kustomize /')],
  });
});

test('a kustomization that only lists its files, or that is excluded, leaves them to be read', () => {
  const plain = folderWith({ 'kustomization.yaml': 'resources: [a.yaml]', 'a.yaml': APP });
  const other = folderWith({ 'kustomization.yaml': 'namespace: shop', 'a.yaml': APP });
  expect(readManifests([plain])).toMatchObject({ entries: [{}], errors: [] });
  expect(readManifests([other], { exclude: ['kustomization.yaml'] })).toMatchObject({ entries: [{}], errors: [] });
});

describe('of a folder whose kustomization only lists files', () => {
  const named = (name) => APP.replace('name: a', `name: ${name}`);
  const files = {
    'kustomization.yaml': 'resources:\n- b.txt\n- ./deep/a.yaml\n- inner\n# - unused.yaml',
    'b.txt': named('b'),
    'unused.yaml': named('unused'),
    'deep/a.yaml': APP,
    'deep/patch.yaml': named('patch'),
    'inner/kustomization.yaml': 'resources: []',
    'inner/c.yaml': named('c'),
  };
  const namesIn = ({ entries }) => entries.map(({ object }) => object.metadata.name);

  test('just those are read, in their order', () => {
    const result = readManifests([folderWith(files)]);
    const note = expect.stringContaining('only what its kustomization lists is read');
    expect([namesIn(result), result.notes, result.errors]).toEqual([['b', 'a'], [note, note], []]);
  });

  test.each([
    ['deep', ['b']],
    ['b.txt', ['a']],
    ['kustomization.yaml', ['a', 'patch', 'c', 'unused']],
  ])('excluding %s leaves %j', (glob, names) => {
    expect(namesIn(readManifests([folderWith(files)], { exclude: [glob] }))).toEqual(names);
  });
});

test.each([
  ['kustomization.yaml', { 'kustomization.yaml': 'patches: [{path: a.yaml}]' }, 'Run kubectl kustomize /'],
  ['Chart.yaml', { 'Chart.yaml': CHART, 'templates/a.yaml': '{{ .Values.a }}' }, 'Run helm template /'],
])('naming its %s is as naming the folder', (name, files, command) => {
  expect(readManifests([join(folderWith(files), name)]).errors).toEqual([expect.stringContaining(command)]);
});

test('a kustomization that is named beside the files that it lists adds none twice', () => {
  const folder = folderWith({ 'kustomization.yaml': 'resources: [a.yaml, z.yaml]', 'a.yaml': APP, 'z.yaml': APP });
  const paths = ['a.yaml', 'kustomization.yaml', 'z.yaml'].map((name) => join(folder, name));
  expect(readManifests(paths)).toMatchObject({ entries: [{}, {}], errors: [] });
});

test("Flux's Kustomization is an object, whatever its file is named", () => {
  const object = 'apiVersion: kustomize.toolkit.fluxcd.io/v1\nkind: Kustomization\nmetadata: {name: a}\nspec: {}';
  expect(readManifests([folderWith({ 'kustomization.yaml': object })])).toMatchObject({ entries: [{}], errors: [] });
});

test('a packaged chart is no text in a wrong encoding', () => {
  const { errors } = readManifests([fileWith(gzipSync(CHART), 'web-0.1.0.tgz')]);
  expect(errors).toEqual([expect.stringMatching(/it is compressed.*helm template/)]);
});

test('a chart that only gathers other charts must be rendered too', () => {
  const folder = folderWith({ 'Chart.yaml': `${CHART}dependencies: [{name: db}]`, 'crds/a.yaml': APP });
  expect(readManifests([folder]).errors).toEqual([expect.stringContaining('Run helm template --dependency-update /')]);
});

test('a chart gets one message, with its folder quoted for the shell, unless it has nothing to render', () => {
  const template = APP.replace('name: a', 'name: {{ .Release.Name }}');
  const files = { "it's/Chart.yaml": CHART, "it's/templates/a.yaml": template, "it's/templates/b.yaml": template };
  expect(readManifests([folderWith(files)]).errors).toEqual([expect.stringMatching(/helm template '.*it'\\''s' and/)]);
  expect(readManifests([folderWith({ 'Chart.yaml': CHART, 'templates/a.yaml': APP })])).toMatchObject({
    entries: [{}],
    errors: [],
  });
});

test.each([
  ['a value from a template', APP.replace('name: a', 'name: {{ .Release.Name }}-web'), ':4: this is a template'],
  ['a condition', `{{- if .Values.on -}}\n${APP}{{- end }}\n`, ':1: this is a template'],
  ['an include', `${APP}  labels:\n    {{- include "labels" . | nindent 4 }}\n`, ':6: this is a template'],
  ["Helm's lines on a pull", `Pulled: example.com/web:1\nDigest: sha256:ab\n---\n${APP}`, 'before the first ---'],
  ["Helm's warning", `WARNING: The file is readable. Location: /a\n---\n${APP}`, 'before the first ---'],
  ['a dry run', `NAME: web\nHOOKS:\nMANIFEST:\n---\n${APP}\nNOTES:\n1. Run this:\n  a\n`, 'helm template in place of'],
  ['encrypted values', `${APP}data:\n  a: ENC[AES256_GCM,data:x]\n${SOPS}`, 'Run sops --decrypt'],
  ['all encrypted', `apiVersion: ENC[a]\nkind: ENC[b]\n${SOPS}`, 'Run sops --decrypt'],
])('a file with %s gets one message', (_, content, message) => {
  expect(readManifests([fileWith(content)])).toMatchObject({ entries: [], errors: [expect.stringContaining(message)] });
});

test('braces in text, and a SopsSecret, are read', () => {
  const content = `${APP}data:\n  a: |\n    {{ .Labels }}\n---\n${APP.replace('ConfigMap', 'SopsSecret')}${SOPS}`;
  expect(readManifests([fileWith(content)])).toMatchObject({ entries: [{}, {}], errors: [] });
});
