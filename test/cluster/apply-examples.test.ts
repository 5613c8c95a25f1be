import { readFileSync } from 'node:fs';
import { EXAMPLES } from '../../examples';
import { applierFor } from '../support/apply';
import { namespace } from '../support/objects';
import { exampleYaml, parse } from '../support/synth';
import { describeWithData, testData } from '../support/test-data';
import { useProvisionedCluster, viewOf } from './harness/apply-support';
import { installDefinitions } from './harness/stand-ins';

const cluster = useProvisionedCluster();
const { attempt, deploy } = applierFor(cluster);
const { writes, podUids } = viewOf(cluster);
beforeAll(async () => {
  await installDefinitions(cluster);
  // Newer charts ask for disk space, of which a simulated node has none.
  const disk = { 'ephemeral-storage': '1Ti' };
  for (const { metadata } of cluster.get('nodes')) {
    const status = { capacity: disk, allocatable: disk };
    await cluster.request('PATCH', `/api/v1/nodes/${metadata.name}/status`, { status }, 'application/merge-patch+json');
  }
});

async function expectNoChange(ns, namespaces, input, ...args) {
  const state = () => Promise.all(namespaces.flatMap((name) => [writes(name), podUids(name)]));
  const before = await state();
  expect(await deploy(ns, input, ...args)).toMatchObject({ out: '', err: expect.stringContaining('No changes.') });
  expect(await state()).toEqual(before);
}

test('every example deploys, and a second run changes nothing', async () => {
  const yaml = Object.keys(EXAMPLES).map(exampleYaml).join('---\n');
  const namespaces = parse(yaml)
    .filter(({ kind }) => kind === 'Namespace')
    .map(({ metadata }) => metadata.name);
  await deploy('default', yaml);
  await expectNoChange('default', namespaces, yaml);
});

describeWithData('chart upgrades', () => {
  const rows = readFileSync(testData('chart-upgrades', 'sources.tsv'), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => row.split('\t').slice(0, 2));
  const chosen = rows.filter(([folder]) => process.env.CHARTS === 'all' || /^(redis|etcd|wordpress)/.test(folder));

  /** The objects that the server itself refuses, one by one. */
  async function refusedByServer(ns, yaml) {
    const refused = [];
    for (const object of parse(yaml)) {
      const args = [
        'apply',
        '--server-side',
        '--field-manager=cdk8s-workloads',
        '--force-conflicts',
        '--dry-run=server',
        '--validate=false',
        '-f',
        '-',
      ];
      const { status, stderr } = await cluster.tryRun(
        'kubectl',
        [...args, '-n', object.metadata.namespace ?? ns],
        JSON.stringify(object),
      );
      // This one is about a default that nobody owns, which apply removes first.
      if (status !== 0 && !/^[^\n]*is invalid: spec.strategy.rollingUpdate: Forbidden/.test(stderr))
        refused.push(`${object.kind}/${object.metadata.name}`);
    }
    return refused.sort();
  }

  async function upgradeChart(folder, ns) {
    const [old, next] = ['old', 'new'].map((name) =>
      readFileSync(testData('chart-upgrades', folder, `${name}.yaml`), 'utf8'),
    );
    await cluster.run('kubectl', ['create', '-f', '-'], [namespace(ns)]);
    const rejectedIn = ({ out }) =>
      [
        ...new Set(
          JSON.parse(out)
            .changes.filter(({ effect }) => effect === 'rejected')
            .map(({ kind, name }) => `${kind}/${name}`),
        ),
      ].sort();
    const without = (yaml, refused) =>
      parse(yaml).filter(({ kind, metadata }) => !refused.includes(`${kind}/${metadata.name}`));

    // Old charts hold kinds that this server no longer has.
    const unserved = rejectedIn(await attempt(ns, old, '--dry-run', '--format', 'json'));
    await deploy(ns, without(old, unserved));

    const accept = ['data-loss', 'outage', 'prune'].flatMap((effect) => ['--accept', effect]);
    const before = await writes(ns);
    const upgrade = await attempt(ns, next, '--format', 'json', ...accept);
    const rejected = rejectedIn(upgrade);
    expect([upgrade.code, upgrade.all]).toEqual([rejected.length > 0 ? 1 : 0, expect.any(String)]);
    if (rejected.length > 0) {
      expect(await writes(ns)).toEqual(before);
      expect(rejected).toEqual(await refusedByServer(ns, next));
      await cluster.run('kubectl', ['delete', '-n', ns, '--ignore-not-found', '--cascade=foreground', ...rejected]);
      await deploy(ns, next, ...accept);
    }
    const { changes } = JSON.parse((await attempt(ns, next, '--dry-run', '--format', 'json')).out);
    const claims = changes.flatMap(({ kind, name }) =>
      kind === 'PersistentVolumeClaim' ? ['--accept', `data-loss:${kind}/${name}`] : [],
    );
    if (claims.length > 0) await deploy(ns, next, ...claims);
    await expectNoChange(ns, [ns], next);
    await cluster.run('kubectl', ['delete', '-n', ns, 'daemonsets', '--all']);
  }

  const title = '%s upgrades, or is stopped for just what the server would refuse';
  // These two take the same port of each node.
  const takesHostPort = ([folder]) => folder.startsWith('prometheus');
  for (const row of chosen) (takesHostPort(row) ? test : test.concurrent).each([row])(title, upgradeChart);
});
