import { App, Cron, Duration } from 'cdk8s';
import { ScheduledTask, WorkloadChart } from 'cdk8s-workloads';

export function scheduled(app: App): void {
  const chart = new WorkloadChart(app, 'scheduled', { namespace: 'scheduled', podSecurity: 'restricted' });
  const date = { image: 'busybox:1.37', command: ['date'] };

  new ScheduledTask(chart, 'every-minute', { ...date, schedule: Cron.everyMinute(), concurrencyPolicy: 'Allow' });

  new ScheduledTask(chart, 'nightly', {
    ...date,
    schedule: '0 3 * * *',
    timeZone: 'Europe/Paris',
    concurrencyPolicy: 'Forbid',
    startingDeadline: Duration.hours(1),
    successfulJobsHistoryLimit: 7,
    failedJobsHistoryLimit: 3,
    // Any setting of a BatchJob works here too.
    completions: 2,
    parallelism: 2,
    backoffLimit: 2,
    activeDeadline: Duration.minutes(30),
    ttlAfterFinished: Duration.days(7),
    failureRules: [{ action: 'Ignore', onPodConditions: [{ type: 'DisruptionTarget', status: 'True' }] }],
  });

  new ScheduledTask(chart, 'on-hold', {
    ...date,
    schedule: '*/15 * * * *',
    concurrencyPolicy: 'Replace',
    suspend: true,
  });
}
