import { createHash } from 'node:crypto';
import { annotated, applierFor, startingAfter } from '../support/apply';
import { folderWith } from '../support/folders';
import {
  autoscaler,
  claim,
  claimTemplates,
  configMap,
  daemonSet,
  deployment,
  job,
  namespace,
  object,
  pods,
  policy,
  secret,
  service,
  statefulSet,
} from '../support/objects';
import { useProvisionedCluster, viewOf } from './harness/apply-support';
import { eventually } from './harness/cluster';

// Each test has a namespace, and a set, of its own.
const cluster = useProvisionedCluster();
const { deploy, refused, failed } = applierFor(cluster);
const { get, list, patch, names, podUids, writes } = viewOf(cluster);
const kubectl = (ns, args, input?) => cluster.run('kubectl', ['-n', ns, ...args], input);
const story = (title, ns, body) => test.concurrent(title, () => body(ns));

const web = (container = {}, spec = {}) => deployment('web', container, {}, spec);
const filler = ['a', 'b', 'c'].map((name) => configMap(name, { name }));
const NOWHERE = { nodeSelector: { nowhere: 'true' } };

describe('it looks first', () => {
  story('a dry run changes nothing, a run records the set, and a second one changes nothing', 'basics', async (ns) => {
    const hook = annotated(job('smoke'), { 'helm.sh/hook': 'test,pre-delete' });
    const input = [web(), service('web'), secret('key', { a: 'b' }), namespace(ns), hook];
    const dry = await deploy(ns, input, '--dry-run', '--format', 'json');
    expect(
      JSON.parse(dry.out)
        .changes.map(({ effect, kind }) => `${effect} ${kind}`)
        .sort(),
    ).toEqual(['Deployment', 'Namespace', 'Secret', 'Service'].map((kind) => `create ${kind}`));
    expect(dry.err).toMatch(/context "suite", Kubernetes 1\.\d\d/);
    expect(await cluster.request('GET', `/api/v1/namespaces/${ns}`)).toMatchObject({ status: 404 });

    await deploy(ns, input);
    const id = `applyset-${createHash('sha256').update(`cdk8s-workloads.${ns}.${ns}.ConfigMap.`).digest('base64url')}-v1`;
    expect((await get(ns, 'configmaps', `cdk8s-workloads.${ns}`)).metadata).toMatchObject({
      labels: { 'applyset.kubernetes.io/id': id },
      annotations: {
        'applyset.kubernetes.io/tooling': expect.stringMatching(/^cdk8s-workloads\/v\d/),
        'applyset.kubernetes.io/contains-group-kinds': 'Deployment.apps,Namespace,Secret,Service',
      },
    });
    expect(await get(ns, 'deployments', 'web')).toMatchObject({
      metadata: { labels: { 'applyset.kubernetes.io/part-of': id } },
      status: { readyReplicas: 1 },
    });
    expect([await names(ns, 'jobs'), await names(ns, 'leases')]).toEqual([[], []]);

    const before = await writes(ns);
    expect((await deploy(ns, input)).err).toContain('No changes.');
    const next = await deploy(ns, [web({ image: 'app:2' }), ...input.slice(1)], '--dry-run', '--format', 'markdown');
    expect(next.out).toMatch(/restart.*Deployment basics\/web/);
    expect(await writes(ns)).toEqual(before);
  });

  story('harm stops it before any change, unless --accept names that harm', 'harm', async (ns) => {
    const base = [namespace(ns), ...filler, service('web')];
    await deploy(ns, [...base, web()]);
    await kubectl(ns, ['create', 'configmap', 'theirs', '--from-literal=present=1']);
    const before = await writes(ns);
    const reads = { env: [{ name: 'A', valueFrom: { configMapKeyRef: { name: 'theirs', key: 'absent' } } }] };
    const other = { selector: { matchLabels: { app: 'other' } }, template: deployment('other').spec.template };
    const [extra, unknown] = [configMap('new', {}), object('example.com/v1', 'Unknown', 'one')];

    const first = await refused(ns, [...base, extra, web(reads), unknown]);
    expect(first.out).toMatch(/Deployment harm\/web\] broken: .*"absent"/);
    expect(first.out).toMatch(/Unknown harm\/one\] rejected: the cluster does not serve/);
    expect((await refused(ns, [...base, extra, web({}, other)])).out).toMatch(/web\] rejected: .*selector/);
    expect((await refused(ns, [...base, extra], '--accept', 'data-loss')).out).toMatch(/Service harm\/web\] outage/);
    expect(await writes(ns)).toEqual(before);

    await deploy(ns, base, '--accept', 'outage:Service/harm/web');
    expect(await names(ns, 'deployments')).toEqual([]);
  });

  story('what only the server knows stops it too', 'rehearsed', async (ns) => {
    const ported = (name) => service(name, { type: 'NodePort', ports: [{ port: 80 }] });
    await deploy(ns, [namespace(ns), ...filler]);
    await kubectl(ns, ['create', 'quota', 'few', '--hard=services.nodeports=0']);
    await eventually(async () => expect((await get(ns, 'resourcequotas', 'few')).status.used).toBeDefined());
    const input = [namespace(ns), ...filler, configMap('new', {}), ported('web'), service('other')];
    const { out } = await refused(ns, input, '--skip', 'exceeds-quota');
    expect(out.match(/.* rejected: .*/g)).toEqual([
      expect.stringMatching(/^\[Service rehearsed\/web\] .*exceeded quota: few/),
    ]);
    expect([await names(ns, 'services'), await get(ns, 'configmaps', 'new')]).toEqual([[], undefined]);
  });

  story(
    "it judges by the cluster's own definitions and policies, and applies a definition before its objects",
    'defined',
    async (ns) => {
      const spec = { type: 'object', properties: { size: { type: 'integer', maximum: 3 } } };
      const versions = [
        {
          name: 'v1',
          served: true,
          storage: true,
          schema: { openAPIV3Schema: { type: 'object', properties: { spec } } },
        },
      ];
      const definition = object('apiextensions.k8s.io/v1', 'CustomResourceDefinition', 'gears.example.com', {
        spec: { group: 'example.com', scope: 'Namespaced', names: { kind: 'Gear', plural: 'gears' }, versions },
      });
      const gear = (name, size) => object('example.com/v1', 'Gear', name, { spec: { size } });
      await deploy(ns, [gear('one', 1), gear('two', 2), definition, namespace(ns)]);
      await deploy(ns, [gear('one', 1), namespace(ns)]);
      expect(await kubectl(ns, ['get', 'gears', '-o', 'name'])).toBe('gear.example.com/one\n');

      const admission = 'admissionregistration.k8s.io/v1';
      const resourceRules = [
        { apiGroups: [''], apiVersions: ['v1'], operations: ['CREATE', 'UPDATE'], resources: ['configmaps'] },
      ];
      await kubectl(
        ns,
        ['create', '-f', '-'],
        [
          object(admission, 'ValidatingAdmissionPolicy', 'no-x', {
            spec: {
              matchConstraints: { resourceRules },
              validations: [{ expression: "object.metadata.name != 'x'", message: 'x is taken' }],
            },
          }),
          object(admission, 'ValidatingAdmissionPolicyBinding', 'no-x', {
            spec: { policyName: 'no-x', validationActions: ['Deny'] },
          }),
        ],
      );
      const { out } = await refused(ns, [gear('one', 4), configMap('x', {}), namespace(ns)]);
      expect(out).toMatch(/Gear defined\/one\] rejected/);
      expect(out).toMatch(/ConfigMap defined\/x\] rejected: .*x is taken/);

      const rest = [namespace(ns), ...filler];
      await deploy(ns, [...rest, gear('one', 1)]);
      await deploy(ns, rest, '--accept', 'data-loss');
      expect(await kubectl(ns, ['get', 'gears', '-o', 'name'])).toBe('');
      await deploy(ns, rest, '--accept', 'data-loss:CustomResourceDefinition/gears.example.com');
      await eventually(async () =>
        expect(await cluster.request('GET', '/apis/example.com/v1/gears')).toMatchObject({ status: 404 }),
      );
    },
  );
});

