import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { EXAMPLES } from '../../examples';
import { withoutServerFields } from '../../src/kubernetes/server-fields';
import { applications, corpusObjects } from '../support/corpus';
import { importObjects, runProgram } from '../support/programs';
import { exampleYaml, parse } from '../support/synth';
import { describeWithData } from '../support/test-data';
import { apiOf } from './harness/api';
import { useCluster } from './harness/cluster';
import { DEFAULT_STORAGE_CLASS, installDefinitions, podUids, settle } from './harness/stand-ins';

const cluster = useCluster({ controllers: true });
const api = apiOf(cluster);
const SECRETS = {
  SECRET_DB_LOGIN_PASSWORD: 'postgres',
  SECRET_LOGIN_USER: 'demo',
  SECRET_REGISTRY_DOCKERCONFIGJSON: '{"auths":{}}',
  SECRET_CERTIFICATE_TLS_CRT: 'made-up',
  SECRET_CERTIFICATE_TLS_KEY: 'made-up',
};

beforeAll(async () => {
  await installDefinitions(cluster);
  cluster.kubectl(['apply', '-f', '-'], [DEFAULT_STORAGE_CLASS]);
});

/** Each object as the server would store it, less what it picks anew each time. */
async function asStored(objects) {
  const result = {};
  for (const object of objects) {
    const { stored, message } = await api.tryCreate(
      // The real one exists as soon as an object in it has been tried.
      object.kind === 'Namespace'
        ? { ...object, metadata: { ...object.metadata, name: `${object.metadata.name}-copy` } }
        : object,
    );
    const picked = stored?.spec?.ports?.filter((_, i) => !object.spec.ports[i].nodePort) ?? [];
    picked.forEach((port) => delete port.nodePort);
    result[`${object.kind} ${object.metadata.namespace} ${object.metadata.name}`] =
      message ?? withoutServerFields(stored);
  }
  return result;
}

async function expectRoundTrip(objects) {
  const synthesised = runProgram(importObjects(objects).program, SECRETS);
  expect(synthesised).toHaveLength(objects.length);
  expect(await asStored(synthesised)).toEqual(await asStored(objects));
}

test.each(Object.keys(EXAMPLES))('the server stores the same for the example %s and for its import', (name) =>
  expectRoundTrip(parse(exampleYaml(name))),
);

test('and for fields that applications seldom use', () =>
  expectRoundTrip(parse(readFileSync(join(__dirname, '../fixtures/seldom-used.yaml'), 'utf8'))));

test('importing what kubectl get shows, and applying that, restarts nothing', async () => {
  cluster.kubectl(['apply', '-f', '-'], exampleYaml('voting-app'));
  await settle(cluster, '-n', 'voting-app');
  const pods = podUids(cluster, '-n', 'voting-app');
  const generations = () => cluster.get('deployments,statefulsets', '-n', 'voting-app').map(({ spec }) => spec);
  const before = generations();

  const { program } = importObjects(
    parse(
      cluster.kubectl(['get', 'all,configmaps,secrets,serviceaccounts,pdb,netpol', '-n', 'voting-app', '-o', 'yaml']),
    ),
  );
  expect(program).not.toMatch(
    /resourceVersion|status|managedFields|last-applied|clusterIP|KubePod\b|ReplicaSet|cG9zdGdyZXM/,
  );
  cluster.kubectl(['apply', '-f', '-'], runProgram(program, SECRETS));
  await settle(cluster, '-n', 'voting-app');
  expect([podUids(cluster, '-n', 'voting-app'), generations()]).toEqual([pods, before]);
  // Its node ports are needed again below.
  cluster.kubectl(['delete', 'services', '--all', '-n', 'voting-app']);
});

describeWithData('public applications', () => {
  test('the server stores the same for each and for its import', async () => {
    for (const name of applications()) await expectRoundTrip(corpusObjects(name));
  });
});
