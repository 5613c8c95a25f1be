import { annotated, diff, effects, expectSaid, live, only } from '../support/diff';
import * as o from '../support/objects';

const SERVER_SIDE = { serverSide: true };

describe('either side', () => {
  test('an object with no namespace is in the given one', () => {
    const [before, after] = [[o.claim('a', '1Gi')], [o.inNamespace('shop', o.claim('a', '1Gi'))]];
    expect(diff(before, after, { namespace: 'shop' })).toEqual([]);
    expect(effects(before, after)).toContain('data-loss PersistentVolumeClaim');
  });

  const manifests = [
    o.service('a', { type: 'NodePort' }),
    o.claim('a', '1Gi'),
    o.statefulSet('a', o.claimTemplates('1Gi')),
    o.object('autoscaling/v1', 'HorizontalPodAutoscaler', 'a', {
      spec: { ...o.autoscaler('a').spec, targetCPUUtilizationPercentage: 50 },
    }),
    o.object('example.com/v1', 'Widget', 'a', { spec: { parts: [{ name: 'a' }] } }),
  ];
  const restarted = o.statefulSet('a', o.claimTemplates('1Gi'));
  restarted.spec.template.metadata.annotations = { 'kubectl.kubernetes.io/restartedAt': '2030-01-01T00:00:00Z' };
  const cpu = { type: 'Resource', resource: { name: 'cpu', target: { type: 'Utilization', averageUtilization: 50 } } };
  const exported = [
    o.service('a', {
      type: 'NodePort',
      clusterIP: '10.0.0.9',
      clusterIPs: ['10.0.0.9'],
      ports: [{ port: 80, nodePort: 30001 }],
    }),
    annotated(o.claim('a', '1Gi', { volumeName: 'v', storageClassName: 'usual' }), {
      'meta.helm.sh/release-name': 'a',
    }),
    restarted,
    o.autoscaler('a', { metrics: [cpu] }),
    o.object('example.com/v1', 'Widget', 'a', { spec: { size: 1, parts: [{ name: 'a', weight: 1 }] } }),
    o.claim('data-a-0', '1Gi'),
    o.configMap('kube-root-ca.crt', {}),
    o.object('v1', 'ServiceAccount', 'default'),
    o.object('v1', 'Endpoints', 'a'),
    o.secret('sh.helm.release.v1.a.v1', {}, { type: 'helm.sh/release.v1' }),
  ].map((object) => live(object));

  test.each([{}, SERVER_SIDE, { tool: 'helm' }, { tool: 'argocd' }, { tool: 'flux' }])(
    'an export equals its own manifests under %j',
    (options) => expect(diff(exported, manifests, options)).toEqual([]),
  );

  test('the marks of whoever applied an object are no change', () => {
    const labels = { 'app.kubernetes.io/managed-by': 'Helm', 'kustomize.toolkit.fluxcd.io/name': 'a' };
    const managedFields = [{ manager: 'any', operation: 'Apply', fieldsV1: { 'f:metadata': { 'f:labels': {} } } }];
    const marked = (more) => [live(o.configMap('a', {}), undefined, { labels: { ...labels, ...more }, managedFields })];
    expect(diff(marked({}), [o.configMap('a', {})], SERVER_SIDE)).toEqual([]);
    expect(diff(marked({ a: 'b' }), [o.configMap('a', {})], SERVER_SIDE)).toMatchObject([
      { message: 'label a is no longer b.' },
    ]);
  });

  test('an empty map that was applied keeps its defaults', () => {
    const set = (rollingUpdate) => o.statefulSet('a', { updateStrategy: { type: 'RollingUpdate', rollingUpdate } });
    const fieldsV1 = { 'f:spec': { 'f:updateStrategy': { 'f:rollingUpdate': {} } } };
    const before = live(set({ partition: 0 }), undefined, { managedFields: [{ manager: 'kubectl', fieldsV1 }] });
    expect(diff([before], [set({})], SERVER_SIDE)).toEqual([]);
  });

  test('those defaults are not its own to remove, but all of an atomic map is', () => {
    const owning = (object, spec) => [
      live(object, undefined, { managedFields: [{ manager: 'kubectl', fieldsV1: { 'f:spec': spec } }] }),
    ];
    const recreating = o.deployment('a', {}, {}, { strategy: { type: 'Recreate' } });
    expect(effects(owning(o.deployment('a'), { 'f:strategy': {} }), [recreating], SERVER_SIDE)).toEqual([
      'rejected Deployment',
    ]);
    const selecting = owning(o.service('a', { selector: { app: 'a', tier: 'b' } }), { 'f:selector': {} });
    expect(effects(selecting, [o.service('a')], SERVER_SIDE)).toEqual(['update Service']);
  });

  test('with no record of the last apply, kubectl removes nothing, and a server-side apply what was likely its own', () => {
    const [before, after] = [[live(o.deployment('a', { env: [{ name: 'A', value: '1' }] }))], [o.deployment('a')]];
    expect([effects(before, after), effects(before, after, SERVER_SIDE)]).toEqual([[], ['restart Deployment']]);
  });

  test('an object that the cluster has already is updated, and one that NEW lacks is left alone', () => {
    const existing = [o.job('a'), o.claim('b', '1Gi')];
    expect(effects([], [o.job('a', { image: 'app:2' })], { existing })).toEqual(['rejected Job']);
  });
});

