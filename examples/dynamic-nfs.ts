import { App } from 'cdk8s';
import { NfsProvisioner, ShardedStatefulStore, WorkloadChart } from 'cdk8s-workloads';

export function dynamicNfs(app: App): void {
  const chart = new WorkloadChart(app, 'dynamic-nfs', { namespace: 'dynamic-nfs', podSecurity: 'restricted' });

  // The export must be writable by the provisioner's user, 65532. Its first class archives on delete.
  const nfs = new NfsProvisioner(chart, 'nfs', { server: 'nfs.example.com', path: '/exports/claims' });
  nfs.addStorageClass('scratch', { archiveOnDelete: false });

  new ShardedStatefulStore(chart, 'web', {
    image: 'nginxinc/nginx-unprivileged:1.27',
    port: 8080,
    replicasPerShard: 2,
    storage: { size: '2G', accessModes: ['ReadWriteMany'], mountPath: '/usr/share/nginx/html', storageClass: nfs },
  });
}
