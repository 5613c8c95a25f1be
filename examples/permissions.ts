import { App } from 'cdk8s';
import { ApiResource, ConfigMap } from 'cdk8s-plus-27';
import { ScheduledTask, WorkloadChart } from 'cdk8s-workloads';

export function permissions(app: App): void {
  const chart = new WorkloadChart(app, 'permissions', {
    namespace: 'permissions',
    podSecurity: 'restricted',
    isolateNetwork: true,
  });
  const settings = new ConfigMap(chart, 'settings', { metadata: { name: 'settings' }, data: { owner: 'platform' } });

  const inventory = new ScheduledTask(chart, 'inventory', {
    image: 'registry.k8s.io/kubectl:v1.33.0',
    args: ['get', 'pods,nodes', '--cache-dir=/tmp'],
    schedule: '@hourly',
  });
  // A grant writes the role and its binding, mounts the token, and opens the way to the API server.
  inventory.grant(['get', 'list'], ApiResource.PODS);
  inventory.grant(['get'], settings);
  inventory.grantClusterWide(['list'], ApiResource.NODES);
}
