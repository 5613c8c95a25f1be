// Online Boutique, from GoogleCloudPlatform/microservices-demo (Apache-2.0), with its network policies.
import { App, Duration } from 'cdk8s';
import {
  BackgroundWorker,
  HealthCheck,
  Resources,
  Security,
  ShardedStatefulStore,
  StatelessWebApp,
  StatelessWebAppProps,
  WorkloadChart,
} from 'cdk8s-workloads';

const image = (name: string): string =>
  `us-central1-docker.pkg.dev/online-boutique-ci/microservices-demo/${name}:v0.10.6`;
const size = (cpu: string, memory: string, memoryLimit: string): Resources => ({
  cpu: { request: cpu },
  memory: { request: memory, limit: memoryLimit },
});
const security = Security.restricted({ user: 1000 });

export function onlineBoutique(app: App): void {
  const chart = new WorkloadChart(app, 'online-boutique', {
    namespace: 'online-boutique',
    podSecurity: 'restricted',
    isolateNetwork: true,
  });

  const grpcService = (name: string, port: number, props: Partial<StatelessWebAppProps> = {}): StatelessWebApp =>
    new StatelessWebApp(chart, name, {
      image: image(name),
      port,
      portName: 'grpc',
      replicas: 1,
      env: { PORT: String(port), DISABLE_PROFILER: '1' },
      healthCheck: HealthCheck.grpc(),
      resources: size('100m', '64Mi', '128Mi'),
      security,
      ...props,
    });

  const ads = grpcService('adservice', 9555, { resources: size('200m', '180Mi', '300Mi') });
  const cart = grpcService('cartservice', 7070, { resources: size('200m', '64Mi', '128Mi') });
  const catalog = grpcService('productcatalogservice', 3550);
  const checkout = grpcService('checkoutservice', 5050);
  const currency = grpcService('currencyservice', 7000);
  const email = grpcService('emailservice', 8080, { service: { port: 5000 } });
  const payment = grpcService('paymentservice', 50051);
  const recommendations = grpcService('recommendationservice', 8080, { resources: size('100m', '220Mi', '450Mi') });
  const shipping = grpcService('shippingservice', 50051);

  const redis = new ShardedStatefulStore(chart, 'redis-cart', {
    image: 'redis:7.4-alpine',
    port: 6379,
    writablePaths: ['/data'],
    resources: size('70m', '200Mi', '256Mi'),
    security,
  });

  const frontend = new StatelessWebApp(chart, 'frontend', {
    image: image('frontend'),
    port: 8080,
    // The frontend does not start without this address, though the assistant is optional.
    env: { PORT: '8080', ENABLE_PROFILER: '0', SHOPPING_ASSISTANT_SERVICE_ADDR: 'shoppingassistantservice:80' },
    healthCheck: HealthCheck.http('/_healthz', { headers: { Cookie: 'shop_session-id=x-probe' } }),
    resources: size('100m', '64Mi', '128Mi'),
    security,
    service: { type: 'LoadBalancer', port: 80 },
  });

  const load = new BackgroundWorker(chart, 'loadgenerator', {
    image: image('loadgenerator'),
    env: { USERS: '10', RATE: '1' },
    resources: size('300m', '256Mi', '512Mi'),
    security,
    terminationGracePeriod: Duration.seconds(5),
    initContainers: [
      {
        name: 'wait-for-frontend',
        image: 'busybox:1.37',
        command: ['sh', '-c', 'until wget -qO /dev/null "http://$FRONTEND_ADDR"; do sleep 5; done'],
      },
    ],
  });

  // Each call sets the variable that the image reads, and opens that one port at both ends.
  const as = (variable: string) => ({ env: { address: variable } });
  load.connectTo(frontend, as('FRONTEND_ADDR'));
  frontend.connectTo(ads, as('AD_SERVICE_ADDR'));
  frontend.connectTo(checkout, as('CHECKOUT_SERVICE_ADDR'));
  frontend.connectTo(recommendations, as('RECOMMENDATION_SERVICE_ADDR'));
  for (const client of [frontend, checkout]) {
    client.connectTo(cart, as('CART_SERVICE_ADDR'));
    client.connectTo(catalog, as('PRODUCT_CATALOG_SERVICE_ADDR'));
    client.connectTo(currency, as('CURRENCY_SERVICE_ADDR'));
    client.connectTo(shipping, as('SHIPPING_SERVICE_ADDR'));
  }
  checkout.connectTo(email, as('EMAIL_SERVICE_ADDR'));
  checkout.connectTo(payment, as('PAYMENT_SERVICE_ADDR'));
  recommendations.connectTo(catalog, as('PRODUCT_CATALOG_SERVICE_ADDR'));
  cart.connectTo(redis, as('REDIS_ADDR'));
}