describe('it applies', () => {
  test.concurrent.each([
    ['client', []],
    ['server', ['--server-side']],
  ])(
    'it adopts what kubectl applied %s-side with no restart, and later removes the fields that it set',
    async (side, flags) => {
      const ns = `adopted-${side}`;
      const probed = { env: [{ name: 'OLD', value: '1' }], readinessProbe: { httpGet: { port: 80 } } };
      const input = [
        namespace(ns),
        annotated(web(probed), { old: '1' }),
        secret('key', { old: '1', kept: '2' }),
        job('once'),
        statefulSet('db'),
      ];
      // The pull policy that went with the first tag stays on.
      await kubectl(ns, ['apply', ...flags, '-f', '-'], [namespace(ns), web({ ...probed, image: 'app:latest' })]);
      await kubectl(ns, ['apply', ...flags, '-f', '-'], input);
      await kubectl(ns, ['rollout', 'restart', 'deployment/web']);
      await kubectl(ns, ['rollout', 'status', 'deployment,statefulset']);
      await kubectl(ns, ['wait', '--for=condition=Complete', 'job/once']);
      const before = [await podUids(ns), (await get(ns, 'jobs', 'once')).metadata.uid];

      expect((await deploy(ns, input)).out).not.toContain('restart');
      expect([await podUids(ns), (await get(ns, 'jobs', 'once')).metadata.uid]).toEqual(before);

      const changed = web({ readinessProbe: { tcpSocket: { port: 80 } } }, { strategy: { type: 'Recreate' } });
      await deploy(ns, [namespace(ns), changed, secret('key', { kept: '2' }), ...input.slice(3)]);
      const { metadata, spec } = await get(ns, 'deployments', 'web');
      expect(Object.keys(metadata.annotations)).toEqual(['deployment.kubernetes.io/revision']);
      expect([spec.template.spec.containers[0].env, spec.strategy]).toEqual([undefined, { type: 'Recreate' }]);
      expect(Object.keys((await get(ns, 'secrets', 'key')).data)).toEqual(['kept']);
    },
  );

  story('defaults do not outlive what they were filled in for', 'defaults', async (ns) => {
    const account = object('v1', 'ServiceAccount', 'own');
    await deploy(ns, [namespace(ns), account, deployment('web', {}, { serviceAccountName: 'own' })]);
    await deploy(ns, [namespace(ns), account, web({}, { strategy: { type: 'Recreate' } })]);
    const { spec } = await get(ns, 'deployments', 'web');
    expect([spec.strategy, spec.template.spec.serviceAccountName]).toEqual([{ type: 'Recreate' }, undefined]);
  });

  story(
    "it leaves an autoscaler's count alone, and takes it back once the autoscaler is pruned",
    'scaled',
    async (ns) => {
      const count = async () => (await get(ns, 'deployments', 'web')).spec.replicas;
      const app = (spec) => [namespace(ns), ...filler, web({ resources: { requests: { cpu: '1m' } } }, spec)];
      await deploy(ns, app({ replicas: 3 }));
      await deploy(ns, [...app({}), autoscaler('web')]);
      expect(await count()).toBe(3);

      await deploy(ns, [...app({ replicas: 2 }), autoscaler('web', { minReplicas: 4, maxReplicas: 4 })]);
      await eventually(async () => expect(await count()).toBe(4));
      expect(
        (await deploy(ns, [...app({ replicas: 2 }), autoscaler('web', { minReplicas: 4, maxReplicas: 4 })])).err,
      ).toContain('No changes.');
      expect(await count()).toBe(4);

      await deploy(ns, app({ replicas: 8 }));
      expect([await count(), await names(ns, 'horizontalpodautoscalers')]).toEqual([8, []]);
    },
  );

  story("it overrules an edit by hand, and leaves another program's fields to it", 'shared', async (ns) => {
    const input = [
      namespace(ns),
      configMap('settings', { mine: '1', filled: 'placeholder' }),
      web({}, { replicas: 1 }),
    ];
    await deploy(ns, input);
    await patch(ns, 'configmaps', 'settings', { data: { mine: '2' } }, 'kubectl-edit');
    await patch(ns, 'configmaps', 'settings', { data: { filled: 'real', added: '3' } }, 'injector');
    await patch(ns, 'deployments', 'web/scale', { spec: { replicas: 2 } }, 'night-scaler');
    expect((await deploy(ns, input)).err).toContain('data.filled is left to "injector"');
    expect((await get(ns, 'configmaps', 'settings')).data).toEqual({ mine: '1', filled: 'real', added: '3' });
    expect((await get(ns, 'deployments', 'web')).spec.replicas).toBe(2);

    await kubectl(ns, ['set', 'image', 'deployment/web', 'main=app:9', '--field-manager=updater']);
    expect((await refused(ns, input)).out).toMatch(/takeover: "updater" has given .*image another value/);
    await deploy(ns, input, '--accept', 'takeover:Deployment/web');
    expect((await get(ns, 'deployments', 'web')).spec.template.spec.containers[0].image).toBe('app:1');
  });

  story('it takes an object of another set or tool only with --accept', 'taken', async (ns) => {
    await deploy(ns, [namespace(ns), ...filler, configMap('of-set', { old: '1' })]);
    const helms = annotated(configMap('of-helm', { old: '1' }), {
      'meta.helm.sh/release-name': 'shop',
      'meta.helm.sh/release-namespace': ns,
    });
    await kubectl(ns, ['create', '--field-manager=helm', '-f', '-'], [helms]);
    await kubectl(
      ns,
      ['apply', '--server-side', '--field-manager=pipeline', '-f', '-'],
      [configMap('of-pipeline', { old: '1' })],
    );
    const theirs = ['of-helm', 'of-pipeline', 'of-set'];
    const input = theirs.map((name) => configMap(name, { new: '1' }));

    const { out } = await refused(ns, input, '--name', 'second', '--accept', 'takeover:ConfigMap/of-set');
    expect(out).toMatch(/of-set\] takeover \(accepted\): it belongs to another set/);
    expect(out).toMatch(/of-helm\] takeover: it belongs to Helm \(shop\)/);
    expect(out).toMatch(/of-pipeline\] takeover: it belongs to the field manager "pipeline"/);
    await deploy(ns, input, '--name', 'second', '--accept', 'takeover');
    expect((await deploy(ns, input, '--name', 'second')).err).toContain('No changes.');

    await deploy(ns, [namespace(ns), ...filler]);
    for (const name of theirs) expect((await get(ns, 'configmaps', name)).data).toEqual({ new: '1' });
  });

  story('a store grows with no restart, where its class can expand', 'grown', async (ns) => {
    const fixed = object('storage.k8s.io/v1', 'StorageClass', 'fixed', { provisioner: 'example.com/stand-in' });
    const retention = { persistentVolumeClaimRetentionPolicy: { whenDeleted: 'Delete' } };
    const stores = (size, fixedSize) => [
      ...[namespace(ns), fixed],
      statefulSet('db', { replicas: 2, ...claimTemplates(size), ...retention }),
      statefulSet('rigid', claimTemplates(fixedSize, { storageClassName: 'fixed' })),
    ];
    await deploy(ns, stores('1Gi', '1Gi'));
    await kubectl(ns, ['rollout', 'restart', 'statefulset/db']);
    await kubectl(ns, ['rollout', 'status', 'statefulset/db']);
    const claims = async () =>
      (await list(ns, 'persistentvolumeclaims')).map(({ metadata, spec }) => [
        metadata.uid,
        metadata.deletionTimestamp,
        spec.resources.requests.storage,
      ]);
    const [podsBefore, claimsBefore] = [await podUids(ns), await claims()];

    expect((await refused(ns, stores('2Gi', '2Gi'))).out).toMatch(
      /rigid\] rejected: .*fixed does not allow volume expansion/,
    );
    expect((await deploy(ns, stores('2Gi', '1Gi'))).out).toMatch(/db\] update: its claims grow/);
    expect(await claims()).toEqual(claimsBefore.map(([uid], i) => [uid, undefined, i < 2 ? '2Gi' : '1Gi']));
    expect((await deploy(ns, stores('2Gi', '1Gi'))).err).toContain('No changes.');
    expect(await podUids(ns)).toEqual(podsBefore);
    expect((await refused(ns, stores('1Gi', '1Gi'))).out).toMatch(/db\] rejected/);
  });

  story('a store does not grow while its partition holds pods back', 'kept-back', async (ns) => {
    const store = (size, image, partition) => [
      namespace(ns),
      statefulSet(
        'db',
        { replicas: 2, updateStrategy: { rollingUpdate: { partition } }, ...claimTemplates(size) },
        { image },
      ),
    ];
    await deploy(ns, store('1Gi', 'db:1', 0));
    // The claims grow before the new template is applied, so the old revision is kept.
    await deploy(ns, store('2Gi', 'db:2', 1));
    const [{ status }] = await list(ns, 'statefulsets');
    expect(status.currentRevision).not.toBe(status.updateRevision);
    expect((await refused(ns, store('3Gi', 'db:2', 1))).out).toMatch(/db\] rejected: .*partition holds pods back/);
    expect((await deploy(ns, store('3Gi', 'db:2', 0))).out).toMatch(/db\] update: its claims grow/);
  });

  story('a Job that completed never runs again, even once it has expired or was pruned', 'expired', async (ns) => {
    const base = [namespace(ns), ...filler];
    const input = [...base, job('seed', {}, { ttlSecondsAfterFinished: 0 })];
    expect((await deploy(ns, input)).out).toContain('Job expired/seed] create');
    await eventually(async () => expect(await list(ns, 'jobs')).toEqual([]));
    await deploy(ns, base);
    expect((await deploy(ns, input)).err).toMatch(/seed has completed before.*\nNo changes/);
    const events = (await cluster.request('GET', `/api/v1/namespaces/${ns}/events`)).body.items;
    expect(events.filter(({ reason }) => reason === 'SuccessfulCreate')).toHaveLength(1);
  });

  story('a failed Job holds back what starts after it, and is made anew', 'migrated', async (ns) => {
    const version = (tag, migration, port) => [
      ...[namespace(ns), ...filler, migration, service('web', { ports: [{ port: 80, targetPort: port }] })],
      startingAfter(web({ image: `app:${tag}` }), migration.metadata.name),
    ];
    await deploy(ns, version(1, job('migrate-1'), 80));
    const doomed = job('migrate-2', {}, { activeDeadlineSeconds: 1 });
    Object.assign(doomed.spec.template.spec, NOWHERE);
    const pods = await podUids(ns);

    const { err } = await refused(ns, version(2, doomed, 81), '--accept', 'outage');
    expect(err).toMatch(/error: Job migrated\/migrate-2 cannot finish: it failed: .*deadline/);
    expect((await get(ns, 'services', 'web')).spec.ports[0].targetPort).toBe(80);
    expect(await names(ns, 'jobs')).toEqual(['migrate-1', 'migrate-2']);
    await eventually(async () => expect(await podUids(ns)).toEqual(pods));

    expect((await deploy(ns, version(2, job('migrate-2'), 81), '--accept', 'outage')).out).toContain(
      'it failed, and is made anew',
    );
    expect(await names(ns, 'jobs')).toEqual(['migrate-2']);
    expect((await get(ns, 'deployments', 'web')).spec.template.spec.containers[0].image).toBe('app:2');
  });

  story('a stuck Job, and a hook that has completed, are made anew when they change', 'replaced', async (ns) => {
    const hook = (image) => annotated(job('hook', { image }), { 'helm.sh/hook': 'pre-upgrade' });
    const stuck = job('seed');
    Object.assign(stuck.spec.template.spec, NOWHERE);
    await deploy(ns, [namespace(ns), hook('app:1'), job('plain')]);
    await kubectl(ns, ['apply', '-f', '-'], [stuck]);
    expect((await refused(ns, [namespace(ns), hook('app:1'), job('plain', { image: 'app:2' })])).out).toMatch(
      /plain\] rejected/,
    );

    await deploy(ns, [namespace(ns), hook('app:2'), job('plain'), job('seed')]);
    const jobs = (await list(ns, 'jobs')).map(({ metadata, spec, status }) => [
      metadata.name,
      spec.template.spec.containers[0].image,
      status.succeeded,
    ]);
    expect(jobs).toEqual([
      ['hook', 'app:2', 1],
      ['plain', 'app:1', 1],
      ['seed', 'app:1', 1],
    ]);
  });

  story("users' text arrives as it is or not at all, and a generated name is made once", 'text', async (ns) => {
    const data = { controls: 'a\u0001b\u2028c\ufeff', pair: '😀', number: '0o755' };
    const input = [
      namespace(ns),
      configMap('text', data),
      { ...configMap(undefined, {}), metadata: { generateName: 'made-' } },
    ];
    await deploy(ns, input);
    expect((await get(ns, 'configmaps', 'text')).data).toEqual(data);
    const { out } = await refused(ns, [...input, configMap('odd', { line: 'a\u0085b' })]);
    expect(out).toMatch(/odd\] rejected: it holds the character \\u0085.*\n.*data\.line/);
    expect((await deploy(ns, input)).err).toContain('No changes.');
  });
});

