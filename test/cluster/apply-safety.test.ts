import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { annotated, applierFor, FROM_SOURCE, kubectlScript, startingAfter } from '../support/apply';
import { fileWith, folderWith } from '../support/folders';
import {
  autoscaler,
  claimTemplates,
  configMap,
  deployment,
  job,
  namespace,
  object,
  pods,
  policy,
  secret,
  statefulSet,
} from '../support/objects';
import { useProvisionedCluster, viewOf } from './harness/apply-support';
import { eventually, program } from './harness/cluster';

const cluster = useProvisionedCluster();
const { deploy, failed } = applierFor(cluster);
const { get, list, patch, names, podUids, writes } = viewOf(cluster);
const kubectl = (ns, args, input?) => cluster.run('kubectl', ['-n', ns, ...args], input);
const filler = ['a', 'b', 'c', 'd'].map((name) => configMap(name, { name }));
const leaseOf = (ns) => `cdk8s-workloads.${ns}`;

/** Runs `apply` as a process of its own, with these variables over the cluster's. */
function applyAlone(env, ns, input, ...args) {
  const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
  const command = [
    process.execPath,
    ...FROM_SOURCE,
    'apply',
    '-',
    '--name',
    ns,
    '--namespace',
    ns,
    '--timeout',
    '200s',
    ...args,
  ];
  return cluster.tryRun('env', [...variables, ...command], input);
}

/**
 * A kubectl that runs `after` after each call. `$write` numbers those that change the set. A `replace` that lost a
 * race with a controller is tried again, and counts once.
 */
function around({ after = '' }) {
  const script = `'${program('kubectl')}' "$@"; status=$?
write=0
case "$*" in *jsonpath* | *dry-run* | "replace --raw"*) ;; apply* | create* | replace* | patch* | delete*)
  if [ "$1" != replace ] || [ $status = 0 ]; then echo >>"$here/writes"; write=$(wc -l <"$here/writes"); fi ;;
esac
${after}
exit $status`;
  return kubectlScript(script, cluster.env.PATH);
}

describe('killed after any write and run again, it ends in the same state', () => {
  const store = (size) => statefulSet('db', claimTemplates(size), { resources: { requests: { cpu: '1m' } } });
  const scaler = autoscaler('db', {
    scaleTargetRef: { apiVersion: 'apps/v1', kind: 'StatefulSet', name: 'db' },
    minReplicas: 2,
  });
  const first = [...filler, store('1Gi'), scaler, policy('old', pods('web')), object('v1', 'ServiceAccount', 'old')];
  const second = [
    ...[...filler, store('2Gi'), scaler, secret('new', { a: 'b' }), job('migrate', {}, { ttlSecondsAfterFinished: 0 })],
    startingAfter(deployment('web', { image: 'app:2' }), 'migrate'),
  ];

  /** The upgrade adopts an object, grows a scaled store, runs a Job that expires at once, and prunes two kinds. */
  async function upgrade(ns, killAt) {
    await kubectl(ns, ['apply', '-f', '-'], [namespace(ns), annotated(deployment('web'), { old: '1' })]);
    await deploy(ns, first);
    const storePods = async () =>
      (await list(ns, 'pods')).filter(({ metadata }) => /^db-/.test(metadata.name)).map(({ metadata }) => metadata.uid);
    await eventually(async () => expect((await get(ns, 'statefulsets', 'db')).status.readyReplicas).toBe(2));
    const before = await storePods();

    const killer = around({ after: `[ $write != ${killAt} ] || kill -9 $PPID` });
    const { status, stderr } = await applyAlone({ PATH: killer.PATH }, ns, second);
    if (status !== null) expect([status, stderr]).toEqual([0, expect.any(String)]);
    // The lock's expiry has a test of its own.
    if (await get(ns, 'leases', leaseOf(ns)))
      await patch(ns, 'leases', leaseOf(ns), { spec: { renewTime: '2020-01-01T00:00:00.000000Z' } });
    await deploy(ns, second);

    await eventually(async () => expect(await list(ns, 'jobs')).toEqual([]));
    const events = (await cluster.request('GET', `/api/v1/namespaces/${ns}/events`)).body.items;
    const [db, web, record] = [
      await get(ns, 'statefulsets', 'db'),
      await get(ns, 'deployments', 'web'),
      await get(ns, 'configmaps', leaseOf(ns)),
    ];
    expect({
      migrations: events.filter(
        ({ reason, involvedObject }) => reason === 'SuccessfulCreate' && involvedObject.kind === 'Job',
      ).length,
      store: [db.spec.replicas, db.spec.volumeClaimTemplates[0].spec.resources.requests.storage, await storePods()],
      managers: db.metadata.managedFields
        .filter(({ subresource }) => !subresource)
        .map(({ manager, operation }) => `${manager} ${operation}`),
      claims: (await list(ns, 'persistentvolumeclaims')).map(({ spec }) => spec.resources.requests.storage),
      web: [web.spec.template.spec.containers[0].image, web.metadata.annotations.old],
      left: await Promise.all(
        ['networkpolicies', 'serviceaccounts', 'leases', 'secrets'].map((plural) => names(ns, plural)),
      ),
      record: [record.metadata.annotations['applyset.kubernetes.io/contains-group-kinds'], record.data],
    }).toEqual({
      migrations: 1,
      store: [2, '2Gi', before],
      managers: ['cdk8s-workloads Apply'],
      claims: ['2Gi', '2Gi'],
      web: ['app:2', undefined],
      left: [[], [], [], ['new']],
      record: [
        'ConfigMap,Deployment.apps,HorizontalPodAutoscaler.autoscaling,Job.batch,Secret,StatefulSet.apps',
        { 'completed-jobs': expect.stringMatching(/^[\w-]+\/migrate \w+\n$/) },
      ],
    });
    return status === null;
  }

  const WRITES = 17;
  // In CI: with the store deleted, with the Job running, and just after pruning.
  const points = process.env.KILLS === 'all' ? Array.from({ length: WRITES }, (_, i) => i + 1) : [6, 10, 15];
  test.concurrent.each(points)('write %i', async (at) => expect(await upgrade(`killed-${at}`, at)).toBe(true));
  test.concurrent('there are no more writes', async () => expect(await upgrade('unkilled', WRITES + 1)).toBe(false));

  test.concurrent('what a killed run made is pruned, though the next input lacks its kind', async () => {
    const ns = 'orphan';
    await deploy(ns, [namespace(ns), ...filler]);
    const killer = around({ after: '[ $write != 3 ] || kill -9 $PPID' });
    await applyAlone({ PATH: killer.PATH }, ns, [namespace(ns), ...filler, secret('stray', {})]);
    expect(await names(ns, 'secrets')).toEqual(['stray']);

    await patch(ns, 'leases', leaseOf(ns), { spec: { leaseDurationSeconds: 3 } });
    expect((await deploy(ns, [namespace(ns), ...filler])).err).toMatch(
      /Waiting for another run of this set: .*process \d+/,
    );
    expect([await names(ns, 'secrets'), await names(ns, 'leases')]).toEqual([[], []]);
  });
});

