import { App } from 'cdk8s';
import { HealthCheck, NodeAgent, Security, Volume, WorkloadChart } from 'cdk8s-workloads';

const FLUENT_BIT = `[INPUT]
    Name tail
    Path /var/log/containers/*.log
[OUTPUT]
    Name forward
    Host logs.example.com
`;

export function nodeAgents(app: App): void {
  // Host paths and the host network need the privileged level.
  const chart = new WorkloadChart(app, 'node-agents', { namespace: 'node-agents', podSecurity: 'privileged' });

  new NodeAgent(chart, 'log-collector', {
    image: 'fluent/fluent-bit:3.2',
    nodeSelector: { type: 'prod' },
    security: Security.baseline({ readOnlyRoot: true }), // the image's root user, who owns the logs
    configFiles: { '/fluent-bit/etc/fluent-bit.conf': FLUENT_BIT },
    mounts: { '/var/log': { volume: Volume.hostPath('/var/log'), readOnly: true } },
  });

  new NodeAgent(chart, 'monitor', {
    image: 'quay.io/prometheus/node-exporter:v1.12.1',
    args: ['--path.rootfs=/host'],
    tolerations: [{ operator: 'Exists' }],
    priorityClassName: 'system-node-critical',
    hostNetwork: true,
    hostPid: true,
    ports: [{ name: 'metrics', port: 9100, hostPort: 9100 }],
    healthCheck: HealthCheck.http('/', { host: '127.0.0.1' }),
    mounts: { '/host': { volume: Volume.hostPath('/'), readOnly: true, propagation: 'HostToContainer' } },
    rollout: { maxUnavailable: 1 },
  });
}
