import { App } from 'cdk8s';
import { StatelessWebApp, WorkloadChart } from 'cdk8s-workloads';

export function canary(app: App): void {
  const chart = new WorkloadChart(app, 'canary', { namespace: 'canary', podSecurity: 'restricted' });
  const stable = { image: 'nginxinc/nginx-unprivileged:1.26', port: 8080 };
  const next = 'nginxinc/nginx-unprivileged:1.27';

  // One pod in four. To promote it, make it the `image` and remove `canary`.
  new StatelessWebApp(chart, 'by-count', { ...stable, replicas: 3, canary: { image: next } });

  // Exactly 5% of the route's requests, however many pods there are.
  new StatelessWebApp(chart, 'by-weight', {
    ...stable,
    autoscaling: { minReplicas: 2, maxReplicas: 6 },
    httpRoute: { gateway: 'public', gatewayNamespace: 'gateways', host: 'shop.example.com' },
    canary: { image: next, weight: 5 },
  });
}
