import { Duration } from 'cdk8s';
import { company } from '../../examples/company/company';
import { ENVIRONMENTS } from '../../examples/company/environments';
import { NodeAgent, ShardedStatefulStore, StatelessWebApp } from '../../src';
import { productionProgram } from '../support/production-system';
import { runProgram } from '../support/programs';
import { IMAGE, synth } from '../support/synth';
import { eventually, useCluster } from './harness/cluster';
import {
  applyStrictly,
  DEFAULT_STORAGE_CLASS,
  endpointsOf,
  installDefinitions,
  livePods,
  podUids,
  settle,
} from './harness/stand-ins';

// The tests of this file are the steps of one story, and run in order.
const cluster = useCluster({ controllers: true });
const NAMESPACES = ENVIRONMENTS.map(({ name }) => `shop-${name}`);
const podsOf = (names) =>
  NAMESPACES.map((namespace) => podUids(cluster, '-n', namespace, '-l', `app.kubernetes.io/name in (${names})`));

test('every environment deploys with strict validation, and its Services have endpoints', async () => {
  await installDefinitions(cluster);
  cluster.kubectl(['apply', '-f', '-'], [DEFAULT_STORAGE_CLASS]);
  applyStrictly(cluster, company('1.4.2').synthYaml());
  await settle(cluster);
  for (const namespace of NAMESPACES) {
    for (const service of ['orders', 'storefront', 'queue', 'wiki']) {
      await eventually(() => expect(endpointsOf(cluster, namespace, service)).not.toEqual([]));
    }
  }
});

test('the next release migrates and rolls the services, and grows the wiki with no restart', async () => {
  const untouched = podsOf(['queue', 'db', 'wiki']);
  const larger = ENVIRONMENTS.map((environment) => ({ ...environment, wikiSize: '50Gi' }));
  const yaml = company('1.5.0', larger).synthYaml();
  applyStrictly(cluster, yaml);
  await settle(cluster);

  expect(podsOf(['queue', 'db', 'wiki'])).toEqual(untouched);
  for (const namespace of NAMESPACES) {
    const rolled = livePods(cluster, '-n', namespace, '-l', 'app.kubernetes.io/name in (orders,storefront,mailer)');
    expect(new Set(rolled.map(({ spec }) => spec.containers[0].image.split(':')[1]))).toEqual(new Set(['1.5.0']));
    expect(cluster.get('jobs', '-n', namespace).map(({ status }) => status.succeeded)).toEqual([1, 1]);
    expect(cluster.get('pvc', 'wiki-data', '-n', namespace).spec.resources.requests.storage).toBe('50Gi');
  }
  expect(cluster.tryKubectl(['diff', '-f', '-'], yaml)).toMatchObject({ status: 0, stdout: '' });
});

test('the production system deploys', async () => {
  applyStrictly(cluster, runProgram(productionProgram));
  expect(await settle(cluster, '-n', 'shop')).toHaveLength(5);
});

test('the server takes every kind of route, and further Services find their pods', async () => {
  const objects = synth(
    (chart) => {
      const pod = { image: IMAGE, port: 8080 };
      const metrics = { scheme: 'https', relabelings: [{ action: 'labeldrop', regex: 'pod' }] };
      const web = new StatelessWebApp(chart, 'web', { ...pod, metrics, canary: { image: 'app:2', weight: 5 } });
      const headers = { 'x-beta': 'yes' };
      web.addIngress('issued', { hosts: ['a.example.com', '*.b.example.com'], clusterIssuer: 'acme' });
      web.addHttpRoute('rewrites', {
        gateway: 'g',
        paths: ['/a', '/b'],
        headers,
        rewritePrefix: '/',
        rewriteHost: 'a.test',
        timeout: Duration.millis(90_500),
      });
      web.addHttpRoute('moved', {
        gateway: 'g',
        redirect: { scheme: 'https', port: 8443, prefix: '/new', statusCode: 301 },
      });
      web.addGrpcRoute('calls', { gateway: 'g', headers, methods: ['shop.Orders', 'shop.Carts/Empty'] });
      const db = new ShardedStatefulStore(chart, 'db', { ...pod, replicasPerShard: 2, primary: true });
      db.addService('public', { type: 'LoadBalancer' });
      db.addHttpRoute('ui', { gateway: 'g' });
      web.connectTo(new NodeAgent(chart, 'agent', pod));
      web.allowTo({ internet: true, except: ['203.0.113.0/24'] });
      web.allowFrom({ namespaceLabels: {}, labels: { app: 'probe' } });
    },
    { namespace: 'routes', isolateNetwork: true },
  );
  applyStrictly(cluster, objects);
  await settle(cluster, '-n', 'routes');
  const podsBehind = (service) => endpointsOf(cluster, 'routes', service).map(({ targetRef }) => targetRef.name);
  await eventually(() => {
    expect(['db-public', 'db-backend'].map(podsBehind)).toEqual([['db-0'], ['db-0']]);
    expect(podsBehind('agent')).toHaveLength(3);
  });
});
