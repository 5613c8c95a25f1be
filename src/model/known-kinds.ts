import { FieldPath, valueAt } from '../json/paths';
import { listOf, ownValue, recordOf, textOf } from '../json/values';
import { isCustomKind, Kind, Resource } from '../kubernetes/resource';
import { Labels } from '../kubernetes/selector';

/** A custom resource, as the table reads it. */
export interface Subject {
  readonly name: string;
  /** Not decoded: it may hold anything. */
  readonly spec: unknown;
}

/** What a custom kind's controller does, by its project's documentation. */
export interface KnownKind {
  readonly clusterScoped?: true;
  /** It makes pods from the pod template at this path. */
  readonly template?: FieldPath;
  /** It makes pods of its own design, which have these labels and more. */
  readonly podLabels?: (subject: Subject) => Labels;
  /** The field of the spec that counts those pods. */
  readonly count?: string;
  /** The Services that it puts in front of them. */
  readonly services?: (subject: Subject) => string[];
  /** The Secrets that it makes. `*` at the start or the end of a name stands for any text. */
  readonly secrets?: (subject: Subject) => (string | undefined)[];
  readonly configMaps?: (subject: Subject) => string[];
  /** It makes those in other namespaces too. */
  readonly everywhere?: true;
  /** It scales the workload that the reference table finds in it, between these counts. */
  readonly scales?: (subject: Subject) => { min: number; max: number };
  /** What is lost when it is deleted. */
  readonly data?: string;
}

const textAt = (value: unknown, ...path: string[]): string | undefined => textOf(valueAt(value, path));

function numberAt(value: unknown, field: string): number | undefined {
  const found = recordOf(value)[field];
  return typeof found === 'number' ? found : undefined;
}

/** The resource's own name, with each ending. */
const named =
  (...endings: string[]) =>
  ({ name }: Subject): string[] =>
    endings.map((ending) => name + ending);

/** The name at a path of the spec, or else the resource's own. */
const namedAt =
  (...path: string[]) =>
  ({ name, spec }: Subject): string[] => [textAt(spec, ...path) || name];

function monitoring(app: string, label: string, service: string): KnownKind {
  return {
    podLabels: ({ name }) => ({ 'app.kubernetes.io/name': app, 'app.kubernetes.io/instance': name, [label]: name }),
    count: 'replicas',
    services: ({ spec }) => [textAt(spec, 'serviceName') ?? service],
  };
}

const TEMPLATE = ['spec', 'template'];
const DATABASE = 'the database, with its volumes';
const ISSUER: KnownKind = { secrets: ({ spec }) => [textAt(spec, 'acme', 'privateKeySecretRef', 'name')] };
const VAULT_SECRET: KnownKind = { secrets: namedAt('destination', 'name') };
const CLUSTER_SCOPED: KnownKind = { clusterScoped: true };

