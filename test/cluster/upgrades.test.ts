import {
  BackgroundWorker,
  BatchJob,
  NodeAgent,
  ScheduledTask,
  ShardedStatefulStore,
  Sharding,
  StatelessWebApp,
} from '../../src';
import { IMAGE, synth } from '../support/synth';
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

const cluster = useCluster({ controllers: true });
const storage = { size: '1Gi', mountPath: '/data' };
beforeAll(() => cluster.kubectl(['apply', '-f', '-'], [DEFAULT_STORAGE_CLASS]));

async function deploy(namespace, build, chartProps = {}) {
  applyStrictly(cluster, synth(build, { namespace, podSecurity: 'restricted', ...chartProps }));
  await settle(cluster, '-n', namespace);
}
const claims = (namespace) =>
  Object.fromEntries(cluster.get('pvc', '-n', namespace).map(({ metadata, spec }) => [metadata.name, spec.volumeName]));

test('a new image and a new chart label both roll out, on every kind', async () => {
  const everything = (image) => (chart) => {
    new StatelessWebApp(chart, 'web', { image, port: 8080 });
    new BackgroundWorker(chart, 'worker', { image });
    new ShardedStatefulStore(chart, 'store', {
      image,
      port: 6379,
      storage,
      sharding: Sharding.byHash(2),
      replicasPerShard: 2,
    });
    new NodeAgent(chart, 'agent', { image });
    new BatchJob(chart, 'job', { image });
    new ScheduledTask(chart, 'task', { image, schedule: '0 0 1 1 *' });
  };
  const states = () => [
    ...new Set(
      livePods(cluster, '-n', 'all').map(
        ({ metadata, spec }) => `${spec.containers[0].image} ${metadata.labels.version}`,
      ),
    ),
  ];

  await deploy('all', everything('app:1'), { labels: { version: 'one' } });
  await deploy('all', everything('app:2'), { labels: { version: 'one' } });
  await eventually(() => expect(states()).toEqual(['app:2 one']));
  await deploy('all', everything('app:2'), { labels: { version: 'two' } });
  await eventually(() => expect(states()).toEqual(['app:2 two']));
  expect(cluster.get('jobs', '-n', 'all').map(({ status }) => status.succeeded)).toEqual([1, 1, 1]);
});

test('changed configuration restarts the pods, and scaling does not', async () => {
  const web = (text, replicas) => (chart) =>
    new StatelessWebApp(chart, 'web', { image: IMAGE, port: 80, replicas, configFiles: { '/etc/a': text } });
  await deploy('config', web('one', 1));
  const first = podUids(cluster, '-n', 'config');
  await deploy('config', web('one', 3));
  expect(podUids(cluster, '-n', 'config')).toMatchObject(first);
  await deploy('config', web('two', 3));
  expect(Object.keys(podUids(cluster, '-n', 'config'))).not.toContain(Object.keys(first)[0]);
});

test.each([
  [
    'flat',
    { sharding: Sharding.byRange({ a: 0, d: 1 }) },
    { sharding: Sharding.byRange({ a: 0, b: 2, d: 1 }) },
    ['db-2'],
  ],
  ['single', {}, { sharding: Sharding.byHash(2) }, ['db-1']],
  ['single-both-ways', {}, { sharding: Sharding.byHash(2), replicasPerShard: 2 }, ['db-1', 'db-s1-0', 'db-s1-1']],
  [
    'replicated',
    { sharding: Sharding.byHash(2), replicasPerShard: 1 },
    { sharding: Sharding.byHash(3), replicasPerShard: 2, primary: true },
    ['db-1', 'db-s1-1', 'db-s2-0', 'db-s2-1'],
  ],
])('growing a store (%s) leaves its pods and claims alone', async (namespace, before, after, added) => {
  const store = (props) => (chart) =>
    new ShardedStatefulStore(chart, 'db', { image: IMAGE, port: 6379, storage, ...props });
  await deploy(namespace, store(before), { isolateNetwork: true });
  const [pods, bound] = [podUids(cluster, '-n', namespace), claims(namespace)];
  await deploy(namespace, store(after), { isolateNetwork: true });

  const now = podUids(cluster, '-n', namespace);
  expect(now).toMatchObject(pods);
  expect(Object.keys(now).filter((name) => !(name in pods))).toEqual(added);
  expect(claims(namespace)).toMatchObject(bound);
});

