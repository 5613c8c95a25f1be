import { EXAMPLES } from '../../examples';
import { groupBy } from '../../src/json/collections';
import { copy } from '../../src/json/values';
import { POD_SECURITY_LABEL, SHARD_MAP_KEY } from '../../src/kubernetes/labels';
import { exampleYaml, find, parse, podOf } from '../support/synth';
import { eventually, useCluster } from './harness/cluster';
import {
  applyStrictly,
  DEFAULT_STORAGE_CLASS,
  endpointsOf,
  installDefinitions,
  livePods,
  podUids,
  settle,
} from './harness/stand-ins';

// The tests of this file are the steps of one story, and run in order.
const cluster = useCluster({ controllers: true });
const yaml = Object.keys(EXAMPLES).map(exampleYaml).join('---\n');
const objects = parse(yaml);
const inNamespace = (namespace) => objects.filter(({ metadata }) => metadata.namespace === namespace);

test('each example is restricted, but for those that say why not', () => {
  const relaxed = objects.filter(
    ({ kind, metadata }) => kind === 'Namespace' && metadata.labels?.[POD_SECURITY_LABEL] !== 'restricted',
  );
  expect(relaxed.map(({ metadata }) => metadata.name).sort()).toEqual([
    'discovery',
    'node-agents',
    'policies',
    'primary-and-replicas',
    'stateful-set',
    'volumes',
  ]);
});

test('all apply with strict validation and no warning, and become ready', async () => {
  await installDefinitions(cluster);
  cluster.kubectl(['apply', '-f', '-'], [DEFAULT_STORAGE_CLASS]);
  const running = objects.map((object) =>
    object.spec?.paused ? { ...object, spec: { ...object.spec, paused: false } } : object,
  );
  applyStrictly(cluster, running);
  const workloads = await settle(cluster);
  applyStrictly(cluster, yaml);

  const wanted = objects.filter(({ kind }) => ['Deployment', 'StatefulSet', 'DaemonSet'].includes(kind));
  expect(workloads.filter(({ kind }) => kind !== 'Job')).toHaveLength(wanted.length);
  expect(cluster.get('jobs', '-n', 'batch', '-l', 'app.kubernetes.io/name=six-runs')[0].status.succeeded).toBe(6);
});

test('a scheduled task makes a Job that completes', async () => {
  for (const { metadata } of objects.filter(({ kind }) => kind === 'CronJob')) {
    cluster.kubectl([
      'create',
      'job',
      `${metadata.name}-now`,
      `--from=cronjob/${metadata.name}`,
      '-n',
      metadata.namespace,
    ]);
    cluster.kubectl([
      'wait',
      '--for=condition=Complete',
      `job/${metadata.name}-now`,
      '-n',
      metadata.namespace,
      '--timeout=90s',
    ]);
  }
  expect(cluster.get('job', 'nightly-now', '-n', 'scheduled').status.succeeded).toBe(2);
});

test('every Service has ready endpoints on each of its ports', () =>
  eventually(() => {
    const slices = groupBy(
      cluster.get('endpointslices', '-A'),
      ({ metadata }) => `${metadata.namespace}/${metadata.labels['kubernetes.io/service-name']}`,
    );
    for (const { metadata, spec } of objects.filter(({ kind, spec }) => kind === 'Service' && spec.selector)) {
      const [{ endpoints, ports }] = slices.get(`${metadata.namespace}/${metadata.name}`);
      expect([metadata.name, endpoints.some(({ conditions }) => conditions.ready), ports.length]).toEqual([
        metadata.name,
        true,
        spec.ports.length,
      ]);
    }
  }));

test("each pod's DNS name in a shard map has its endpoint", () => {
  const maps = objects.flatMap(({ data }) => (data?.[SHARD_MAP_KEY] ? [JSON.parse(data[SHARD_MAP_KEY])] : []));
  const hosts = maps.flatMap(({ shards }) => shards.flatMap(({ pods }) => pods));
  expect(hosts).toContain('sessions-s1-1.sessions.sharded-store.svc.cluster.local');
  for (const host of hosts) {
    const [pod, service, namespace] = host.split('.');
    expect(endpointsOf(cluster, namespace, service).map(({ hostname }) => hostname)).toContain(pod);
  }
  expect(endpointsOf(cluster, 'primary-and-replicas', 'mysql-read')).toHaveLength(3);
});

test('agents run on the nodes that they choose', () => {
  const nodesOf = (name) =>
    livePods(cluster, '-n', 'node-agents', '-l', `app.kubernetes.io/name=${name}`)
      .map(({ spec }) => spec.nodeName)
      .sort();
  expect(nodesOf('log-collector')).toEqual(['node-1', 'node-2']);
  expect(nodesOf('monitor')).toEqual(['control', 'node-1', 'node-2', 'node-3']);
});