describe('it waits', () => {
  story('paused, partitioned and suspended workloads do not hang it', 'held', async (ns) => {
    const version = (image, paused) => [
      ...[namespace(ns), web({ image }, { paused }), job('later', {}, { suspend: true })],
      statefulSet('db', { replicas: 3, updateStrategy: { rollingUpdate: { partition: 2 } } }, { image }),
      daemonSet('agent', { image }, {}, { updateStrategy: { type: 'OnDelete' } }),
    ];
    await deploy(ns, version('app:1', false));
    await deploy(ns, version('app:2', true));
    const updated = (await list(ns, 'pods')).filter(({ spec }) => spec.containers[0].image === 'app:2');
    expect(updated.map(({ metadata }) => metadata.name)).toEqual(['db-2']);
  });

  story('it names the quota, prunes nothing, and goes on once there is room', 'quota', async (ns) => {
    await deploy(ns, [namespace(ns), ...filler]);
    await kubectl(ns, ['create', 'quota', 'few', '--hard=pods=1']);
    await eventually(async () => expect((await get(ns, 'resourcequotas', 'few')).status.used).toBeDefined());
    const input = [namespace(ns), ...filler.slice(1), web({}, { replicas: 2 })];
    const { err } = await refused(ns, input, '--accept', 'broken');
    expect(err).toMatch(/error: Deployment quota\/web cannot finish: its pods cannot be created: exceeded quota: few/);
    expect(await names(ns, 'configmaps')).toContain('a');

    await patch(ns, 'resourcequotas', 'few', { spec: { hard: { pods: '2' } } });
    await deploy(ns, input);
    expect(await names(ns, 'configmaps')).not.toContain('a');
  });

  story('it names the claim that nothing provisions', 'unprovided', async (ns) => {
    const { err } = await refused(ns, [
      namespace(ns),
      statefulSet('db', claimTemplates('1Gi', { storageClassName: 'absent' })),
    ]);
    expect(err).toMatch(
      /StatefulSet unprovided\/db cannot finish: nothing has provisioned claim data-db-0: .*"absent" not found/,
    );
  });

  story('at the timeout it says what it was waiting for', 'late', async (ns) => {
    await kubectl(ns, ['create', 'namespace', ns]);
    const { err } = await refused(ns, [deployment('web', {}, NOWHERE)], '--timeout', '12s');
    expect(err).toMatch(/^Waiting for Deployment late\/web: /m);
    expect(err).toMatch(/error: Deployment late\/web is not ready at the timeout: no node takes pod/);
    expect(err).not.toContain('\x1b');
  });
});