describe('a server-side apply', () => {
  const ownedBy = (...owners) => [
    live(o.deployment('a', {}, {}, { replicas: 5, minReadySeconds: 3 }), undefined, {
      managedFields: owners.map(([manager, ...fields]) => ({
        manager,
        operation: manager === 'kubectl' ? 'Apply' : 'Update',
        fieldsV1: { 'f:spec': Object.fromEntries(fields.map((field) => [`f:${field}`, {}])) },
      })),
    }),
  ];

  test('removes only the fields that are its alone', () => {
    const before = ownedBy(['kubectl', 'replicas', 'minReadySeconds'], ['scaler', 'replicas']);
    expect(diff(before, [o.deployment('a')], SERVER_SIDE)).toMatchObject([
      { message: 'spec.minReadySeconds is no longer 3.' },
    ]);
  });

  test('conflicts with another manager, unless it is forced', () => {
    const [before, after] = [
      ownedBy(['kubectl'], ['scaler', 'replicas']),
      [o.deployment('a', {}, {}, { replicas: 6 })],
    ];
    expectSaid('rejected', before, after, 'another manager has set spec.replicas', {
      ...SERVER_SIDE,
      refuseConflicts: true,
    });
    expect(effects(before, after, SERVER_SIDE)).toEqual(['update Deployment']);
  });

  test('keeps the default that clashes with Recreate', () => {
    const sides = [[o.deployment('a')], [o.deployment('a', {}, {}, { strategy: { type: 'Recreate' } })]];
    expect(effects(...sides)).toEqual(['update Deployment']);
    expect(diff(...sides, SERVER_SIDE)).toMatchObject([
      { effect: 'rejected', fix: expect.stringContaining('kubectl patch') },
    ]);
  });

  test('keeps that default against a null too, which a client-side apply obeys', () => {
    const sides = [
      [o.deployment('a')],
      [o.deployment('a', {}, {}, { strategy: { type: 'Recreate', rollingUpdate: null } })],
    ];
    expect([effects(...sides), effects(...sides, SERVER_SIDE)]).toEqual([
      ['update Deployment'],
      ['rejected Deployment'],
    ]);
  });

  test('reads a null among limits as zero', () => {
    const limited = (cpu) => [o.deployment('a', { resources: { requests: { cpu: 1 }, limits: { cpu } } })];
    expect(effects(limited(1), limited(null))).toEqual(['restart Deployment']);
    expect(effects(limited(1), limited(null), SERVER_SIDE)).toEqual(['rejected Deployment']);
  });

  test('refuses a repeated variable, even in a new object', () => {
    const env = [{ name: 'A' }, { name: 'A' }];
    expectSaid('rejected', [], [o.deployment('a', { env })], 'env has one name twice', SERVER_SIDE);
  });
});