test('a plain set scales to 4 and then to 2, and keeps its claims', async () => {
  const web = (replicasPerShard) => (chart) =>
    new ShardedStatefulStore(chart, 'web', {
      image: IMAGE,
      port: 80,
      replicasPerShard,
      service: { name: 'nginx' },
      storage: { ...storage, name: 'www' },
    });
  for (const count of [3, 4, 2]) await deploy('scaled', web(count));
  expect(Object.keys(podUids(cluster, '-n', 'scaled'))).toEqual(['web-0', 'web-1']);
  expect(Object.keys(claims('scaled'))).toEqual(['www-web-0', 'www-web-1', 'www-web-2', 'www-web-3']);
});

test('the documented steps grow a claim, and restart nothing', async () => {
  const store = (size) => (chart) =>
    new ShardedStatefulStore(chart, 'db', {
      image: IMAGE,
      sharding: Sharding.byHash(2),
      storage: { ...storage, size },
    });
  await deploy('grow', store('1Gi'));
  const pods = podUids(cluster, '-n', 'grow');
  await expect(deploy('grow', store('5Gi'))).rejects.toThrow(/volumeClaimTemplates/);

  for (const name of Object.keys(claims('grow'))) {
    cluster.kubectl([
      'patch',
      'pvc',
      name,
      '-n',
      'grow',
      '-p',
      '{"spec":{"resources":{"requests":{"storage":"5Gi"}}}}',
    ]);
  }
  cluster.kubectl(['delete', 'statefulset', '-n', 'grow', '-l', 'app.kubernetes.io/name=db', '--cascade=orphan']);
  await deploy('grow', store('5Gi'));

  expect(podUids(cluster, '-n', 'grow')).toEqual(pods);
  expect(cluster.get('pvc', '-n', 'grow').map(({ spec }) => spec.resources.requests.storage)).toEqual(['5Gi', '5Gi']);
});

test("the documented steps change a store's layout, and each shard keeps its volume", async () => {
  const store = (props) => (chart) =>
    new ShardedStatefulStore(chart, 'db', { image: IMAGE, sharding: Sharding.byHash(2), storage, ...props });
  const kubectl = (...args) => cluster.kubectl([...args, '-n', 'layout']);
  await deploy('layout', store({}));
  const before = claims('layout');
  const volume = before['data-db-1'];

  kubectl('scale', 'statefulset', 'db', '--replicas=1');
  kubectl('patch', 'pv', volume, '-p', '{"spec":{"persistentVolumeReclaimPolicy":"Retain"}}');
  kubectl('delete', 'pvc', 'data-db-1');
  kubectl(
    'patch',
    'pv',
    volume,
    '-p',
    '{"spec":{"claimRef":{"name":"data-db-s1-0","uid":null,"resourceVersion":null}}}',
  );
  applyStrictly(cluster, synth(store({ replicasPerShard: 1 }), { namespace: 'layout' }));

  await eventually(() =>
    expect(claims('layout')).toEqual({ 'data-db-0': before['data-db-0'], 'data-db-s1-0': volume }),
  );
  await settle(cluster, '-n', 'layout');
});

