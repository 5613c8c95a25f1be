import { readFileSync } from 'node:fs';
import { EXAMPLES } from '../../examples';
import { diffManifests } from '../../src/diff/diff';
import { runApply } from '../../src/diff/server/run';
import { readManifests } from '../../src/files/read';
import { copy, same } from '../../src/json/values';
import { builtInKinds } from '../../src/kubernetes/schema';
import { applications, corpusObjects, verdicts } from '../support/corpus';
import { entries } from '../support/diff';
import { EDITS, makesPods } from '../support/edits';
import { mutate, seeded, seedsToRun } from '../support/mutations';
import * as o from '../support/objects';
import { exampleYaml, parse } from '../support/synth';
import { describeWithData, testData } from '../support/test-data';
import { apiOf } from './harness/api';
import { SERVER_MINOR, useCluster } from './harness/cluster';

const PAIRS_PER_SEED = Number(process.env.PAIRS ?? 120);
const MODES = ['client-side', 'server-side'];
const cluster = useCluster();
const api = apiOf(cluster);

const idOf = ({ kind, metadata }) => `${kind.toLowerCase()}/${metadata.name}`;

/** Applies all with one kubectl, and returns the ids of those that the server took. */
function apply(objects, mode, namespace) {
  const flags = ['--validate=strict', '-n', namespace, `--server-side=${mode === 'server-side'}`];
  // kubectl's built-in types hold the same merge keys as the server's schema, which it would parse for each object.
  if (objects.length > 50) flags.push('--openapi-patch=false');
  const input = objects.map((object) => JSON.stringify(object)).join('\n');
  const { stdout, stderr } = cluster.tryKubectl(['apply', ...flags, '-f', '-'], input);
  const lines = stdout.matchAll(/^(\w+)[\w.-]*\/(\S+) (created|configured|unchanged|serverside-applied)/gm);
  return { taken: new Set([...lines].map(([, kind, name]) => `${kind}/${name}`)), stderr };
}

const urlOf = async (object, namespace) =>
  `${await api.collectionOf(o.inNamespace(namespace, object))}/${encodeURIComponent(object.metadata.name)}`;

async function exported(objects, namespace) {
  const live = new Map();
  for (const object of objects)
    live.set(idOf(object), (await cluster.request('GET', await urlOf(object, namespace))).body);
  return live;
}

/** diff takes claims to be bound and their classes to expand, and no controller runs here to see to that. */
async function bindClaims(objects, namespace) {
  for (const claim of objects.filter(({ kind }) => kind === 'PersistentVolumeClaim')) {
    const url = await urlOf(claim, namespace);
    const { spec } = (await cluster.request('GET', url)).body;
    const status = { phase: 'Bound', capacity: spec.resources.requests };
    await cluster.request('PATCH', `${url}/status`, { status }, 'application/merge-patch+json');
    const storageClass = {
      metadata: { name: spec.storageClassName },
      provisioner: 'a.io/b',
      allowVolumeExpansion: true,
    };
    await cluster.request('POST', '/apis/storage.k8s.io/v1/storageclasses', storageClass);
  }
}

const DEFAULT_CLASS = o.object(
  'storage.k8s.io/v1',
  'StorageClass',
  'usual',
  { provisioner: 'a.io/b', allowVolumeExpansion: true },
  { annotations: { 'storageclass.kubernetes.io/is-default-class': 'true' } },
);
beforeAll(() => cluster.kubectl(['apply', '-f', '-'], [DEFAULT_CLASS]));

/** How many of a controller's pods an update leaves alone. */
function heldBack({ spec: { paused, updateStrategy } }) {
  return paused || updateStrategy?.type === 'OnDelete' ? Infinity : (updateStrategy?.rollingUpdate?.partition ?? 0);
}

/** What the controllers make of the two stored objects. diff-rollouts.test.ts shows this with real ones. */
function restartVerdict(old, now) {
  if (!['Deployment', 'StatefulSet', 'DaemonSet'].includes(old.kind)) return 'accepted';
  const staying = Math.min(old.spec.replicas ?? 1, now.spec.replicas ?? 1);
  if (heldBack(now) >= staying) return 'accepted';
  if (!same(old.spec.template, now.spec.template)) return 'restart';
  // Whether a hold had kept a change back depends on a history that two manifests do not tell.
  return heldBack(old) > heldBack(now) ? 'either' : 'accepted';
}

