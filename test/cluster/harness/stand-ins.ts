import { testData } from '../../support/test-data';
import { eventually } from './cluster';

const CLASS = 'standard';

export const DEFAULT_STORAGE_CLASS = {
  apiVersion: 'storage.k8s.io/v1',
  kind: 'StorageClass',
  metadata: { name: CLASS, annotations: { 'storageclass.kubernetes.io/is-default-class': 'true' } },
  provisioner: 'example.com/stand-in',
  allowVolumeExpansion: true,
};

/** Does a provisioner's work once: a volume for each pending claim whose class exists. */
export function provision(cluster) {
  const classes = cluster.get('storageclasses').map(({ metadata }) => metadata.name);
  const volumes = cluster
    .get('pvc', '-A')
    .filter(({ spec }) => !spec.volumeName && classes.includes(spec.storageClassName))
    .map(({ metadata: { name, namespace, uid }, spec }) => ({
      apiVersion: 'v1',
      kind: 'PersistentVolume',
      metadata: { name: `pvc-${uid}` },
      spec: {
        capacity: spec.resources.requests,
        accessModes: spec.accessModes,
        storageClassName: spec.storageClassName,
        claimRef: { name, namespace, uid },
        csi: { driver: 'stand-in.example.com', volumeHandle: uid },
      },
    }));
  if (volumes.length > 0) cluster.kubectl(['apply', '-f', '-'], volumes);
}

function unfinished({ kind, metadata, spec, status = {} }) {
  if (kind === 'Job') return !metadata.ownerReferences && !status.conditions?.some(({ type }) => type === 'Complete');
  if (status.observedGeneration !== metadata.generation) return true;
  if (kind === 'DaemonSet') {
    return (
      !(status.numberReady > 0) ||
      [status.numberReady, status.updatedNumberScheduled].some((count) => count !== status.desiredNumberScheduled)
    );
  }
  const held = spec.paused ? spec.replicas : (spec.updateStrategy?.rollingUpdate?.partition ?? 0);
  return (
    status.readyReplicas !== spec.replicas ||
    status.replicas !== spec.replicas ||
    (status.updatedReplicas ?? 0) < spec.replicas - held
  );
}

/** Waits until every workload is rolled out and ready and every Job complete, provisioning volumes meanwhile. */
export function settle(cluster, ...scope) {
  return eventually(() => {
    provision(cluster);
    const workloads = cluster.get('deployments,statefulsets,daemonsets,jobs', ...(scope.length > 0 ? scope : ['-A']));
    expect(workloads.filter(unfinished).map(({ metadata }) => `${metadata.namespace}/${metadata.name}`)).toEqual([]);
    return workloads;
  }, 240);
}

const openDefinition = (apiVersion, kind) => {
  const [group, version] = apiVersion.split('/');
  const plural = `${kind.toLowerCase()}s`;
  const schema = { openAPIV3Schema: { type: 'object', 'x-kubernetes-preserve-unknown-fields': true } };
  return {
    apiVersion: 'apiextensions.k8s.io/v1',
    kind: 'CustomResourceDefinition',
    metadata: { name: `${plural}.${group}`, annotations: { 'api-approved.kubernetes.io': 'unapproved, a stand-in' } },
    spec: {
      group,
      scope: 'Namespaced',
      names: { kind, plural },
      versions: [{ name: version, served: true, storage: true, schema }],
    },
  };
};

const DEFINITIONS = [
  ['gateway.networking.k8s.io/v1', 'HTTPRoute', 'control-plane/crds/httproutes.yaml'],
  ['gateway.networking.k8s.io/v1', 'GRPCRoute', 'operators/gateway-api/crds/gateway.networking.k8s.io_grpcroutes.yaml'],
  ['monitoring.coreos.com/v1', 'ServiceMonitor', 'control-plane/crds/servicemonitors.yaml'],
  ['keda.sh/v1alpha1', 'ScaledObject', 'operators/keda/crds/keda.sh_scaledobjects.yaml'],
  [
    'external-secrets.io/v1',
    'ExternalSecret',
    'operators/external-secrets/crds/external-secrets.io_externalsecrets.yaml',
  ],
];

/** Installs the custom kinds that examples write: the real definitions from TEST_DATA, or else ones that take anything. */
export async function installDefinitions(cluster) {
  const apply = ['apply', '--server-side'];
  if (process.env.TEST_DATA)
    cluster.kubectl([...apply, ...DEFINITIONS.flatMap(([, , file]) => ['-f', testData(file)])]);
  else {
    process.stderr.write('Skipped validating custom resources: TEST_DATA names no folder with their definitions.\n');
    cluster.kubectl(
      [...apply, '-f', '-'],
      DEFINITIONS.map(([apiVersion, kind]) => openDefinition(apiVersion, kind)),
    );
  }
  // kubectl fails, where it should wait, while a new definition's conditions are still null.
  await eventually(() => cluster.kubectl(['wait', '--for=condition=Established', 'crd', '--all']));
}

/** Applies under strict validation. Any warning fails it. */
export function applyStrictly(cluster, input) {
  return cluster.kubectl(['apply', '--validate=strict', '--warnings-as-errors', '-f', '-'], input);
}

export const livePods = (cluster, ...args) =>
  cluster
    .get('pods', ...args)
    .filter(({ metadata, status }) => !metadata.deletionTimestamp && status.phase !== 'Succeeded');

/** Pod name to UID. */
export const podUids = (cluster, ...args) =>
  Object.fromEntries(livePods(cluster, ...args).map(({ metadata }) => [metadata.name, metadata.uid]));

export const endpointsOf = (cluster, namespace, service) =>
  cluster
    .get('endpointslices', '-n', namespace, '-l', `kubernetes.io/service-name=${service}`)
    .flatMap(({ endpoints }) => endpoints ?? []);
