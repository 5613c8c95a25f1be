// The voting app of dockersamples/example-voting-app (Apache-2.0), isolated and not running as root.
import { App } from 'cdk8s';
import { Secret } from 'cdk8s-plus-27';
import {
  BackgroundWorker,
  Checks,
  EnvRef,
  HealthCheck,
  Security,
  ShardedStatefulStore,
  StatelessWebApp,
  WorkloadChart,
} from 'cdk8s-workloads';

export function votingApp(app: App): void {
  const chart = new WorkloadChart(app, 'voting-app', {
    namespace: 'voting-app',
    podSecurity: 'restricted',
    isolateNetwork: true,
  });
  Checks.waive(chart, 'floating-image-tag', 'The sample images have no version tags.');

  // The images have this password built in, like the host names "redis" and "db".
  const login = new Secret(chart, 'db-login', { metadata: { name: 'db-login' }, stringData: { password: 'postgres' } });

  const redis = new ShardedStatefulStore(chart, 'redis', {
    image: 'redis:7.4-alpine',
    port: 6379,
    storage: { size: '1Gi', mountPath: '/data' },
  });
  const db = new ShardedStatefulStore(chart, 'db', {
    image: 'postgres:15-alpine',
    port: 5432,
    // Postgres must own its data folder, so it makes one inside the volume.
    env: { PGDATA: '/var/lib/postgresql/data/pgdata', POSTGRES_PASSWORD: EnvRef.secret(login, 'password') },
    security: Security.restricted({ user: 70 }),
    writablePaths: ['/var/run/postgresql'],
    healthCheck: HealthCheck.exec(['pg_isready', '-h', '127.0.0.1']),
    storage: { size: '1Gi', mountPath: '/var/lib/postgresql/data' },
  });

  // Both images listen on 80 unless told otherwise, which takes root.
  const vote = new StatelessWebApp(chart, 'vote', {
    image: 'dockersamples/examplevotingapp_vote',
    command: ['gunicorn', 'app:app', '--bind=0.0.0.0:8080', '--workers=4', '--access-logfile=-'],
    port: 8080,
    resources: { memory: { request: '192Mi' } },
    service: { nodePort: 31000 },
  });
  const result = new StatelessWebApp(chart, 'result', {
    image: 'dockersamples/examplevotingapp_result',
    env: { PORT: '8081' },
    port: 8081,
    replicas: 1, // a browser's socket must stay with one pod
    service: { nodePort: 31001 },
  });
  const worker = new BackgroundWorker(chart, 'worker', { image: 'dockersamples/examplevotingapp_worker' });

  vote.connectTo(redis);
  worker.connectTo(redis);
  worker.connectTo(db);
  result.connectTo(db);
}
