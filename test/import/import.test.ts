import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { EXAMPLES } from '../../examples';
import { meaningOf } from '../../src/import/subject';
import { keyOf } from '../../src/kubernetes/resource';
import { AWKWARD } from '../support/awkward-text';
import { applications, corpusObjects } from '../support/corpus';
import { mutate, seeded } from '../support/mutations';
import * as o from '../support/objects';
import { compileErrors, importObjects, runProgram } from '../support/programs';
import { exampleYaml, indexOf, parse } from '../support/synth';
import { describeWithData, testData } from '../support/test-data';

const meanings = (objects) =>
  JSON.parse(
    JSON.stringify(
      Object.fromEntries(indexOf(objects).resources.map((resource) => [keyOf(resource), meaningOf(resource)])),
    ),
  );
const programs = {};
const seldomUsed = parse(readFileSync(join(__dirname, '../fixtures/seldom-used.yaml'), 'utf8'));

/** Imports, runs the program, and expects the same objects. The last test compiles all such programs. */
function roundTrip(objects, env = {}) {
  const { plan, program } = importObjects(objects);
  programs[`imported-${Object.keys(programs).length}`] = program;
  const synthesised = runProgram(program, env);
  expect([plan.losses, synthesised.length]).toEqual([[], objects.length]);
  expect(meanings(synthesised)).toEqual(meanings(objects));
  return { program, statements: plan.charts.flatMap(({ outcomes }) => outcomes.map(({ statement }) => statement)) };
}

const needsOverride = ({ props, targets }) =>
  /Overrides":/.test(JSON.stringify(props)) || targets.some(({ patches }) => patches.length > 0);

test('a Deployment and all that belongs to it become one short construct', () => {
  const container = {
    ports: [{ containerPort: 8080, protocol: 'TCP' }],
    imagePullPolicy: 'IfNotPresent',
    resources: { requests: { cpu: 0.5 } },
  };
  const objects = [
    o.namespace('shop'),
    ...[
      o.deployment('web', container, { serviceAccountName: 'web', dnsPolicy: 'ClusterFirst' }),
      o.service('web', { type: 'ClusterIP', ports: [{ port: 80, targetPort: 8080 }] }),
      o.autoscaler('web'),
      o.ingress('web', 'web', { number: 80 }),
      o.object('v1', 'ServiceAccount', 'web'),
      o.object('policy/v1', 'PodDisruptionBudget', 'web', {
        spec: { minAvailable: 1, selector: { matchLabels: { app: 'web' } } },
      }),
    ].map((object) => o.inNamespace('shop', object)),
  ];
  expect(roundTrip(objects).program)
    .toBe(`import { StatelessWebApp, WorkloadApp, WorkloadChart } from 'cdk8s-workloads';

// With the defaults off, the output is what was imported.
const app = new WorkloadApp({ defaults: false });

const chart = new WorkloadChart(app, 'shop', { namespace: 'shop' });

new StatelessWebApp(chart, 'web', {
  image: 'app:1',
  containerName: 'main',
  port: 8080,
  resources: { cpu: { request: '500m' } },
  selector: { app: 'web' },
  service: { port: 80 },
  ingress: { host: 'a.example.com' },
  autoscaling: { maxReplicas: 5 },
  disruptionBudget: { minAvailable: 1 },
  ownServiceAccount: {},
});

app.synth();
`);
});

test.each(Object.keys(EXAMPLES))('the example %s round-trips, with every workload a construct', (name) => {
  const { statements } = roundTrip(parse(exampleYaml(name)), {
    SECRET_DB_LOGIN_PASSWORD: 'postgres',
    SECRET_LOGIN_USER: 'demo',
  });
  expect(statements.filter(({ targets }) => targets[0].resource.pods && !targets[0].accessor)).toEqual([]);
});

const SELDOM_SECRETS = {
  SECRET_REGISTRY_DOCKERCONFIGJSON: '{"auths":{}}',
  SECRET_CERTIFICATE_TLS_CRT: 'made-up',
  SECRET_CERTIFICATE_TLS_KEY: 'made-up',
};