describe('repeated merge keys', () => {
  const [tcp, udp] = ['TCP', 'UDP'].map((protocol) => ({ name: protocol.toLowerCase(), port: 53, protocol }));
  const web = { name: 'web', port: 80 };
  const ports = (...all) => [o.service('a', { ports: all })];
  const env = (...pairs) => [o.deployment('a', { env: pairs.map(([name, value]) => ({ name, value })) })];

  test.each([
    ['a twin that is added', ports(tcp), ports(tcp, udp), ['leaves out UDP port 53']],
    ['a twin that is added in front', ports(udp), ports(tcp, udp), ['leaves out UDP port 53']],
    ['a twin that is removed', ports(tcp, udp, web), ports(tcp, web), ['leaves out TCP port 53']],
    [
      'an edit of the second twin',
      ports(tcp, udp),
      ports(tcp, { ...udp, targetPort: 54 }),
      ['gives TCP port 53 other', 'gives UDP port 53 other'],
    ],
    ['an edit of the first twin', ports(tcp, udp), ports({ ...tcp, targetPort: 54 }, udp), []],
    ['twins beside another change', ports(tcp, udp), ports(tcp, udp, web), []],
    ['a repeated variable that is mended', env('A1', 'A1', 'B1'), env('A1', 'B1'), ['leaves out variable A']],
    ['a variable that is overridden', env('A1', 'B1'), env('A1', 'B1', 'A2'), ['gives variable A other']],
    ['a variable that is repeated as it is', env('A1'), env('A1', 'A1'), []],
  ])('%s', (_, before, after, messages) => expectSaid('outage', before, after, messages));

  test('a patch that is out of order is refused', () => {
    expectSaid('rejected', env('Aa', 'Bx', 'Aa'), env('Ab', 'By', 'Ab'), 'env has one name twice');
  });

  test('a server-side apply tells twins apart', () => {
    expect(diff(ports(tcp), ports(tcp, udp), SERVER_SIDE)).toMatchObject([{ message: 'port udp is added.' }]);
  });

  test('a member with no key cannot be patched', () => {
    const keyless = [o.deployment('a', {}, { imagePullSecrets: [{}] })];
    expectSaid('rejected', keyless, keyless, 'has no name');
  });
});

describe('objects go one after another', () => {
  const at = (name, nodePort) => o.service(name, { type: 'NodePort', ports: [{ port: 80, nodePort }] });
  const rejected = (...args) => only('rejected', ...args).map(({ name }) => name);

  test('a node port is free only once its holder has been applied', () => {
    expect(rejected([at('a', 30001)], [at('b', 30001)])).toEqual(['b']);
    expect(rejected([at('a', 30001)], [at('b', 30001), at('a', 30002)])).toEqual(['b']);
    expect(rejected([at('a', 30001)], [at('a', 30002), at('b', 30001)])).toEqual([]);
    expect(rejected([at('a', 30001), at('b', 30002)], [at('a', 30002), at('b', 30001)])).toEqual(['a', 'b']);
    expect(rejected([at('a', 30001)], [at('b', 30001)], { tool: 'argocd' })).toEqual([]);
  });

  test('kubectl needs a new namespace first, and a new definition in an earlier apply', () => {
    const [space, inside] = [o.namespace('shop'), o.inNamespace('shop', o.configMap('a', {}))];
    expect([rejected([], [inside, space]), rejected([], [space, inside])]).toEqual([['a'], []]);
    expect(rejected([], [inside, space], { tool: 'helm' })).toEqual([]);
    expect(rejected([], [definition(), widget({})])).toEqual(['a']);
    expect(rejected([definition()], [definition(), widget({})])).toEqual([]);
  });

  test('a generated name is refused', () => {
    expectSaid('rejected', [], [{ ...o.job('a'), metadata: { generateName: 'a-' } }], 'generateName');
  });

  test('a server-side apply cannot carry a control character', () => {
    const holding = (text) => [o.configMap('a', { a: text })];
    expect(effects([], holding('\x7f'), SERVER_SIDE)).toEqual(['rejected ConfigMap']);
    expect(effects(holding(''), holding('\uffff'), SERVER_SIDE)).toEqual(['rejected ConfigMap']);
    expect(effects([], holding('\x7f'), {})).toEqual(['create ConfigMap']);
  });

  test("kubectl's record must fit the annotations", () => {
    const sized = (kib) => [o.configMap('a', { a: 'x'.repeat(kib * 1024) })];
    expectSaid('rejected', [], sized(256), '256 KiB');
    for (const [kib, options] of [
      [255, {}],
      [256, SERVER_SIDE],
      [256, { tool: 'helm' }],
    ])
      expect(effects([], sized(kib), options)).toEqual(['create ConfigMap']);
  });
});

