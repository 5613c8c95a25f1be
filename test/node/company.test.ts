import { company } from '../../examples/company/company';
import { ENVIRONMENTS } from '../../examples/company/environments';
import { BackgroundWorker, StatelessWebApp } from '../../src';
import { installDefinitions } from '../cluster/harness/stand-ins';
import { find, parse, podOf } from '../support/synth';
import { useNode } from './harness/node';
import { deploy, rolledOut, until } from './support/deploy';
import { answering, podsByWorkload } from './support/packets';

// The tests of this file are the steps of one story, and run in order.
const node = useNode('company', 'curl');
const SHOP = 'shop-staging';
const staging = ENVIRONMENTS.filter(({ name }) => name === 'staging');
const objects = parse(company('1.4.2', staging).synthYaml());

/** What other teams run. Each answers on every port, so only a policy can be the reason for silence. */
const image = 'registry.example.com/shop/orders:1.4.2';
const worker = (name, podLabels) => (chart) => new BackgroundWorker(chart, name, { image, podLabels });
const NEIGHBOURS = {
  data: (chart) =>
    new StatelessWebApp(chart, 'staging-rw', {
      image,
      port: 5432,
      replicas: 1,
      podLabels: { 'cnpg.io/cluster': 'staging' },
    }),
  vault: (chart) =>
    new StatelessWebApp(chart, 'vault', { image, port: 8200, replicas: 1, podLabels: { app: 'vault' } }),
  billing: worker('invoices', { app: 'invoices' }),
  gateways: worker('staff', {}),
  ingress: worker('public', {}),
};

test("the staging environment starts, once its migration has reached the data team's database", async () => {
  await installDefinitions(node);
  await Promise.all(Object.entries(NEIGHBOURS).map(([namespace, build]) => deploy(node, namespace, build)));
  await node.run('kubectl', ['apply', '-f', '-'], objects);
  const deployments = ['orders', 'storefront', 'mailer', 'wiki'].map((name) => `deployment/${name}`);
  await rolledOut(node, SHOP, 'statefulset/queue', ...deployments);
  expect(node.get('jobs', '-n', SHOP).map(({ status }) => status.succeeded)).toEqual([1]);
});

const SERVICES = {
  db: 'staging-rw.data:5432',
  orders: `orders.${SHOP}:80`,
  queue: `queue.${SHOP}:6379`,
  storefront: `storefront.${SHOP}:80`,
  vault: 'vault.vault:8200',
  wiki: `wiki.${SHOP}:3000`,
};

test.each([
  [`${SHOP}/storefront`, ['orders', 'vault']],
  [`${SHOP}/orders`, ['db', 'queue', 'vault']],
  [`${SHOP}/mailer`, ['queue', 'vault']],
  [`${SHOP}/wiki`, ['vault']],
  ['billing/invoices', ['db', 'orders', 'vault']],
  ['gateways/staff', ['db', 'orders', 'storefront', 'vault', 'wiki']],
  ['ingress/public', ['db', 'storefront', 'vault']],
])('packets from %s reach %j, and no other Service', async (client, reached) => {
  const [namespace, name] = client.split('/');
  const pod = (await podsByWorkload(node, [namespace]))[client];
  // A pod may always reach itself.
  const others = Object.entries(SERVICES).filter(([service]) => service !== name);
  const targets = Object.fromEntries(
    others.map(([service, address]) => [service, `TCP:${address.replace(':', '.svc.cluster.local:')}`]),
  );
  await until(async () => expect(await answering(node, pod, targets)).toEqual(reached), 60);
});

test('the wiki keeps its files through an upgrade', async () => {
  const inWiki = (script) => node.run('kubectl', ['-n', SHOP, 'exec', 'deployment/wiki', '--', 'sh', '-c', script]);
  const before = await inWiki('hostname | tee /data/page');
  const wiki = find(objects, 'Deployment', 'wiki');
  podOf(wiki).containers[0].image = 'registry.example.com/tools/wiki:3.2.0';
  await node.run('kubectl', ['apply', '-f', '-'], [wiki]);
  await rolledOut(node, SHOP, 'deployment/wiki');
  expect(await inWiki('cat /data/page')).toBe(before);
  expect(await inWiki('hostname')).not.toBe(before);
});