test('an apply leaves alone the count that a scaler has set', async () => {
  await installDefinitions(cluster);
  const triggers = [
    { type: 'redis', metadata: { address: 'queue:6379', listName: 'mail' }, authenticationRef: { name: 'queue' } },
  ];
  const scaled = (image) => (chart) => {
    new BackgroundWorker(chart, 'outside', { image, scaledExternally: true });
    new BackgroundWorker(chart, 'keda', {
      image,
      autoscaling: { minReplicas: 0, maxReplicas: 9, cpuPercent: 70, triggers },
    });
    new ShardedStatefulStore(chart, 'buffer', {
      image,
      storage,
      autoscaling: { minReplicas: 3, maxReplicas: 9, container: 'buffer' },
    });
  };
  const counts = () => cluster.get('deployments,statefulsets', '-n', 'scalers').map(({ spec }) => spec.replicas);
  await deploy('scalers', scaled('app:1'));
  cluster.kubectl(['scale', 'deployments', '--all', '--replicas=2', '-n', 'scalers']);
  await eventually(() => expect(counts()).toEqual([2, 2, 3]));
  await deploy('scalers', scaled('app:2'));
  expect(counts()).toEqual([2, 2, 3]);
});

test("a pod of another tool with the same name label is outside a workload's budget", async () => {
  await deploy('budget', (chart) => new StatelessWebApp(chart, 'redis', { image: IMAGE, port: 6379 }), {
    podSecurity: undefined,
  });
  const labels = { 'app.kubernetes.io/name': 'redis', 'app.kubernetes.io/instance': 'cache' };
  const [metadata, selector] = [{ name: 'theirs', namespace: 'budget' }, { matchLabels: labels }];
  const template = { metadata: { labels }, spec: { containers: [{ name: 'redis', image: IMAGE }] } };
  applyStrictly(cluster, [{ apiVersion: 'apps/v1', kind: 'Deployment', metadata, spec: { selector, template } }]);
  await settle(cluster, '-n', 'budget');
  await deploy('budget', (chart) => new StatelessWebApp(chart, 'redis', { image: IMAGE, port: 6379, replicas: 4 }), {
    podSecurity: undefined,
  });
  await eventually(() =>
    expect(cluster.get('pdb', 'redis', '-n', 'budget').status).toMatchObject({ expectedPods: 4, currentHealthy: 4 }),
  );
});

test('a canary joins and leaves the Service, and no stable pod restarts', async () => {
  const web = (canary) => (chart) =>
    new StatelessWebApp(chart, 'web', { image: IMAGE, port: 8080, replicas: 3, canary });
  const stable = ['-n', 'canary', '-l', 'app.kubernetes.io/name=web'];
  const tracks = () =>
    endpointsOf(cluster, 'canary', 'web')
      .map(({ targetRef }) => (targetRef.name.includes('canary') ? 'canary' : 'stable'))
      .sort();
  await deploy('canary', web(undefined));
  const pods = podUids(cluster, ...stable);

  await deploy('canary', web({ image: 'app:2' }));
  await eventually(() => expect(tracks()).toEqual(['canary', 'stable', 'stable', 'stable']));
  await eventually(() => expect(cluster.get('pdb', 'web', '-n', 'canary').status.expectedPods).toBe(3));

  await deploy('canary', web(undefined));
  cluster.kubectl(['delete', 'deployment', 'web-canary', '-n', 'canary']); // as pruning would
  await eventually(() => expect(tracks()).toEqual(['stable', 'stable', 'stable']));
  expect(podUids(cluster, ...stable)).toEqual(pods);
});

test('replicas land on different nodes, also where nodes have no zone label', async () => {
  const threeOfEach = (chart) => {
    new StatelessWebApp(chart, 'web', { image: IMAGE, port: 8080, replicas: 3 });
    new ShardedStatefulStore(chart, 'db', { image: IMAGE, sharding: Sharding.byHash(3) });
  };
  const nodes = (namespace) =>
    ['web', 'db'].map((name) =>
      livePods(cluster, '-n', namespace, '-l', `app.kubernetes.io/name=${name}`)
        .map(({ spec }) => spec.nodeName)
        .sort(),
    );
  const apart = Array(2).fill(['node-1', 'node-2', 'node-3']);

  await deploy('zoned', threeOfEach);
  expect(nodes('zoned')).toEqual(apart);
  cluster.kubectl(['label', 'nodes', '--all', 'topology.kubernetes.io/zone-']);
  await deploy('zoneless', threeOfEach);
  expect(nodes('zoneless')).toEqual(apart);
});
