import { App, Size } from 'cdk8s';
import { ConfigMap, PersistentVolumeAccessMode, PersistentVolumeClaim, Secret } from 'cdk8s-plus-27';
import { BackgroundWorker, Volume, WorkloadChart } from 'cdk8s-workloads';

export function volumes(app: App): void {
  // A host path needs the privileged level, and NFS without a claim needs baseline.
  const chart = new WorkloadChart(app, 'volumes', { namespace: 'volumes', podSecurity: 'privileged' });

  // The pods restart when a key that they read from these changes.
  const settings = new ConfigMap(chart, 'settings', {
    metadata: { name: 'settings' },
    data: { colour: 'blue', unused: 'x' },
  });
  const login = new Secret(chart, 'login', { metadata: { name: 'login' }, stringData: { user: 'demo' } });
  const uploads = new PersistentVolumeClaim(chart, 'uploads', {
    metadata: { name: 'uploads' },
    accessModes: [PersistentVolumeAccessMode.READ_WRITE_ONCE],
    storage: Size.gibibytes(1),
  });

  new BackgroundWorker(chart, 'reader', {
    image: 'busybox:1.37',
    command: ['sh', '-c', 'trap exit TERM; ls -R /mnt; while true; do sleep 5; done'],
    rollout: { strategy: 'Recreate' }, // only one node can have the claim
    mounts: {
      '/mnt/disk': Volume.emptyDir({ sizeLimit: '1Gi' }),
      '/mnt/memory': Volume.emptyDir({ inMemory: true, sizeLimit: '64Mi' }),
      '/mnt/node': { volume: Volume.hostPath('/etc/os-release', { type: 'File' }), readOnly: true },
      '/mnt/settings': Volume.configMap(settings, { items: { colour: 'theme/colour.txt' } }),
      '/mnt/login': Volume.secret(login, { items: { user: 'user.txt' }, defaultMode: 0o440 }),
      '/mnt/uploads': Volume.claim(uploads),
      '/mnt/shared': Volume.nfs('nfs.example.com', '/exports/shared', { readOnly: true }),
    },
  });
}
