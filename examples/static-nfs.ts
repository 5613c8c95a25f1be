import { App } from 'cdk8s';
import { NfsVolumes, ShardedStatefulStore, WorkloadChart } from 'cdk8s-workloads';

export function staticNfs(app: App): void {
  const chart = new WorkloadChart(app, 'static-nfs', { namespace: 'static-nfs', podSecurity: 'restricted' });

  // Each folder must be writable by the pods' user, 65532.
  const disks = new NfsVolumes(chart, 'disks', {
    server: 'nfs.example.com',
    exports: [
      { path: '/exports/v1', size: '1Gi' }, // too small for these claims
      { path: '/exports/v2', size: '2Gi', accessModes: ['ReadWriteOnce'] },
      { path: '/exports/v3', size: '2Gi' },
      { path: '/exports/v4', size: '4Gi' },
      { path: '/exports/v5', size: '2Gi', accessModes: ['ReadOnlyMany'] }, // the wrong mode
    ],
  });

  new ShardedStatefulStore(chart, 'web', {
    image: 'nginxinc/nginx-unprivileged:1.27',
    port: 8080,
    replicasPerShard: 3,
    storage: { size: '2Gi', mountPath: '/usr/share/nginx/html', storageClass: disks },
  });
}