describe('runs of one set take turns', () => {
  const stuck = (ns) => [
    namespace(ns),
    ...filler,
    deployment('web', {}, { schedulingGates: [{ name: 'example.com/hold' }] }),
  ];
  const started = (ns) => eventually(async () => expect(await names(ns, 'pods')).toHaveLength(1));

  test.concurrent('the second waits while the first renews its lock, and then sees what the first did', async () => {
    const ns = 'turns';
    const first = deploy(ns, stuck(ns));
    await started(ns);
    const { renewTime } = (await get(ns, 'leases', leaseOf(ns))).spec;
    const second = deploy(ns, [namespace(ns), ...filler]);
    expect((await failed(ns, [namespace(ns), ...filler], '--timeout', '1s')).err).toMatch(
      /^error: Another run \(.*\) still holds Lease/m,
    );
    await eventually(async () => expect((await get(ns, 'leases', leaseOf(ns))).spec.renewTime).not.toBe(renewTime));

    await patch(ns, 'pods', (await names(ns, 'pods'))[0], { spec: { schedulingGates: null } });
    await first;
    expect((await second).err).toMatch(/Waiting for another run[^]*Pruned Deployment turns\/web/);
  });

  test.concurrent('a run that loses its lock stops', async () => {
    const ns = 'robbed';
    const first = failed(ns, stuck(ns));
    await started(ns);
    await patch(ns, 'leases', leaseOf(ns), { spec: { holderIdentity: 'another' } });
    expect((await first).err).toContain('error: This run has lost its lock');
    expect((await get(ns, 'leases', leaseOf(ns))).spec.holderIdentity).toBe('another');
  });

  test.concurrent('a run that is interrupted gives its lock back', async () => {
    const ns = 'interrupted';
    const { PATH } = around({ after: '[ $write != 4 ] || kill -TERM $PPID' });
    expect(await applyAlone({ PATH }, ns, stuck(ns))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('was interrupted'),
    });
    expect(await names(ns, 'leases')).toEqual([]);
  });
});