test('what no prop covers becomes an override or a patch, and the target rises to what the objects need', () => {
  const replicaSet = seldomUsed.find(({ kind }) => kind === 'ReplicaSet');
  const { program } = roundTrip([...seldomUsed, { ...replicaSet, kind: 'Deployment' }], SELDOM_SECRETS);
  for (const text of [
    'podOverrides: {',
    'containerOverrides: {',
    "JsonPatch.add('/spec/ordinals'",
    'new k8s.KubeNetworkPolicy(',
    "kubernetesVersion: '1.37'",
  ])
    expect(program).toContain(text);
});

test('objects with slips in them still round-trip, under waivers', () => {
  const random = seeded(1);
  const pool = [...seldomUsed, ...parse(exampleYaml('web-app')), ...parse(exampleYaml('exposure'))].filter(
    ({ kind }) => kind !== 'Secret' && kind !== 'Namespace',
  );
  for (let round = 0; round < 12; round++) {
    // One that has lost its type or its name is another matter, below.
    const keepsIdentity = (mutant, object) =>
      ['apiVersion', 'kind'].every((field) => mutant[field] === object[field]) &&
      ['name', 'namespace'].every((field) => mutant.metadata?.[field] === object.metadata[field]);
    const mutants = pool
      .map((object) => [mutate(object, random).mutant, object])
      .map(([mutant, object]) => (keepsIdentity(mutant, object) && random.below(3) === 0 ? mutant : object));
    expect(roundTrip(mutants).program).toMatch(/Checks\.waive\(\s*\w+,\s*'[\w-]+',\s*['"]As imported: /);
  }
});

test('an object that cdk8s cannot hold is reported', () => {
  expect(importObjects([{ kind: 'ConfigMap', metadata: { name: 'a' } }]).plan.losses).toEqual([
    expect.stringContaining('ConfigMap a (in.yaml) is left out'),
  ]);
});

test('so is one that only its kind keeps from being told apart from a Secret', () => {
  expect(importObjects([{ apiVersion: 'notes/v2', kind: 'feature', area: 'a' }]).plan.losses).toEqual([
    expect.stringContaining('feature (in.yaml) is left out: its kind is missing or malformed'),
  ]);
});

test('a removed API, a generated name and a custom resource are kept as they are', () => {
  const custom = o.object('example.com/v1', 'Sample', 'a', {
    spec: { off: false, none: [], nested: [{ constructor: { prototype: 1 } }] },
  });
  const { program } = roundTrip([
    { ...o.cronJob('@daily'), apiVersion: 'batch/v1beta1' },
    { ...o.job('a'), metadata: { generateName: 'a-' } },
    custom,
  ]);
  expect(program).toMatch(/Checks\.waive\(\s*cronCronJob,\s*'api-not-served'/);
});

test('a custom resource keeps its nulls, but for those that mean nothing', () => {
  const values = { probe: { httpGet: null }, 'a/b': [{ c: null }, null], odd: { constructor: { d: null } } };
  const release = (spec) => o.object('example.com/v1', 'Release', 'a', { spec });
  const { program } = roundTrip([{ ...release({ values, template: { creationTimestamp: null } }), status: null }]);
  expect(runProgram(program)).toEqual([release({ values, template: {} })]);
});

test('a StatefulSet that also lists its claim as a volume is still a store', () => {
  const set = o.statefulSet('db', o.claimTemplates('1Gi'), { volumeMounts: [{ name: 'data', mountPath: '/data' }] });
  set.spec.template.spec.volumes = [
    { name: 'data', persistentVolumeClaim: { claimName: 'data' } },
    { name: 'tmp', emptyDir: {} },
  ];
  expect(roundTrip([set]).program).toContain('new ShardedStatefulStore(');
});

test('any text stays text', () => {
  const texts = [...AWKWARD, '`${process.exit(1)}`\n*/ \\`\n', "'); throw 1; //", 'a \n\tb\t\n'];
  const data = JSON.parse('{"__proto__": "a", "constructor": "b", "toString": "c"}');
  const env = [
    ...texts.map((value, i) => ({ name: `V${i}`, value })),
    { name: '__proto__', value: 'a' },
    { name: "it's", value: 'b' },
  ];
  const unusual = ['class', 'app', 'chart', 'secret', 'k8s', '1a', 'default'].map((name) =>
    o.inNamespace(name, o.deployment(name, { image: 'App' })),
  );
  const { statements } = roundTrip([o.configMap('a', data), o.deployment('a', { env, args: texts }), ...unusual]);
  expect(
    statements.filter(({ className }) => className === 'BackgroundWorker').filter((one) => !needsOverride(one)),
  ).toHaveLength(8);
});

test('multi-line text stays readable', () => {
  expect(roundTrip([o.configMap('a', { 'a.conf': 'one\n  two\n' })]).program).toContain("'a.conf': `one\n  two\n`");
});

test("a Secret's values are read from the environment, and a missing one is named", () => {
  const secret = o.secret(
    'login',
    { user: 'hunter1', empty: '' },
    { data: { 'pass.word': 'aHVudGVyMg==', key: '/wA=' } },
  );
  const env = { SECRET_LOGIN_USER: 'hunter1', SECRET_LOGIN_PASS_WORD: 'hunter2', SECRET_LOGIN_KEY_BASE64: '/wA=' };
  const { program } = roundTrip([secret], env);
  expect(program).not.toMatch(/hunter|aHVudGVy|\/wA=/);
  expect(() => runProgram(program, { ...env, SECRET_LOGIN_USER: undefined })).toThrow('SECRET_LOGIN_USER is not set');
});

test.each([
  ['a misspelt field', { stringdata: { a: 'hunter2' } }],
  ['a number', { stringData: { a: 20242024 } }],
  ['a misspelt kind', { kind: 'secret', stringData: { a: 'hunter2' } }],
  ['a key named __proto__', { stringData: JSON.parse('{"__proto__": "hunter2"}') }],
  [
    'a recorded apply',
    {
      stringData: { a: 'hunter2' },
      metadata: { name: 'a', annotations: { 'kubectl.kubernetes.io/last-applied-configuration': 'hunter2' } },
    },
  ],
])('nor do they show in a Secret with %s', (_, fields) => {
  const { program, plan } = importObjects([{ ...o.secret('a', undefined), ...fields }]);
  expect([program, ...plan.losses, ...plan.notes].join()).not.toMatch(/hunter2|aHVudGVy|20242024/);
  expect(plan.variables.size).toBe(1);
});

describeWithData('public applications', () => {
  const countLines = (text) => text.split('\n').filter((line) => !/^\s*(#|\/\/|$)/.test(line)).length;
  const yamlOf = (name) =>
    readdirSync(testData('corpus', name))
      .map((file) => readFileSync(testData('corpus', name, file), 'utf8'))
      .join('\n');

  test('round-trip, mostly as constructs with no override, in fewer lines', () => {
    const results = applications().map((name) => ({ name, ...roundTrip(corpusObjects(name)) }));
    const workloads = results
      .flatMap(({ statements }) => statements)
      .filter(({ targets }) => /^(Deployment|\w+Set|(Cron)?Job)$/.test(targets[0].resource.kind));
    const lifted = workloads.filter(({ targets }) => targets[0].accessor);
    const plain = lifted.filter((one) => !needsOverride(one));
    const ratios = results
      .map(({ name, program }) => countLines(program) / countLines(yamlOf(name)))
      .sort((a, b) => a - b);
    const median = ratios[Math.floor(ratios.length / 2)];
    process.stderr.write(
      `import: ${lifted.length} of ${workloads.length} workloads lifted, ${plain.length} with no override; median lines ${median.toFixed(2)}\n`,
    );
    expect(lifted.length / workloads.length).toBeGreaterThanOrEqual(0.95);
    expect(plain.length / lifted.length).toBeGreaterThanOrEqual(0.8);
    expect(median).toBeLessThanOrEqual(0.7);
  });
});

test('every program above compiles under strict', () => {
  expect(Object.keys(programs).length).toBeGreaterThan(30);
  expect(compileErrors(programs)).toEqual([]);
});