function definition(...versions) {
  const spec = {
    type: 'object',
    properties: {
      size: { type: 'integer', default: 1, maximum: 5 },
      zone: {
        type: 'string',
        maxLength: 9,
        'x-kubernetes-validations': [{ rule: 'self == oldSelf', message: 'zone is fixed' }],
      },
    },
  };
  const schema = { openAPIV3Schema: { type: 'object', properties: { spec } } };
  return o.object('apiextensions.k8s.io/v1', 'CustomResourceDefinition', 'widgets.example.com', {
    spec: {
      group: 'example.com',
      scope: 'Namespaced',
      names: { kind: 'Widget', plural: 'widgets' },
      versions: (versions.length > 0 ? versions : [{ name: 'v1', storage: true }]).map((one) => ({
        served: true,
        schema,
        ...one,
      })),
    },
  });
}

const widget = (spec) => o.object('example.com/v1', 'Widget', 'a', { spec });

describe('custom resources', () => {
  const changed = (from, to, options?) => diff([widget(from)], [widget(to)], { existing: [definition()], ...options });

  test('have their defaults and their transition rules', () => {
    expect([changed({}, { size: 1 }), changed({ size: 1 }, {})]).toEqual([[], []]);
    expect(changed({ zone: 'a' }, { zone: 'b' })).toMatchObject([
      { effect: 'rejected', message: expect.stringContaining('zone is fixed') },
    ]);
  });

  test('may keep an invalid value from 1.30', () => {
    const effectIn = (minor) => changed({ size: 9 }, { size: 9, zone: 'a' }, { minor })[0].effect;
    expect([effectIn(29), effectIn(30)]).toEqual(['rejected', 'update']);
  });

  test('need their version served, and a stored version stays', () => {
    const v2 = { name: 'v2', storage: true };
    const before = [definition(), widget({})];
    expect(effects(before, [definition({ name: 'v1', served: false }, v2), widget({})])).toContain('rejected Widget');
    // The refused definition still serves the Widget.
    expect(effects(before, [definition(v2), widget({})])).toEqual(['rejected CustomResourceDefinition']);
  });
});

test('an admission policy sees an update as one', () => {
  const admission = (kind, spec) => o.object('admissionregistration.k8s.io/v1', kind, 'a', { spec });
  const existing = [
    admission('ValidatingAdmissionPolicy', {
      matchConstraints: {
        resourceRules: [{ apiGroups: ['apps'], apiVersions: ['*'], operations: ['UPDATE'], resources: ['*'] }],
      },
      validations: [{ expression: 'object.spec.replicas >= oldObject.spec.replicas' }],
    }),
    admission('ValidatingAdmissionPolicyBinding', { policyName: 'a', validationActions: ['Deny'] }),
  ];
  const scaled = (...counts) =>
    effects(...counts.map((replicas) => [o.deployment('a', {}, {}, { replicas })]), { existing });
  expect([scaled(2, 3), scaled(3, 2)]).toEqual([['update Deployment'], ['rejected Deployment']]);
});