const KNOWN_KINDS: Readonly<Record<string, KnownKind>> = {
  'argoproj.io/Rollout': { template: TEMPLATE, count: 'replicas' },
  'apps.kruise.io/CloneSet': { template: TEMPLATE, count: 'replicas' },
  'apps.openshift.io/DeploymentConfig': { template: TEMPLATE, count: 'replicas' },
  'serving.knative.dev/Service': {
    podLabels: ({ name }) => ({ 'serving.knative.dev/service': name }),
    services: named(''),
  },

  'keda.sh/ScaledJob': { template: ['spec', 'jobTargetRef', 'template'] },
  'keda.sh/ScaledObject': {
    scales: ({ spec }) => ({
      min: numberAt(spec, 'idleReplicaCount') ?? numberAt(spec, 'minReplicaCount') ?? 0,
      max: numberAt(spec, 'maxReplicaCount') ?? 100,
    }),
  },
  'keda.sh/ClusterTriggerAuthentication': CLUSTER_SCOPED,

  'monitoring.coreos.com/Prometheus': monitoring('prometheus', 'operator.prometheus.io/name', 'prometheus-operated'),
  'monitoring.coreos.com/PrometheusAgent': monitoring(
    'prometheus-agent',
    'operator.prometheus.io/name',
    'prometheus-agent-operated',
  ),
  'monitoring.coreos.com/Alertmanager': monitoring('alertmanager', 'alertmanager', 'alertmanager-operated'),
  'monitoring.coreos.com/ThanosRuler': monitoring('thanos-ruler', 'thanos-ruler', 'thanos-ruler-operated'),

  'postgresql.cnpg.io/Cluster': {
    podLabels: ({ name }) => ({ 'cnpg.io/cluster': name, 'cnpg.io/podRole': 'instance' }),
    count: 'instances',
    services: named('-rw', '-ro', '-r'),
    secrets: named('-app', '-superuser', '-ca', '-server', '-replication'),
    configMaps: () => ['cnpg-default-monitoring'],
    data: DATABASE,
  },
  'postgresql.cnpg.io/Pooler': {
    podLabels: ({ name }) => ({ 'cnpg.io/poolerName': name }),
    count: 'instances',
    services: named(''),
  },
  'postgresql.cnpg.io/ClusterImageCatalog': CLUSTER_SCOPED,
  'acid.zalan.do/postgresql': {
    podLabels: ({ name }) => ({ application: 'spilo', 'cluster-name': name }),
    count: 'numberOfInstances',
    services: named('', '-repl', '-pooler'),
    secrets: ({ name }) => [`*.${name}.credentials.postgresql.acid.zalan.do`],
    data: DATABASE,
  },
  'postgres-operator.crunchydata.com/PostgresCluster': {
    podLabels: ({ name }) => ({ 'postgres-operator.crunchydata.com/cluster': name }),
    services: named('-primary', '-replicas', '-ha', '-pgbouncer'),
    secrets: named('-pguser-*', '-cluster-cert'),
    data: DATABASE,
  },
  'rabbitmq.com/RabbitmqCluster': {
    podLabels: ({ name }) => ({ 'app.kubernetes.io/name': name, 'app.kubernetes.io/component': 'rabbitmq' }),
    count: 'replicas',
    services: named('', '-nodes'),
    secrets: named('-default-user'),
    data: 'the broker, with its queues',
  },
  'kafka.strimzi.io/Kafka': {
    podLabels: ({ name }) => ({ 'strimzi.io/cluster': name, 'strimzi.io/kind': 'Kafka' }),
    services: named('-kafka-bootstrap', '-kafka-brokers'),
    secrets: named('-cluster-ca-cert', '-clients-ca-cert'),
    data: 'the brokers, with their topics',
  },
  'kafka.strimzi.io/KafkaTopic': { data: 'the topic, with its messages' },
  'kafka.strimzi.io/KafkaUser': { secrets: named('') },
  'elasticsearch.k8s.elastic.co/Elasticsearch': {
    podLabels: ({ name }) => ({ 'elasticsearch.k8s.elastic.co/cluster-name': name }),
    services: named('-es-http', '-es-internal-http', '-es-transport'),
    secrets: named('-es-*'),
    data: 'the search cluster, with its volumes',
  },
  'kibana.k8s.elastic.co/Kibana': {
    podLabels: ({ name }) => ({ 'kibana.k8s.elastic.co/name': name }),
    count: 'count',
    services: named('-kb-http'),
    secrets: named('-kb-*'),
  },
  'snapshot.storage.k8s.io/VolumeSnapshot': { data: 'the snapshot, unless its class retains it' },
  'snapshot.storage.k8s.io/VolumeSnapshotClass': CLUSTER_SCOPED,

  'cert-manager.io/Certificate': { secrets: ({ spec }) => [textAt(spec, 'secretName')] },
  'cert-manager.io/Issuer': ISSUER,
  'cert-manager.io/ClusterIssuer': CLUSTER_SCOPED,
  'trust.cert-manager.io/Bundle': { clusterScoped: true, everywhere: true, configMaps: named(''), secrets: named('') },
  'external-secrets.io/ExternalSecret': { secrets: namedAt('target', 'name') },
  'external-secrets.io/ClusterExternalSecret': {
    clusterScoped: true,
    everywhere: true,
    secrets: ({ name, spec }) => [
      textAt(spec, 'externalSecretSpec', 'target', 'name') || textAt(spec, 'externalSecretName') || name,
    ],
  },
  'external-secrets.io/ClusterSecretStore': CLUSTER_SCOPED,
  'kubernetes-client.io/ExternalSecret': { secrets: named('') },
  'bitnami.com/SealedSecret': { secrets: named('') },
  'onepassword.com/OnePasswordItem': { secrets: named('') },
  'secrets.hashicorp.com/VaultStaticSecret': VAULT_SECRET,
  'secrets.hashicorp.com/VaultDynamicSecret': VAULT_SECRET,
  'secrets.hashicorp.com/VaultPKISecret': VAULT_SECRET,
  'secrets-store.csi.x-k8s.io/SecretProviderClass': {
    secrets: ({ spec }) => listOf(recordOf(spec).secretObjects).map((secret) => textAt(secret, 'secretName')),
  },

  'gateway.networking.k8s.io/GatewayClass': CLUSTER_SCOPED,
  'gateway.networking.k8s.io/Gateway': {
    podLabels: ({ name }) => ({ 'gateway.networking.k8s.io/gateway-name': name }),
  },
};

/** API groups none of whose kinds makes pods, but for those above. */
const WITHOUT_PODS =
  /(^|\.)(cert-manager\.io|external-secrets\.io|keda\.sh|monitoring\.coreos\.com|bitnami\.com|networking\.k8s\.io|storage\.k8s\.io|autoscaling\.k8s\.io|(networking|security)\.istio\.io|traefik\.io|projectcontour\.io|route\.openshift\.io|cilium\.io|kyverno\.io)\//;

export function knownKind(kind: Kind): KnownKind | undefined {
  return ownValue(KNOWN_KINDS, kind);
}

export function subjectOf({ name, object }: Resource): Subject {
  return { name, spec: object.spec };
}

/** Whether it is a custom kind of which we cannot tell what it makes. */
export function isUnknownKind(kind: Kind): boolean {
  return isCustomKind(kind) && !knownKind(kind) && !WITHOUT_PODS.test(kind);
}

/** In words, what is lost when a custom resource is deleted. */
export function dataOwnedBy({ kind }: Resource): string | undefined {
  return knownKind(kind)?.data;
}

export function clusterScopedKnownKinds(): Kind[] {
  return Object.keys(KNOWN_KINDS).filter((kind) => KNOWN_KINDS[kind].clusterScoped) as Kind[];
}
