import { App, Duration } from 'cdk8s';
import { Checks, EnvRef, HealthCheck, Security, StatelessWebApp, WorkloadChart } from 'cdk8s-workloads';

export function webApp(app: App): void {
  const chart = new WorkloadChart(app, 'web-app', { namespace: 'web-app', podSecurity: 'restricted' });

  // The shortest use: two replicas, a Service, a readiness probe, an account and a disruption budget.
  new StatelessWebApp(chart, 'hello', { image: 'nginxinc/nginx-unprivileged:1.27', port: 8080 });

  const web = new StatelessWebApp(chart, 'web', {
    image: 'ghcr.io/stefanprodan/podinfo:6.14.1',
    imagePullPolicy: 'Always',
    imagePullSecrets: ['registry-login'],
    replicas: 3,
    workingDir: '/home/app',
    command: ['./podinfo'],
    args: ['--port=9898', '--grpc-port=9999', '--grpc-service-name=podinfo'],
    port: 9898,
    ports: [{ name: 'grpc', port: 9999 }],
    env: { POD_NAME: EnvRef.field('metadata.name'), PODINFO_UI_MESSAGE: 'Hello from $(POD_NAME)' },
    resources: { cpu: { request: '100m', limit: '1' }, memory: { request: '64Mi', limit: '256Mi' } },
    // The image's user "app", who owns its working directory. It keeps uploads in /data.
    security: Security.restricted({ user: 100, group: 101 }),
    writablePaths: ['/data'],
    terminationGracePeriod: Duration.seconds(45),
    shutdownDelay: Duration.seconds(5),

    startup: HealthCheck.tcp({ period: Duration.seconds(2), failureThreshold: 30 }),
    liveness: HealthCheck.grpc({ port: 9999, service: 'podinfo', terminationGracePeriod: Duration.seconds(10) }),
    readiness: HealthCheck.http('/readyz', {
      scheme: 'HTTP',
      headers: { 'X-Probe': 'readiness' },
      initialDelay: Duration.seconds(2),
      period: Duration.seconds(5),
      timeout: Duration.seconds(2),
      successThreshold: 2,
      failureThreshold: 3,
    }),
    sidecars: [
      {
        name: 'cache',
        image: 'redis:7.4',
        args: ['--save', '', '--bind', '127.0.0.1', '--maxmemory', '64mb'],
        liveness: HealthCheck.exec(['redis-cli', 'ping']),
      },
    ],
  });
  Checks.waive(web, 'missing-reference', 'The pipeline makes registry-login.');
}