describe('what the server lets change', () => {
  const pod = (spec = {}, annotations?) =>
    annotated(o.object('v1', 'Pod', 'a', { spec: o.template('a', {}, spec).spec }), annotations);
  const gated = { schedulingGates: [{ name: 'a' }] };
  const driver = (spec) => o.object('storage.k8s.io/v1', 'CSIDriver', 'a.io', { spec });
  const quota = (...scopes) => o.object('v1', 'ResourceQuota', 'a', { spec: { scopes } });
  const zoned = (key) =>
    o.volume('a', '1Gi', {
      nodeAffinity: { required: { nodeSelectorTerms: [{ matchExpressions: [{ key, operator: 'Exists' }] }] } },
    });
  const suspended = (affinity?) =>
    o.job('a', {}, { suspend: true, template: o.template('a', {}, { restartPolicy: 'Never', affinity }) });
  const local = (spec?) => o.service('a', { type: 'LoadBalancer', externalTrafficPolicy: 'Local', ...spec });
  const classed = (ingressClassName?) => {
    const ingress = o.ingress('a', 'a', { number: 80 });
    return annotated(
      { ...ingress, spec: { ...ingress.spec, ingressClassName } },
      { 'kubernetes.io/ingress.class': 'a' },
    );
  };
  const apart = { podAntiAffinity: { requiredDuringSchedulingIgnoredDuringExecution: [{ topologyKey: 'a' }] } };

  test.each([
    ['a history limit, in 1.31', o.statefulSet('a'), o.statefulSet('a', { revisionHistoryLimit: 2 }), true, 31],
    ['a history limit, in 1.32', o.statefulSet('a'), o.statefulSet('a', { revisionHistoryLimit: 2 }), false, 32],
    ["a driver's pod info, in 1.29", driver({}), driver({ podInfoOnMount: true }), true, 29],
    ["a driver's pod info, in 1.30", driver({}), driver({ podInfoOnMount: true }), false, 30],
    ["a gated Pod's nodes", pod(gated), pod({ ...gated, nodeSelector: { a: 'b' } }), false],
    ["another Pod's nodes", pod(), pod({ nodeSelector: { a: 'b' } }), true],
    [
      "a Pod's AppArmor profile",
      pod(),
      pod({}, { 'container.apparmor.security.beta.kubernetes.io/main': 'runtime/default' }),
      true,
    ],
    ["a suspended Job's node affinity", suspended(), suspended({ nodeAffinity: {} }), false],
    ["a suspended Job's pod affinity", suspended(), suspended(apart), true],
    ["a quota's scopes", quota('BestEffort'), quota('Terminating'), true],
    ['their order', quota('BestEffort', 'Terminating'), quota('Terminating', 'BestEffort'), false],
    ["a volume's beta label", zoned('beta.kubernetes.io/os'), zoned('kubernetes.io/os'), false],
    ["a volume's other label", zoned('a'), zoned('b'), true],
    ['a health check port', local(), local({ healthCheckNodePort: 30005 }), true],
    ['two Ingress classes, which only a new one may not have', classed(), classed('b'), false],
    ['a zone that a schedule had', o.cronJob('TZ=UTC 0 1 * * *'), o.cronJob('TZ=UTC 0 2 * * *'), false],
    ['a zone that it had not', o.cronJob('0 1 * * *'), o.cronJob('TZ=UTC 0 2 * * *'), true],
  ])('%s', (...[, before, after, isRefused, minor]) => {
    expect(diff([before], [after], { minor })[0].effect).toBe(isRefused ? 'rejected' : 'update');
  });

  test('a claim has the default class, where that is known', () => {
    const usual = annotated(o.object('storage.k8s.io/v1', 'StorageClass', 'usual', { provisioner: 'a' }), {
      'storageclass.kubernetes.io/is-default-class': 'true',
    });
    const naming = (storageClassName) =>
      effects([o.claim('a', '1Gi')], [o.claim('a', '1Gi', { storageClassName })], { existing: [usual] });
    expect([naming('usual'), naming('fast')]).toEqual([
      ['update PersistentVolumeClaim'],
      ['rejected PersistentVolumeClaim'],
    ]);
  });
});

