import { App } from 'cdk8s';
import { Security, ShardedStatefulStore, WorkloadChart } from 'cdk8s-workloads';

export function statefulSet(app: App): void {
  // The stock nginx image starts as root, so it needs the baseline level.
  const chart = new WorkloadChart(app, 'stateful-set', { namespace: 'stateful-set', podSecurity: 'baseline' });
  const nginx = { image: 'nginx:1.27', port: 80, security: Security.baseline() };

  // Pods web-0.nginx to web-2.nginx, with the claims www-web-0 to www-web-2. Scale with replicasPerShard.
  new ShardedStatefulStore(chart, 'web', {
    ...nginx,
    replicasPerShard: 3,
    service: { name: 'nginx' },
    storage: { name: 'www', size: '1Gi', mountPath: '/usr/share/nginx/html' },
  });

  new ShardedStatefulStore(chart, 'no-storage', { ...nginx, replicasPerShard: 2 });

  new ShardedStatefulStore(chart, 'two-claims', {
    ...nginx,
    storage: { name: 'www', size: '1Gi', mountPath: '/usr/share/nginx/html' },
    extraStorage: [{ name: 'cache', size: '512Mi', mountPath: '/var/cache/nginx' }],
    claimRetention: { whenScaled: 'Delete' },
  });
}