/** What kubectl does with each object of `news` after it has applied `olds`. */
async function upgrade(olds, news, mode, namespace) {
  await api.collectionOf(o.inNamespace(namespace, o.configMap('a', {})));
  const created = apply(olds, mode, namespace).taken;
  const standing = olds.filter((object) => created.has(idOf(object)));
  await bindClaims(standing, namespace);
  const before = await exported(standing, namespace);
  const given = new Set(olds.map(idOf));
  const sent = news.filter((object) => created.has(idOf(object)) || !given.has(idOf(object)));
  const { taken, stderr } = apply(sent, mode, namespace);
  const after = await exported(sent, namespace);
  // The next run needs the names and the node ports.
  for (const object of [...standing, ...sent]) await cluster.request('DELETE', await urlOf(object, namespace));

  const results = sent.map((object) => {
    const [old, now] = [before.get(idOf(object)), after.get(idOf(object))];
    const verdict = !taken.has(idOf(object)) ? 'rejected' : old ? restartVerdict(old, now) : 'accepted';
    const reason = stderr.split('\n').findLast((line) => line.includes(`"${object.metadata.name}"`));
    return { object, live: old, stored: now, verdict, reason: reason?.slice(0, 300) ?? '' };
  });
  return { standing, results, live: [...before.values()] };
}

function changesOf(olds, news, mode, namespace) {
  const options = {
    namespace,
    serverSide: mode === 'server-side',
    refuseConflicts: true,
    existing: entries([DEFAULT_CLASS]),
  };
  return diffManifests(entries(olds), entries(news), SERVER_MINOR, options);
}

function verdictOn(object, changes) {
  const own = changes.filter(({ kind, name }) => kind === object.kind && name === object.metadata.name);
  return ['rejected', 'restart'].find((effect) => own.some((change) => change.effect === effect)) ?? 'accepted';
}

const agrees = (server, ours) => server === ours || (server === 'either' && ours !== 'rejected');

function withoutManagers(live) {
  return { ...live, metadata: { ...live.metadata, managedFields: undefined } };
}

/** Prints the tally of some verdicts, each with ours from the files and from an export, and returns the wrong ones. */
function tally(title, judged) {
  const wrong = judged.flatMap(({ what, verdict, reason, ours }) =>
    Object.entries(ours).flatMap(([from, our]) =>
      agrees(verdict, our) ? [] : `${what}: ${verdict}, not ${our} from ${from}. ${reason}`,
    ),
  );
  const counts = ['rejected', 'restart', 'accepted', 'either'].map(
    (verdict) => `${judged.filter((one) => one.verdict === verdict).length} ${verdict}`,
  );
  process.stderr.write(
    `${[`${title}: ${judged.length} objects (${counts.join(', ')}); ${wrong.length} wrong`, ...wrong].join('\n  ')}\n`,
  );
  return wrong;
}

async function judgePairs(pairs, mode, namespace) {
  const [olds, news] = [pairs.map(({ before }) => before), pairs.map(({ after }) => after)];
  const byId = new Map(pairs.map((pair) => [idOf(pair.before), pair]));
  const { results } = await upgrade(olds, news, mode, namespace);
  return results.map((result) => {
    const pair = byId.get(idOf(result.object));
    const from = (old) => verdictOn(pair.after, changesOf([old], [pair.after], mode, namespace));
    return { ...result, ...pair, ours: { files: from(pair.before), export: from(result.live) } };
  });
}

function editedPairs(originals, prefix, seed) {
  const random = seeded(seed);
  const usable = originals.filter(
    ({ apiVersion, kind }) =>
      builtInKinds().has(`${apiVersion} ${kind}`) && !/Webhook|Namespace|IngressClass|Definition|APIService/.test(kind),
  );
  const pool = [...usable, ...usable.filter(makesPods)];
  return Array.from({ length: PAIRS_PER_SEED }, (_, i) => {
    const original = copy(random.pick(pool));
    original.metadata = { ...original.metadata, name: `${prefix}-${i}`, namespace: undefined };
    // Each pair is judged alone, so none may take what another needs.
    if (original.kind === 'Service') original.spec.ports?.forEach((port) => delete port.nodePort);
    if (original.kind === 'StorageClass') delete original.metadata.annotations;
    const { mutant, slip } = mutate(copy(original), random, EDITS);
    return random.below(3) === 0
      ? { before: mutant, after: original, what: `${original.kind} ${i}, undo ${slip}` }
      : { before: original, after: mutant, what: `${original.kind} ${i}, ${slip}` };
  });
}

/** Pairs whose variables or ports repeat the key that kubectl merges them by. */
function repeatingPairs(prefix, seed) {
  const { pick, below } = seeded(seed);
  const some = (make) => Array.from({ length: 1 + below(4) }, make);
  const variables = (name) =>
    o.deployment(name, { env: some(() => ({ name: pick(['A', 'B', 'C']), value: pick(['1', '2']) })) });
  const ports = (name) => {
    const chosen = new Set(some(() => pick(['tcp-53', 'udp-53', 'tcp-80', 'udp-80'])));
    const portOf = (id) => ({
      name: id,
      port: Number(id.slice(4)),
      protocol: id.slice(0, 3).toUpperCase(),
      targetPort: pick([1, 2]),
    });
    return o.service(name, { ports: [...chosen].map(portOf) });
  };
  return Array.from({ length: PAIRS_PER_SEED / 2 }, (_, i) => {
    const [before, after] = Array.from({ length: 2 }, () => (i % 2 ? variables : ports)(`${prefix}-${i}`));
    return { before, after, what: JSON.stringify([before, after].map(repeatingListOf)) };
  });
}

