// Small valid objects for tests to vary.
export const object = (apiVersion, kind, name, fields = {}, metadata = {}) => ({
  apiVersion,
  kind,
  metadata: { name, ...metadata },
  ...fields,
});

export const template = (name, container = {}, pod = {}) => ({
  metadata: { labels: { app: name } },
  spec: { containers: [{ name: 'main', image: 'app:1', ...container }], ...pod },
});

const controller =
  (kind) =>
  (name, container = {}, pod = {}, spec = {}) =>
    object('apps/v1', kind, name, {
      spec: { selector: { matchLabels: { app: name } }, template: template(name, container, pod), ...spec },
    });

export const deployment = controller('Deployment');
export const daemonSet = controller('DaemonSet');
export const statefulSet = (name, spec = {}, container = {}) =>
  controller('StatefulSet')(name, container, {}, { serviceName: name, ...spec });
export const job = (name, container = {}, spec = {}) =>
  object('batch/v1', 'Job', name, {
    spec: { template: template(name, container, { restartPolicy: 'Never' }), ...spec },
  });
export const cronJob = (schedule, spec = {}) =>
  object('batch/v1', 'CronJob', 'cron', { spec: { schedule, jobTemplate: { spec: job('cron').spec }, ...spec } });

export const service = (name, spec = {}) =>
  object('v1', 'Service', name, { spec: { selector: { app: name }, ports: [{ port: 80 }], ...spec } });
export const configMap = (name, data) => object('v1', 'ConfigMap', name, { data });
export const secret = (name, stringData, fields = {}) => object('v1', 'Secret', name, { stringData, ...fields });
export const namespace = (name, labels?) => object('v1', 'Namespace', name, {}, { labels });
export const policy = (name, spec) => object('networking.k8s.io/v1', 'NetworkPolicy', name, { spec });

export const claimSpec = (storage, spec = {}) => ({
  accessModes: ['ReadWriteOnce'],
  resources: { requests: { storage } },
  ...spec,
});
export const claim = (name, storage, spec = {}) =>
  object('v1', 'PersistentVolumeClaim', name, { spec: claimSpec(storage, spec) });
export const claimTemplates = (storage, spec = {}) => ({
  volumeClaimTemplates: [{ metadata: { name: 'data' }, spec: claimSpec(storage, spec) }],
});
export const volume = (name, storage, spec = {}) =>
  object('v1', 'PersistentVolume', name, {
    spec: { capacity: { storage }, accessModes: ['ReadWriteOnce'], nfs: { server: 'nfs', path: '/a' }, ...spec },
  });

export const ingress = (name, backend, port) =>
  object('networking.k8s.io/v1', 'Ingress', name, {
    spec: {
      rules: [
        {
          host: 'a.example.com',
          http: { paths: [{ path: '/', pathType: 'Prefix', backend: { service: { name: backend, port } } }] },
        },
      ],
    },
  });
export const autoscaler = (name, spec = {}) =>
  object('autoscaling/v2', 'HorizontalPodAutoscaler', name, {
    spec: { scaleTargetRef: { apiVersion: 'apps/v1', kind: 'Deployment', name }, maxReplicas: 5, ...spec },
  });

export const inNamespace = (name, given) => ({ ...given, metadata: { ...given.metadata, namespace: name } });
export const pods = (name) => ({ podSelector: { matchLabels: { app: name } } });