describe('with rights in one namespace only', () => {
  /** The variables under which kubectl acts as a user who has this role in the namespace. */
  async function actingAs(ns, role) {
    await kubectl(ns, ['apply', '-f', '-'], [namespace(ns)]);
    await kubectl(ns, ['create', 'rolebinding', role, `--clusterrole=${role}`, `--user=${ns}-${role}`]);
    await eventually(() => kubectl(ns, ['get', 'pods', `--as=${ns}-${role}`]));
    const config = JSON.parse(readFileSync(cluster.kubeconfig, 'utf8'));
    config.users[0].user.as = `${ns}-${role}`;
    return { KUBECONFIG: fileWith(JSON.stringify(config), 'kubeconfig') };
  }

  test.concurrent('it deploys, grows and prunes, and says what it could not read', async () => {
    const ns = 'tenant';
    const editor = await actingAs(ns, 'edit');
    const store = (size) => statefulSet('db', claimTemplates(size));
    const first = await applyAlone(editor, ns, [namespace(ns), ...filler, store('1Gi')]);
    expect(first).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/You may not read .*validatingadmissionpolicies.*storageclasses/),
    });
    expect(first.stderr).toContain('You may not write Namespace tenant, so it is left as it is');

    const pods = await podUids(ns);
    expect(await applyAlone(editor, ns, [namespace(ns), ...filler.slice(1), store('2Gi')])).toMatchObject({
      status: 0,
    });
    expect([await podUids(ns), await get(ns, 'configmaps', 'a')]).toEqual([pods, undefined]);
  });

  test.concurrent(
    'a missing right is one line, before anything changes, and a dry run needs only to read',
    async () => {
      const ns = 'limited';
      const [editor, viewer] = [await actingAs(ns, 'edit'), await actingAs(ns, 'view')];
      const { status, stderr } = await applyAlone(editor, ns, [
        ...filler,
        object('rbac.authorization.k8s.io/v1', 'Role', 'more'),
      ]);
      expect([status, stderr.split('\n').slice(1)]).toEqual([
        2,
        [expect.stringMatching(/^error: You may not .*roles.* in namespace limited/), ''],
      ]);
      expect(await applyAlone(viewer, ns, filler)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('You may not create leases'),
      });
      expect(await applyAlone(viewer, ns, filler, '--dry-run')).toMatchObject({
        status: 0,
        stdout: expect.stringContaining('create'),
      });
      expect(await writes(ns)).toEqual({});
    },
  );
});

test.concurrent("a Secret's values reach no output, argument list or file, and names no shell", async () => {
  const ns = 'discreet';
  const values = ['0ld-s3cret-value', 'n3w-s3cret-value', '918273645'];
  await kubectl(ns, ['apply', '-f', '-'], [namespace(ns), secret('key', { password: values[0] })]);
  const spy = around({});
  const home = folderWith();
  const env = { PATH: spy.PATH, HOME: home, KUBECACHEDIR: join(home, 'cache'), TMPDIR: home, TSX_DISABLE_CACHE: 1 };
  const oddName = object('rbac.authorization.k8s.io/v1', 'Role', `-x $(touch $HOME:shell) 'a' "b";c`);
  const input = [secret('key', { password: values[1] }), oddName, ...filler];
  const runs = [
    await applyAlone(env, ns, input, '--dry-run', '--format', 'json'),
    await applyAlone(env, ns, input),
    // The server's own error quotes the value.
    await applyAlone(
      env,
      ns,
      [secret('key', { password: Number(values[2]) }), oddName, ...filler],
      '--accept',
      'rejected',
    ),
    await applyAlone(env, ns, filler),
  ];
  expect(runs.map(({ status, stderr }) => [status, stderr])).toEqual(
    [0, 0, 1, 0].map((status) => [status, expect.any(String)]),
  );
  expect(runs[2].stderr).toContain('[hidden]');
  expect(runs[3].stderr).toContain(`Pruned Role ${ns}/${oddName.metadata.name}.`);

  const files = readdirSync(home, { recursive: true })
    .map((name) => join(home, name))
    .filter((path) => statSync(path).isFile());
  const seen = [
    ...runs.flatMap(({ stdout, stderr }) => [stdout, stderr]),
    ...spy.calls(),
    ...files.map((path) => readFileSync(path, 'latin1')),
  ].join('\n');
  for (const value of values)
    for (const form of [value, btoa(value).replace(/=+$/, '')]) expect(seen).not.toContain(form);
  expect(spy.calls().join()).not.toContain('touch');
});

test.concurrent('no cluster, or no such context, is one line', async () => {
  const config = JSON.parse(readFileSync(cluster.kubeconfig, 'utf8'));
  // The suite's network has only loopback, and nothing listens here.
  config.clusters[0].cluster.server = 'https://127.0.0.1:6444';
  const down = await applyAlone({ KUBECONFIG: fileWith(JSON.stringify(config), 'kubeconfig') }, 'none', filler);
  expect(down).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/^error: kubectl cannot reach context "suite": .*refused.*\n$/),
  });
  expect((await failed('none', filler, '--context', 'typo')).err).toMatch(
    /^error: kubectl cannot reach context "typo": .*\n$/,
  );
});
