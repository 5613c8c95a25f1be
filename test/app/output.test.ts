import { ApiObject, App, Chart, YamlOutputType } from 'cdk8s';
import { ConfigMap } from 'cdk8s-plus-27';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BackgroundWorker, Checks, EnvRef, WorkloadApp, WorkloadChart } from '../../src';
import { filesIn, folderWith } from '../support/folders';
import * as o from '../support/objects';
import { find, IMAGE, parse, synth } from '../support/synth';

const TYPES = Object.values(YamlOutputType).filter((type) => typeof type === 'number');
const add = (scope, object) => new ApiObject(scope, `${object.kind}-${object.metadata?.name}`, object);
const kindsIn = (files) => Object.values(files).flatMap((text) => parse(text).map(({ kind }) => kind));

function written(build, props = {}, AppClass = WorkloadApp) {
  const app = new AppClass({ outdir: folderWith(), ...props });
  build(app);
  app.synth();
  return filesIn(app.outdir);
}

describe.each(TYPES)('for output type %i', (yamlOutputType) => {
  const build = (app) => {
    add(new Chart(app, 'early', { namespace: 'shop' }), o.configMap('early', {}));
    const chart = new WorkloadChart(app, 'shop', { namespace: 'shop' });
    add(chart, o.object('v1', 'ServiceAccount', 'probe'));
    add(chart, o.object('v1', 'Pod', 'probe', { spec: { containers: [{ name: 'a', image: IMAGE }] } }));
  };

  test('a Namespace comes before all that is in it, whichever chart writes that, and a Pod after its account', () => {
    expect(kindsIn(written(build, { yamlOutputType }))).toEqual(['Namespace', 'ConfigMap', 'ServiceAccount', 'Pod']);
  });

  test('the files can be joined', () => {
    expect(parse(Object.values(written(build, { yamlOutputType })).join(''))).toHaveLength(4);
  });

  test('under --stdout there is one file, since cdk8s-cli prints all at once', () => {
    const outdir = mkdtempSync(join(tmpdir(), 'cdk8s-'));
    jest.replaceProperty(process, 'env', { ...process.env, CDK8S_OUTDIR: outdir });
    try {
      const files = written(build, { yamlOutputType, outdir: undefined });
      expect([Object.keys(files), kindsIn(files)[0]]).toEqual([['app.k8s.yaml'], 'Namespace']);
    } finally {
      jest.restoreAllMocks();
      rmSync(outdir, { recursive: true });
    }
  });
});

describe("a chart's own toJson", () => {
  class Filtered extends WorkloadChart {
    toJson() {
      const kept = super.toJson().filter(({ metadata }) => metadata.name !== 'Dev_Only');
      return [...kept, ...(this.node.tryGetContext('extra') ?? [])];
    }
  }
  const appWith = (AppClass, extra) => {
    const app = new AppClass();
    app.node.setContext('extra', extra);
    const chart = new Filtered(app, 'chart');
    const one = add(chart, o.configMap('one', {}));
    chart.node.addValidation({ validate: () => (one.metadata.addLabel('late', 'yes'), []) });
    return { app, chart };
  };

  test("and a validator's changes are written as a plain App writes them", () => {
    const [ours, plain] = [WorkloadApp, App].map((AppClass) =>
      parse(appWith(AppClass, [o.configMap('two', {})]).app.synthYaml()),
    );
    expect(ours).toEqual(plain);
    expect(ours.map(({ metadata }) => metadata)).toEqual([{ name: 'one', labels: { late: 'yes' } }, { name: 'two' }]);
  });

  test('decides what is checked', () => {
    const filtered = appWith(WorkloadApp, []);
    add(filtered.chart, o.configMap('Dev_Only', {}));
    expect(parse(filtered.app.synthYaml())).toHaveLength(1);

    const { app, chart } = appWith(WorkloadApp, [o.configMap('Bad_Name', {})]);
    expect(() => app.synthYaml()).toThrow('[chart] rejected invalid-metadata');
    Checks.waive(chart, 'invalid-metadata', 'A test.');
    expect(app.synthYaml()).toContain('invalid-metadata: A test.');
  });
});

test('a cdk8s-plus ConfigMap keeps its keys when all its values are empty', () => {
  const objects = synth((chart) => {
    const config = new ConfigMap(chart, 'config', { data: { SUFFIX: '' } });
    new BackgroundWorker(chart, 'worker', { image: IMAGE, env: { SUFFIX: EnvRef.configMap(config, 'SUFFIX') } });
  });
  expect(find(objects, 'ConfigMap').data).toEqual({ SUFFIX: '' });
});

test("a List's items are checked in its place", () => {
  const list = (name) => (chart) => add(chart, { apiVersion: 'v1', kind: 'List', items: [o.configMap(name, {})] });
  expect(find(synth(list('fine')), 'ConfigMap').metadata.name).toBe('fine');
  expect(() => synth(list('Bad_Name'))).toThrow(/1 finding stops[^]*invalid-metadata/);
});

test('a typed list gives its type to an item that has none, and not to one that has half', () => {
  const list = (head) => (chart) =>
    add(chart, { apiVersion: 'v1', kind: 'ConfigMapList', items: [{ ...head, metadata: { name: 'a' } }] });
  expect(find(synth(list({})), 'ConfigMap').metadata.name).toBe('a');
  expect(() => synth(list({ apiVersion: 'v1' }))).toThrow(/1 finding stops[^]*kind/);
});

describe('in a Helm chart', () => {
  const data = { alert: 'a {{ $labels.pod }}\n{{{ b }}}\n', '<no value>': '<no value>' };
  const build = (app) => add(new WorkloadChart(app, 'chart'), o.object('example.com/v1', 'Rule', 'a', { data }));
  const inChart = (props, AppClass?) => {
    const outdir = join(folderWith({ 'Chart.yaml': 'name: a' }), 'templates');
    return Object.values(written(build, { outdir, ...props }, AppClass))[0];
  };

  test('text that Helm would evaluate is escaped, and is the same to a YAML reader', () => {
    const text = inChart({});
    expect(text).not.toMatch(/\{\{|<no value>/);
    expect(parse(text)[0].data).toEqual(data);
  });

  test('unless the app asks for templates', () => {
    expect(inChart({ helmTemplates: true })).toContain('{{ $labels.pod }}');
  });

  test('a plain App says that it cannot do that, and only there', () => {
    written(build, {}, App);
    expect(console.warn).not.toHaveBeenCalledWith(expect.stringContaining('helm-template-text'));
    inChart({}, App);
    expect(console.warn).toHaveBeenCalledWith(expect.stringMatching(/risky helm-template-text[^]*Use WorkloadApp/));
  });
});