describe('it prunes last', () => {
  story(
    'only what the set made, of any kind and in any namespace, and not what is to be kept',
    'pruned',
    async (ns) => {
      const elsewhere = { ...configMap('far', {}), metadata: { name: 'far', namespace: 'default' } };
      const role = object('rbac.authorization.k8s.io/v1', 'ClusterRole', 'pruned');
      const kept = [
        annotated(configMap('ours', {}), { 'cdk8s-workloads/keep': 'audit' }),
        annotated(secret('helms', {}), { 'helm.sh/resource-policy': 'keep' }),
      ];
      const base = [namespace(ns), ...filler];
      await deploy(ns, [...base, ...kept, elsewhere, role, policy('old', pods('web')), job('done')]);
      const { labels } = (await get(ns, 'configmaps', 'a')).metadata;
      await kubectl(
        ns,
        ['create', '-f', '-'],
        [configMap('stranger', {}), object('v1', 'ConfigMap', 'copy', {}, { labels })],
      );

      await deploy(ns, base);
      expect(await names(ns, 'configmaps')).toEqual([
        'a',
        'b',
        'c',
        `cdk8s-workloads.${ns}`,
        'copy',
        'ours',
        'stranger',
      ]);
      expect(await Promise.all(['secrets', 'networkpolicies', 'jobs'].map((plural) => names(ns, plural)))).toEqual([
        ['helms'],
        [],
        [],
      ]);
      expect(await get('default', 'configmaps', 'far')).toBeUndefined();
      expect(await kubectl(ns, ['get', 'clusterrole', 'pruned', '--ignore-not-found'])).toBe('');
      expect((await get(ns, 'configmaps', `cdk8s-workloads.${ns}`)).metadata.annotations).toEqual({
        'applyset.kubernetes.io/tooling': expect.any(String),
        'applyset.kubernetes.io/contains-group-kinds': 'ConfigMap,Namespace,Secret',
      });
    },
  );

  story(
    'over half of a set goes only with --accept, and nothing for an empty or unreadable input',
    'most',
    async (ns) => {
      await deploy(ns, [namespace(ns), ...filler]);
      const before = await writes(ns);
      expect((await refused(ns, [namespace(ns)])).out).toContain('pruning would delete 3 of its 4 objects');
      await failed(ns, '', '--accept', 'prune');
      await failed(ns, `${JSON.stringify(namespace(ns))}\n---\nkind: [\n`, '--accept', 'prune');
      expect(await writes(ns)).toEqual(before);
      await deploy(ns, [namespace(ns)], '--accept', 'prune');
      expect(await names(ns, 'configmaps')).toEqual([`cdk8s-workloads.${ns}`]);
    },
  );

  story('a claim or a Namespace goes only when --accept names it', 'guarded', async (ns) => {
    await deploy(ns, [namespace(ns), ...filler, claim('data', '1Gi'), namespace('annex')]);
    const annex = async () => (await cluster.request('GET', '/api/v1/namespaces/annex')).body.status.phase;
    expect((await refused(ns, filler)).out).toContain('--accept data-loss:PersistentVolumeClaim/guarded/data');
    await deploy(ns, filler, '--accept', 'data-loss', '--accept', 'delete', '--accept', 'prune');
    expect([await names(ns, 'persistentvolumeclaims'), await annex()]).toEqual([['data'], 'Active']);

    const named = ['PersistentVolumeClaim/guarded/data', 'Namespace/annex', `Namespace/${ns}`];
    await deploy(ns, filler, ...named.flatMap((name) => ['--accept', `data-loss:${name}`]));
    expect(await names(ns, 'persistentvolumeclaims')).toEqual([]);
    expect(await annex()).not.toBe('Active');
    expect(await names(ns, 'configmaps')).toContain('a');
  });

  story('the objects of an excluded file stay', 'excluded', async (ns) => {
    const folder = folderWith({ 'base.yaml': [namespace(ns), ...filler], 'extra.yaml': [configMap('extra', {})] });
    await deploy(ns, '', folder);
    expect((await deploy(ns, '', folder, '--exclude', 'extra.yaml')).err).toContain('stays: its file is excluded');
    expect(await names(ns, 'configmaps')).toContain('extra');
  });

  story('they stay too where a kustomization is excluded with them', 'unkustomized', async (ns) => {
    const folder = folderWith({
      'kustomization.yaml': 'namePrefix: a-',
      'base.yaml': [namespace(ns), ...filler],
      'extra.yaml': [configMap('extra', {})],
    });
    const asTheyAre = [folder, '--exclude', 'kustomization.yaml'];
    await deploy(ns, '', ...asTheyAre);
    expect((await deploy(ns, '', ...asTheyAre, '--exclude', 'extra.yaml')).err).toContain('its file is excluded');
    expect(await names(ns, 'configmaps')).toContain('extra');
  });

  story('config stays for as long as a rollback needs it', 'history', async (ns) => {
    const version = (n) => {
      const reads = (name) => ({ envFrom: [{ configMapRef: { name: `${name}-${n}` } }] });
      const history = { revisionHistoryLimit: 1 };
      return [
        namespace(ns),
        configMap(`web-${n}`, {}),
        configMap(`db-${n}`, {}),
        web(reads('web'), history),
        statefulSet('db', history, reads('db')),
      ];
    };
    for (const n of [1, 2, 3]) await deploy(ns, version(n));
    expect(await names(ns, 'configmaps')).toEqual([`cdk8s-workloads.${ns}`, 'db-2', 'db-3', 'web-2', 'web-3']);
  });
});