describe("tools' annotations", () => {
  const HELM_HOOK = 'helm.sh/hook';
  const ARGO = 'argocd.argoproj.io';
  const FLUX = 'kustomize.toolkit.fluxcd.io';
  const changedJob = (annotations, tool?) =>
    diff([annotated(o.job('a'), annotations)], [annotated(o.job('a', { image: 'app:2' }), annotations)], { tool });

  test.each([
    ['helm', { [HELM_HOOK]: 'pre-install, pre-upgrade' }, ['update']],
    ['helm', { [HELM_HOOK]: 'pre-upgrade', 'helm.sh/hook-delete-policy': 'hook-failed' }, ['rejected', 'rejected']],
    ['helm', { [HELM_HOOK]: 'test' }, []],
    ['helm', { [`${ARGO}/hook`]: 'Sync' }, ['rejected']],
    ['argocd', { [`${ARGO}/hook`]: 'PreSync' }, ['update']],
    ['argocd', { [HELM_HOOK]: 'post-install' }, ['update']],
    ['argocd', { [`${ARGO}/hook`]: 'Skip' }, []],
    ['argocd', { [`${ARGO}/sync-options`]: 'Replace=true' }, ['rejected']],
    ['argocd', { [`${ARGO}/sync-options`]: 'Force=true,Replace=true' }, ['update']],
    ['flux', { [`${FLUX}/force`]: 'Enabled' }, ['update']],
    ['flux', { [`${FLUX}/ssa`]: 'IfNotPresent' }, []],
    ['flux', { [HELM_HOOK]: 'pre-upgrade' }, ['rejected']],
  ])('under %s, a changed Job with %j gives %j', (tool, annotations, expected) => {
    expect(changedJob(annotations, tool).map(({ effect }) => effect)).toEqual(expected);
  });

  test.each([
    ['helm', { 'helm.sh/resource-policy': 'keep' }],
    ['argocd', { [`${ARGO}/sync-options`]: 'Delete=false, Prune=false' }],
    ['flux', { [`${FLUX}/prune`]: 'disabled' }],
  ])('%s alone keeps a claim with %j, and kubectl points to it', (keeper, annotations) => {
    const before = [annotated(o.claim('a', '1Gi'), annotations)];
    for (const tool of ['helm', 'argocd', 'flux'])
      expect(diff(before, [], { tool })[0].effect).toBe(tool === keeper ? 'update' : 'data-loss');
    expect(diff(before, [])[0]).toMatchObject({
      effect: 'data-loss',
      fix: expect.stringContaining(`--tool ${keeper}.`),
    });
  });

  test('kubectl refuses a changed hook, and points to the tools', () => {
    expect(changedJob({ [HELM_HOOK]: 'pre-upgrade' })).toMatchObject([
      { effect: 'rejected', fix: expect.stringContaining('--tool helm|argocd') },
    ]);
  });

  test('what is forced loses its data, or its pods', () => {
    const forced = (object) => [annotated(object, { [`${FLUX}/force`]: 'enabled' })];
    expect(effects(forced(o.claim('a', '2Gi')), forced(o.claim('a', '1Gi')), { tool: 'flux' })).toContain(
      'data-loss PersistentVolumeClaim',
    );
    const [before, after] = ['a', 'b'].map((serviceName) => [
      ...forced(o.statefulSet('a', { serviceName })),
      o.service('a'),
    ]);
    expect(effects(before, after, { tool: 'flux' })).toEqual(['outage Service', 'restart StatefulSet']);
  });
});
