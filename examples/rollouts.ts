import { App, Duration } from 'cdk8s';
import { StatelessWebApp, WorkloadChart } from 'cdk8s-workloads';

export function rollouts(app: App): void {
  const chart = new WorkloadChart(app, 'rollouts', { namespace: 'rollouts', podSecurity: 'restricted' });
  const nginx = { image: 'nginxinc/nginx-unprivileged:1.27', port: 8080, replicas: 3 };

  new StatelessWebApp(chart, 'one-by-one', {
    ...nginx,
    rollout: {
      maxSurge: 1,
      maxUnavailable: 0,
      revisionHistoryLimit: 5,
      progressDeadline: Duration.minutes(5),
      changeCause: 'nginx 1.27',
    },
  });
  new StatelessWebApp(chart, 'by-halves', { ...nginx, rollout: { maxSurge: '50%', maxUnavailable: '50%' } });
  new StatelessWebApp(chart, 'recreate', { ...nginx, rollout: { strategy: 'Recreate' } });

  // Pause one that is already running: a Deployment that is created paused makes no pods.
  new StatelessWebApp(chart, 'paused', { ...nginx, rollout: { paused: true } });
}
