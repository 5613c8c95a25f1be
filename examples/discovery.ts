import { App } from 'cdk8s';
import { NodeAgent, Security, ShardedStatefulStore, Volume, WorkloadChart } from 'cdk8s-workloads';

const FILEBEAT = `filebeat.inputs:
  - { type: filestream, id: pods, paths: [/var/log/pods/*/*/*.log] }
output.redis: { hosts: ["\${REDIS_ADDRESS}"], key: logs }
`;

export function discovery(app: App): void {
  const chart = new WorkloadChart(app, 'discovery', {
    namespace: 'discovery',
    podSecurity: 'privileged', // the shipper reads the node's files
    clusterDomain: 'corp.internal', // leave it out for cluster.local
    isolateNetwork: true,
  });

  const redis = new ShardedStatefulStore(chart, 'redis', {
    image: 'redis:7.4',
    port: 6379,
    storage: { size: '1Gi', mountPath: '/data' },
  });

  const shipper = new NodeAgent(chart, 'shipper', {
    image: 'docker.elastic.co/beats/filebeat:8.15.3',
    args: ['-e', '-c', '/etc/filebeat.yml'],
    configFiles: { '/etc/filebeat.yml': FILEBEAT },
    security: Security.baseline({ user: 0 }), // only root can read the pods' logs
    mounts: {
      '/var/log/pods': { volume: Volume.hostPath('/var/log/pods'), readOnly: true },
      '/usr/share/filebeat/data': Volume.hostPath('/var/lib/filebeat', { type: 'DirectoryOrCreate' }),
    },
  });
  shipper.connectTo(redis); // REDIS_ADDRESS=redis.discovery.svc.corp.internal:6379
}
