import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { EXAMPLES } from '../examples';
import { declaredPorts } from '../src/kubernetes/pods';
import { blockageOf, connectionsOf } from '../src/model/connections';
import { NetworkPolicies } from '../src/model/network-policy';
import { ShardRouter } from '../src/sharding';
import { corpusObjects } from './support/corpus';
import { expectToMatchFile } from './support/snapshot-files';
import { envOf, exampleYaml, find, findingsOf, indexOf, namesOf, parse, podOf } from './support/synth';
import { describeWithData } from './support/test-data';

const example = (name) => parse(exampleYaml(name));

describe.each(Object.keys(EXAMPLES))('the example %s', (name) => {
  test('matches its snapshot', () => {
    expectToMatchFile(exampleYaml(name), join(__dirname, 'snapshots', `${name}.yaml`));
  });

  test.each([{ batch: 29, policies: 30 }[name] ?? 27, 37])('has no finding on Kubernetes 1.%i', (minor) => {
    expect(findingsOf(example(name), minor)).toEqual([]);
  });

  test('uses no patch or override', () => {
    const source = join(__dirname, '..', 'examples', `${name}.ts`);
    expect(existsSync(source) && readFileSync(source, 'utf8')).not.toMatch(/JsonPatch|Overrides/);
  });
});

test('the log shipper finds Redis without the user typing its address', () => {
  expect(envOf(find(example('discovery'), 'DaemonSet')).REDIS_ADDRESS).toBe('redis.discovery.svc.corp.internal:6379');
});

test.each(['Delgado', 'adams', 'Zoë', '007'])("the sharded store's client routes %s as the router does", (key) => {
  const { CUSTOMERS_SHARD_MAP } = envOf(find(example('sharded-store'), 'Job'));
  const printed = execFileSync(process.execPath, [join(__dirname, '../examples/files/lookup.js'), key], {
    env: { CUSTOMERS_SHARD_MAP },
    encoding: 'utf8',
  });
  expect(printed).toBe(`${ShardRouter.parse(CUSTOMERS_SHARD_MAP).route(key).host}:6379\n`);
});

test('MySQL starts in order, with a write address, a read Service, and its claim in four containers', () => {
  const objects = example('primary-and-replicas');
  const store = find(objects, 'StatefulSet');
  const { containers, initContainers } = podOf(store);
  expect(store.spec).toMatchObject({ podManagementPolicy: 'OrderedReady', replicas: 3 });
  expect(envOf(find(objects, 'Job'))).toMatchObject({
    DB_HOST: 'mysql-0.mysql.primary-and-replicas.svc.cluster.local',
    DB_READ_HOST: 'mysql-read.primary-and-replicas.svc.cluster.local',
  });
  expect(
    [...initContainers, ...containers].filter(({ volumeMounts }) =>
      volumeMounts.some(({ name, subPath }) => name === 'data' && subPath),
    ),
  ).toHaveLength(4);
});

test('the NFS provisioner has two classes, of which one archives', () => {
  const objects = example('dynamic-nfs');
  const classes = objects.filter(({ kind }) => kind === 'StorageClass');
  expect(classes.map(({ parameters }) => parameters.archiveOnDelete)).toEqual(['true', 'false']);
  expect(classes.map(({ provisioner }) => provisioner)).toEqual(
    Array(2).fill(envOf(find(objects, 'Deployment')).PROVISIONER_NAME),
  );
  expect(find(objects, 'StatefulSet').spec.volumeClaimTemplates[0].spec.storageClassName).toBe(
    namesOf(objects, 'StorageClass')[0],
  );
});

describe('Online Boutique', () => {
  const ours = indexOf(example('online-boutique'));

  test('takes at most 200 lines', () => {
    expect(
      readFileSync(join(__dirname, '../examples/online-boutique.ts'), 'utf8').split('\n').length,
    ).toBeLessThanOrEqual(200);
  });

  test('lets each workload reach every Service whose address it has', () => {
    const connections = ours.workloads.flatMap((client) => connectionsOf(ours, client));
    expect(connections.filter(({ client, service }) => client.name !== service.name)).toHaveLength(16);
    expect(connections.filter(({ client, service, port }) => blockageOf(ours, client, service, port))).toEqual([]);
  });

  describeWithData('against the original', () => {
    const allowed = (index) =>
      index.workloads.flatMap((client) =>
        index.workloads.flatMap((server) =>
          declaredPorts(server.pods)
            .filter(
              ({ containerPort }) =>
                client !== server && !NetworkPolicies.of(index).blockage(client, server, containerPort),
            )
            .map(({ containerPort }) => `${client.name} to ${server.name}:${containerPort}`),
        ),
      );
    const addressNames = (index) =>
      Object.fromEntries(
        index.workloads.map(({ name, object }) => [
          name,
          Object.keys(envOf(object))
            .filter((variable) => variable.endsWith('_ADDR'))
            .sort(),
        ]),
      );

    test('allows a connection only where the original does, and sets the same variables', () => {
      const original = indexOf(corpusObjects('online-boutique'));
      expect(allowed(ours)).toHaveLength(16);
      expect(allowed(original)).toEqual(expect.arrayContaining(allowed(ours)));
      expect(addressNames(ours)).toEqual(addressNames(original));
    });
  });
});
