import { App } from 'cdk8s';
import { BackgroundWorker, StatelessWebApp, WorkloadChart } from 'cdk8s-workloads';

export function autoscaling(app: App): void {
  const chart = new WorkloadChart(app, 'autoscaling', { namespace: 'autoscaling', podSecurity: 'restricted' });
  const nginx = { image: 'nginxinc/nginx-unprivileged:1.27', port: 8080 };

  new StatelessWebApp(chart, 'on-cpu', { ...nginx, autoscaling: { minReplicas: 1, maxReplicas: 10, cpuPercent: 50 } });

  new StatelessWebApp(chart, 'on-requests', {
    ...nginx,
    autoscaling: {
      minReplicas: 2,
      maxReplicas: 10,
      memoryPercent: 80,
      customMetrics: [{ name: 'http_requests_per_second', averageValue: '100' }],
      behavior: { scaleDown: { stabilizationWindowSeconds: 600 } },
    },
  });

  new BackgroundWorker(chart, 'on-queue', {
    image: 'busybox:1.37',
    command: ['sh', '-c', 'trap exit TERM; while true; do echo working; sleep 5; done'],
    autoscaling: {
      maxReplicas: 20,
      customMetrics: [{ name: 'queue_length', external: true, selector: { queue: 'mail' }, averageValue: '30' }],
    },
  });
}
