import { App, Duration } from 'cdk8s';
import { BatchJob, WorkloadChart } from 'cdk8s-workloads';

export function batch(app: App): void {
  // Native sidecars need 1.29.
  const chart = new WorkloadChart(app, 'batch', {
    namespace: 'batch',
    podSecurity: 'restricted',
    kubernetesVersion: '1.29',
  });

  new BatchJob(chart, 'pi', {
    image: 'perl:5.40',
    command: ['perl', '-MMath::BigFloat', '-le', 'print Math::BigFloat->bpi(2000)'],
    backoffLimit: 4,
    ttlAfterFinished: Duration.seconds(100),
  });

  new BatchJob(chart, 'six-runs', {
    image: 'busybox:1.37',
    command: ['sleep', '5'],
    completions: 6,
    parallelism: 3,
    activeDeadline: Duration.seconds(30),
    restartPolicy: 'OnFailure',
  });

  new BatchJob(chart, 'indexed', {
    image: 'busybox:1.37',
    command: ['sh', '-c', 'echo "part $JOB_COMPLETION_INDEX" > /tmp/progress; sleep 2'],
    completions: 3,
    indexed: true,
    backoffLimitPerIndex: 1,
    // It stops when the main container has.
    sidecars: [
      {
        name: 'progress',
        image: 'busybox:1.37',
        command: ['sh', '-c', 'trap exit TERM; tail -F /tmp/progress & wait'],
      },
    ],
  });
}