const repeatingListOf = ({ spec }) => spec.ports ?? spec.template.spec.containers[0].env;

const charts = () =>
  readFileSync(testData('chart-upgrades', 'sources.tsv'), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split('\t'))
    .filter(([folder]) => new RegExp(process.env.CHARTS ?? '').test(folder));

const chartObjects = (folder, file) =>
  readManifests([testData('chart-upgrades', folder, file)]).entries.map(({ object }) => object);

describe.each(MODES)('diff agrees with a %s kubectl apply', (mode) => {
  async function expectAgreement(title, originals, seed) {
    const name = `${title}-${mode[0]}${seed}`;
    const judged = await judgePairs(editedPairs(originals, name, seed), mode, name);
    const wrong = tally(`${title}, ${mode}, seed ${seed}`, judged);
    for (const verdict of ['rejected', 'restart', 'accepted'])
      expect(judged.filter((one) => one.verdict === verdict).length).toBeGreaterThan(5);
    expect(wrong.length / (2 * judged.length)).toBeLessThanOrEqual(0.001);
  }

  test.each(seedsToRun())('on changes to the examples, with seed %i', (seed) =>
    expectAgreement(
      'examples',
      Object.keys(EXAMPLES).flatMap((name) => parse(exampleYaml(name))),
      seed,
    ),
  );

  test('on control characters', () => {
    const codes = [0, 0x1b, 0x7e, 0x7f, 0x80, 0x84, 0x85, 0x86, 0x9f, 0xa0, 0x2028, 0xfeff, 0xfffd, 0xfffe, 0xffff];
    const objects = codes.map((code) => o.configMap(`${mode}-${code}`, { text: `a${String.fromCharCode(code)}b` }));
    const { taken } = apply(objects, mode, 'default');
    const created = changesOf([], objects, mode, 'default').filter(({ effect }) => effect === 'create');
    expect(new Set(created.map(({ name }) => `configmap/${name}`))).toEqual(taken);
    expect(taken.size < codes.length).toBe(mode === 'server-side');
  });

  test.each(seedsToRun())('on repeated merge keys, to the member, with seed %i', async (seed) => {
    const name = `repeats-${mode[0]}${seed}`;
    const judged = await judgePairs(repeatingPairs(name, seed), mode, name);
    expect(tally(`repeated keys, ${mode}, seed ${seed}`, judged)).toEqual([]);
    for (const { before, after, stored, what } of judged.filter(({ verdict }) => verdict !== 'rejected')) {
      const [{ result }] = runApply(entries([before]), entries([after]), SERVER_MINOR, {
        serverSide: mode === 'server-side',
      });
      expect([what, repeatingListOf(result.object)]).toEqual([what, repeatingListOf(stored)]);
    }
  });

  describeWithData('on public manifests', () => {
    test.each(seedsToRun())('with changes, and seed %i', (seed) => {
      const ofCharts = charts().flatMap(([folder]) => chartObjects(folder, 'new.yaml'));
      return expectAgreement('public', [...applications().flatMap(corpusObjects), ...ofCharts], seed);
    });

    test('through upgrades of charts, each of which equals its own export', async () => {
      const [judged, changed] = [[], []];
      for (const [folder, given] of charts()) {
        const namespace = `${given}${mode[0]}`;
        const [olds, news] = ['old.yaml', 'new.yaml'].map((file) =>
          chartObjects(folder, file).map((object) =>
            object.metadata.namespace ? o.inNamespace(namespace, object) : object,
          ),
        );
        const { standing, results, live } = await upgrade(olds, news, mode, namespace);
        const [files, export_] = [standing, live].map((old) => changesOf(old, news, mode, namespace));
        for (const result of results) {
          const ours = { files: verdictOn(result.object, files), export: verdictOn(result.object, export_) };
          judged.push({ ...result, what: `${folder} ${idOf(result.object)}`, ours });
        }
        for (const export_ of [live, live.map(withoutManagers)])
          changed.push(...MODES.flatMap((asked) => changesOf(export_, standing, asked, namespace)));
        const taken = results.filter(({ verdict }) => verdict !== 'rejected');
        const again = changesOf(
          taken.map(({ stored }) => stored),
          taken.map(({ object }) => object),
          mode,
          namespace,
        );
        changed.push(...again);
      }
      expect(tally(`${charts().length} charts, ${mode}`, judged)).toEqual([]);
      expect(judged.length).toBeGreaterThan(10);
      expect(changed).toEqual([]);
    });

    test('on the recorded upgrades', async () => {
      const olds = verdicts('upgrade-old');
      const pairs = verdicts('upgrade-new').map(({ comment, object }, i) => ({
        before: olds[i].object,
        after: object,
        what: idOf(object),
        comment,
      }));
      const judged = await judgePairs(pairs, mode, `recorded-${mode}`);
      expect(tally(`recorded upgrades, ${mode}`, judged)).toEqual([]);
      expect(judged.length).toBeGreaterThan(0.9 * pairs.length);
    });
  });
});
