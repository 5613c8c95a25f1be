import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { containersOf, podTemplateOf } from '../../src/kubernetes/pods';
import { installDefinitions } from '../cluster/harness/stand-ins';
import { exampleYaml, parse } from '../support/synth';
import { useNode } from './harness/node';
import { fetchText, list, podsOf, until } from './support/deploy';

// The tests of this file are the steps of one story, and run in order: the released manifests, then today's over them.
const node = useNode(
  'nginxAsRoot',
  'nginxUnprivileged',
  'busybox',
  'perl',
  'kubectl',
  'nodeExporter',
  'redis',
  'nodejs',
);

/**
 * Each example that a stand-in can play, with the workloads in it whose programs Debian lacks.
 * Not here: those that need NFS, MySQL 8, or the images of the voting app and Online Boutique.
 */
const PLAYED = {
  'web-app': ['web'],
  rollouts: [],
  canary: [],
  autoscaling: [],
  exposure: ['api'],
  discovery: ['shipper'],
  permissions: [],
  'sharded-store': [],
  'stateful-set': [],
  'node-agents': ['log-collector'],
  batch: [],
  scheduled: [],
};

function playable(yamlOf) {
  const objects = Object.entries(PLAYED).flatMap(([name, unplayed]) =>
    parse(yamlOf(name)).filter((object) => !(podTemplateOf(object) && unplayed.includes(object.metadata.name))),
  );
  for (const object of objects) {
    // All must fit two cores, which may be slow.
    const containers = containersOf(podTemplateOf(object)?.spec ?? {});
    for (const { container } of containers) container.resources.requests = { cpu: '5m', memory: '16Mi' };
    if (object.kind !== 'Job') continue;
    delete object.spec.activeDeadlineSeconds;
    delete object.spec.ttlSecondsAfterFinished;
  }
  return objects;
}

const released = playable((name) =>
  readFileSync(join(__dirname, '..', 'fixtures', 'released', `${name}.yaml`), 'utf8'),
);
const current = playable(exampleYaml);
const all = async (kinds) => JSON.parse(await node.run('kubectl', ['get', kinds, '-A', '-o', 'json'])).items;
const idOf = ({ kind, metadata }) => `${kind} ${metadata.namespace}/${metadata.name}`;
const ownedBy = (kind) => (object) => object.metadata.ownerReferences?.[0].kind === kind;
const logsOf = (namespace, name) =>
  node.run('kubectl', ['logs', '-n', namespace, '-l', `app.kubernetes.io/name=${name}`]);

function isSettled({ kind, metadata, spec, status }) {
  if (kind === 'Job') return metadata.ownerReferences || status.completionTime;
  if (status.observedGeneration !== metadata.generation) return false;
  if (kind === 'DaemonSet') return status.numberReady === 1 && status.updatedNumberScheduled === 1;
  const counts = [status.replicas, status.readyReplicas, status.updatedReplicas];
  return spec.paused || counts.every((count) => count === spec.replicas);
}

async function deploy(objects) {
  await node.run('kubectl', ['apply', '-f', '-'], objects);
  await until(async () => {
    const workloads = await all('deployments,statefulsets,daemonsets,jobs');
    expect(workloads.filter((workload) => !isSettled(workload)).map(idOf)).toEqual([]);
  }, 500);
}

async function addCertificate(namespace, name) {
  const [key, cert] = ['tls.key', 'tls.crt'].map((file) => join(node.state, file));
  await node.run('openssl', [
    'req',
    '-x509',
    '-newkey',
    'rsa:2048',
    '-nodes',
    '-subj',
    '/CN=test',
    '-keyout',
    key,
    '-out',
    cert,
  ]);
  await node.run(
    'kubectl',
    ['apply', '-f', '-'],
    released.filter(({ kind }) => kind === 'Namespace'),
  );
  await node.run('kubectl', ['create', 'secret', 'tls', name, '-n', namespace, '--key', key, '--cert', cert]);
}

test('the new manifests apply over the released ones, and restart no store and run no Job again', async () => {
  await installDefinitions(node);
  await addCertificate('exposure', 'internal-tls');
  const lasting = async () => {
    const objects = await all('pods,jobs,persistentvolumeclaims');
    const kept = objects.filter((one) => (one.kind === 'Pod' ? ownedBy('StatefulSet')(one) : !ownedBy('CronJob')(one)));
    return Object.fromEntries(kept.map((one) => [idOf(one), one.metadata.uid]));
  };
  await deploy(released);
  const before = await lasting();
  await deploy(current);

  expect(Object.keys(before)).toEqual(
    expect.arrayContaining(['Pod sharded-store/sessions-s1-1', 'Pod stateful-set/web-2']),
  );
  expect(await lasting()).toEqual(before);
  const revisions = (await all('deployments')).map(
    ({ metadata }) => metadata.annotations['deployment.kubernetes.io/revision'],
  );
  expect(new Set(revisions.filter(Boolean))).toEqual(new Set(['1', '2']));
}, 1_200_000);

test('no container has crashed', async () => {
  const crashed = (await all('pods')).filter(({ status }) =>
    status.containerStatuses?.some(({ restartCount }) => restartCount > 0),
  );
  expect(crashed.map(idOf)).toEqual([]);
});

test.each([
  ['web-app', 'hello'],
  ['canary', 'by-count'],
  ['canary', 'by-weight-canary'],
  ['autoscaling', 'on-cpu'],
  ['rollouts', 'one-by-one'],
  ['exposure', 'internal'],
  ['exposure', 'load-balancer'],
])('in %s, the Service %s answers', async (namespace, name) => {
  const { spec } = node.get('service', name, '-n', namespace);
  expect(await until(() => fetchText(spec.clusterIP, spec.ports[0].port), 30)).toBe('hello\n');
});

test('a node port answers, and so do a store on port 80 and an agent on the host network', async () => {
  const [store] = await podsOf(node, 'stateful-set', 'no-storage');
  expect(await fetchText(store.status.podIP, 80)).toBe('hello\n');
  expect(await fetchText(store.status.hostIP, 30007)).toBe('hello\n');
  expect(await fetchText(store.status.hostIP, 9100, '/metrics')).toContain('node_cpu_seconds_total');
});

test('the Jobs print what they should', async () => {
  expect(await logsOf('batch', 'pi')).toMatch(/^3\.14159\d{1990}/);
  expect(await logsOf('sharded-store', 'lookup')).toBe('customers-1.customers.sharded-store.svc.cluster.local:6379\n');
});

test.each([
  ['scheduled', 'nightly', /UTC/],
  ['permissions', 'inventory', /node\/node +Ready/],
])('in %s, a run of %s completes', async (namespace, name, printed) => {
  await node.run('kubectl', ['create', 'job', 'now', `--from=cronjob/${name}`, '-n', namespace]);
  await until(async () => {
    const [job] = await list(node, namespace, 'jobs', '--field-selector=metadata.name=now');
    expect(job.status.completionTime).toBeDefined();
  });
  expect(await logsOf(namespace, name)).toMatch(printed);
});