test('claims bind to the static volumes that fit, beside a default class', () => {
  const bound = cluster.get('pvc', '-n', 'static-nfs').map(({ spec }) => spec.volumeName);
  expect(bound.sort()).toEqual(['v2', 'v3', 'v4'].map((name) => `static-nfs.disks.exports-${name}`));
  expect(cluster.get('pvc', 'nfs-root', '-n', 'dynamic-nfs').spec.volumeName).toBe('dynamic-nfs.nfs-root');
});

test.each([
  ['permissions:inventory', 'list pods -n permissions', 'yes'],
  ['permissions:inventory', 'get configmap/settings -n permissions', 'yes'],
  ['permissions:inventory', 'list nodes -A', 'yes'],
  ['permissions:inventory', 'list pods -n batch', 'no'],
  ['permissions:inventory', 'delete pods -n permissions', 'no'],
  ['permissions:inventory', 'get configmap/other -n permissions', 'no'],
  ['permissions:inventory', 'get secrets -n permissions', 'no'],
  ['permissions:inventory', 'get nodes -A', 'no'],
  ['dynamic-nfs:nfs', 'create persistentvolumes -A', 'yes'],
  ['dynamic-nfs:nfs', 'update persistentvolumeclaims -n batch', 'yes'],
  ['dynamic-nfs:nfs', 'watch storageclasses -A', 'yes'],
  ['dynamic-nfs:nfs', 'create events -n batch', 'yes'],
  ['dynamic-nfs:nfs', 'update endpoints -n dynamic-nfs', 'yes'],
  ['dynamic-nfs:nfs', 'update endpoints -n batch', 'no'],
  ['dynamic-nfs:nfs', 'delete persistentvolumeclaims -n batch', 'no'],
  ['web-app:web', 'list pods -n web-app', 'no'],
])('can %s %s? %s', (account, question, answer) => {
  const { stdout } = cluster.tryKubectl([
    'auth',
    'can-i',
    ...question.split(' '),
    `--as=system:serviceaccount:${account}`,
  ]);
  expect(stdout.trim()).toBe(answer);
});

test('a node drains, and kubectl diff is then empty', async () => {
  // Replacement pods become ready by themselves, so the budgets let one go after another.
  cluster.kubectl(['drain', 'node-1', '--ignore-daemonsets', '--delete-emptydir-data', '--timeout=200s']);
  const left = livePods(cluster, '-A', '--field-selector=spec.nodeName=node-1');
  expect([...new Set(left.map(({ metadata }) => metadata.ownerReferences[0].kind))]).toEqual(['DaemonSet']);
  cluster.kubectl(['uncordon', 'node-1']);
  await settle(cluster);

  const lasting = objects.filter(({ kind, spec }) => kind !== 'Job' || spec.ttlSecondsAfterFinished === undefined);
  expect(cluster.tryKubectl(['diff', '-f', '-'], lasting)).toMatchObject({ status: 0, stdout: '' });
});

test('paused and partitioned workloads hold', async () => {
  const changed = [
    find(inNamespace('rollouts'), 'Deployment', 'paused'),
    find(inNamespace('sharded-store'), 'StatefulSet', 'customers'),
  ].map(copy);
  for (const object of changed) podOf(object).containers[0].image = 'next:2';
  const paused = ['-n', 'rollouts', '-l', 'app.kubernetes.io/name=paused'];
  const before = podUids(cluster, ...paused);
  applyStrictly(cluster, changed);
  await settle(cluster);

  expect(podUids(cluster, ...paused)).toEqual(before);
  const customers = livePods(cluster, '-n', 'sharded-store', '-l', 'app.kubernetes.io/name=customers');
  expect(customers.map(({ spec }) => spec.containers[0].image)).toEqual(['redis:7.4', 'redis:7.4', 'next:2']);
});

test('kubectl rollout undo goes back, and the Deployment owns its ReplicaSets', async () => {
  const next = copy(find(inNamespace('rollouts'), 'Deployment', 'one-by-one'));
  podOf(next).containers[0].image = 'next:2';
  next.metadata.annotations['kubernetes.io/change-cause'] = 'the next one';
  applyStrictly(cluster, [next]);
  await settle(cluster, '-n', 'rollouts');
  expect(cluster.kubectl(['rollout', 'history', 'deployment/one-by-one', '-n', 'rollouts'])).toMatch(
    /nginx 1.27\n.*the next one/,
  );

  cluster.kubectl(['rollout', 'undo', 'deployment/one-by-one', '-n', 'rollouts']);
  await settle(cluster, '-n', 'rollouts');
  const own = ['-n', 'rollouts', '-l', 'app.kubernetes.io/name=one-by-one'];
  expect(livePods(cluster, ...own).map(({ spec }) => spec.containers[0].image)).toEqual(
    Array(3).fill('nginxinc/nginx-unprivileged:1.27'),
  );
  expect(cluster.get('replicasets', ...own).map(({ metadata }) => metadata.ownerReferences[0].name)).toEqual([
    'one-by-one',
    'one-by-one',
  ]);
});
