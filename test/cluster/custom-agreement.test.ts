import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { updateFaults } from '../../src/checks/custom/judgement';
import { storedForm } from '../../src/checks/custom/stored';
import { uncheckedIn } from '../../src/checks/custom/unchecked';
import { checkResource } from '../../src/checks/engine';
import { toResource } from '../../src/kubernetes/resource';
import { ManifestIndex } from '../../src/model/manifest-index';
import { placementOf } from '../../src/model/placement';
import { operatorIn, operatorOf, slipIn } from '../support/custom-slips';
import { LIMITED_DEFINITION, LIMITED_NUMBERS, widget } from '../support/definitions';
import { mutate, seeded, seedsToRun } from '../support/mutations';
import { findingsOf, parse } from '../support/synth';
import { describeWithData, testData } from '../support/test-data';
import { apiOf } from './harness/api';
import { eventually } from './harness/client';
import { SERVER_MINOR, useCluster } from './harness/cluster';

const SLIPS_PER_OPERATOR = 600;
const cluster = useCluster();
const gadgets = operatorOf(parse(readFileSync(join(__dirname, '../fixtures/every-keyword.yaml'), 'utf8')));

/** Installs definitions, and gives a client that knows their kinds. */
async function install(definitions) {
  cluster.kubectl(['apply', '--server-side', '--force-conflicts', '-f', '-'], definitions);
  return eventually(async () => {
    const api = apiOf(cluster);
    for (const { spec } of definitions) {
      for (const { name } of spec.versions.filter(({ served }) => served)) {
        const collection = await api.collectionOf({ apiVersion: `${spec.group}/${name}`, kind: spec.names.kind });
        expect(collection && (await cluster.request('GET', collection)).status).toBe(200);
      }
    }
    return api;
  });
}

function judgeBy(definitions) {
  const existing = definitions.map((object) => ({ object }));
  const index = ManifestIndex.of([], SERVER_MINOR, { existing });
  const placement = placementOf(existing);
  const read = (object) => toResource({ object }, SERVER_MINOR, placement);
  const rejection = (object) =>
    checkResource(read(object), index, 'rejected').find(({ level }) => level === 'rejected');
  return { index, read, rejection };
}

/** Compares `count` verdicts, each of which `attempt` gives as the server's refusal and ours. */
async function expectAgreement(title, count, attempt) {
  const [missed, wronglyRejected] = [[], []];
  let refused = 0;
  for (let i = 0; i < count; i++) {
    const { slip, refusal, ours } = await attempt();
    // The server that stands in for 1.35 has the limits on numbers of its own release.
    if (SERVER_MINOR === 35 && /with format int32/.test(refusal)) continue;
    if (refusal) refused++;
    if (refusal && !ours) missed.push(`${slip} => ${refusal.slice(0, 300)}`);
    if (!refusal && ours) wronglyRejected.push(`${slip} => ${ours.message}`);
  }
  const summary = `${title}: the server refused ${refused} of ${count}; missed ${missed.length}, wrongly rejected ${wronglyRejected.length}`;
  process.stderr.write(`${[summary, ...missed].join('\n  ')}\n`);
  expect(wronglyRejected).toEqual([]);
  expect(refused).toBeGreaterThan(count / 10);
  expect(missed.length / refused).toBeLessThanOrEqual(0.003);
}

async function agreeOnSlips(title, { definitions, samples }, seed, count = SLIPS_PER_OPERATOR) {
  const [api, random, { index, read, rejection }] = [await install(definitions), seeded(seed), judgeBy(definitions)];
  const unslipped = [...samples];
  await expectAgreement(`${title}, seed ${seed}`, count, async () => {
    const sample = unslipped.pop();
    const { mutant, slip } = sample
      ? { mutant: sample, slip: 'none' }
      : slipIn(random.pick(samples), definitions, random);
    const { accepted, message, stored } = await api.tryCreate(mutant);
    // We keep an embedded object's metadata as it is written.
    const isComparable = accepted && stored.kind === mutant.kind && !slip.includes('spec.template');
    if (isComparable) expect([slip, storedForm(read(mutant), index).spec]).toEqual([slip, stored.spec]);
    return { slip, refusal: !accepted && (message ?? 'no such path'), ours: rejection(mutant) };
  });
  expect(uncheckedIn(index).unevaluatedRules).toBe(0);
}

/** The gadgets' definition under another kind, before and after it gained its limits. */
function tightened(kind) {
  const strict = JSON.stringify(gadgets.definitions[0])
    .replaceAll('Gadget', kind)
    .replaceAll('gadget', kind.toLowerCase());
  const limits =
    /^(x-kubernetes-(validations|list-.*)|enum|pattern|format|m(in|ax)(imum|[A-Z].*)|exclusive.*|oneOf|not|allOf|scale)$/;
  return [JSON.parse(strict, (key, value) => (limits.test(key) ? undefined : value)), JSON.parse(strict)];
}

async function agreeOnUpdates(seed) {
  const [kind, random] = [`Gizmo${seed}x`, seeded(seed)];
  const [loose, strict] = tightened(kind);
  const slipped = (object) => slipIn(object, [strict], random);
  const api = await install([loose]);
  const collection = await api.collectionOf({ apiVersion: 'example.com/v1', kind });
  const stored = [];
  for (let i = 0; stored.length < 60; i++) {
    const sample = { ...random.pick(gadgets.samples), kind };
    const before = { ...slipped(sample).mutant, metadata: { name: `g${i}` } };
    const { status, body } = await cluster.request('POST', `${collection}?fieldValidation=Strict`, before);
    if (status === 201) stored.push({ before, metadata: body.metadata });
  }
  await install([strict]);
  await eventually(async () => expect((await api.tryCreate(widget({ mode: 'Other' }, kind))).accepted).toBe(false));

  const { index, read, rejection } = judgeBy([strict]);
  await expectAgreement(`updates, seed ${seed}`, 1500, async () => {
    const { before, metadata } = random.pick(stored);
    const { mutant, slip } = slipped(before);
    if (Array.isArray(mutant.spec?.ports) && random.below(2)) mutant.spec.ports.reverse();
    if (Array.isArray(mutant.spec?.zones) && random.below(2)) mutant.spec.zones.reverse();
    const after = { ...mutant, metadata: before.metadata };
    const path = `${collection}/${metadata.name}?fieldValidation=Strict&dryRun=All`;
    const { status, body } = await cluster.request('PUT', path, { ...after, metadata });
    const unknown = rejection(after)?.rule === 'unknown-custom-field' && rejection(after);
    const ours = updateFaults(read(before), read(after), index)[0] ?? unknown;
    return { slip: `${before.metadata.name}: ${slip}`, refusal: status !== 200 && body.message, ours };
  });
}

describe.each(seedsToRun())('with seed %i, check agrees with the server', (seed) => {
  test('on slips against every keyword', () => agreeOnSlips('every keyword', gadgets, seed, 2500));

  test('on updates, with transition rules and old faults', () => agreeOnUpdates(seed));

  describeWithData('on public operators', () => {
    // OPERATORS names another folder, with one folder of definitions and samples for each operator.
    const root = process.env.OPERATORS ?? testData('operators');
    const folders = readdirSync(root, { withFileTypes: true }).filter((entry) => !entry.isFile());
    test.each(folders.map(({ name }) => name))('%s', (name) => agreeOnSlips(name, operatorIn(join(root, name)), seed));
  });
});

test("check agrees with the server on limits beyond their number's width", async () => {
  const [api, { rejection }] = [await install([LIMITED_DEFINITION]), judgeBy([LIMITED_DEFINITION])];
  // An emulating server has its own release's rules. Before 1.36, what becomes of 2^63 depends on the processor.
  const names = Object.keys(LIMITED_NUMBERS).filter((name) =>
    SERVER_MINOR === 34 ? name !== 'rounded' : SERVER_MINOR >= 36 || LIMITED_NUMBERS[name][1],
  );
  const [server, ours] = [{}, {}];
  for (const name of names) {
    server[name] = (await api.tryCreate(widget({ [name]: 4 }))).accepted;
    ours[name] = !rejection(widget({ [name]: 4 }));
  }
  expect(ours).toEqual(server);
});

test("no slip in a definition's patterns, defaults or rules is wrongly rejected", async () => {
  const [api, random] = [apiOf(cluster), seeded(1)];
  let caught = 0;
  for (let i = 0; i < 1500; i++) {
    const { mutant, slip } = mutate(gadgets.definitions[0], random);
    const ours = findingsOf([mutant], SERVER_MINOR).find(({ rule }) => rule === 'unusable-schema');
    if (!ours) continue;
    caught++;
    expect([slip, ours.message, (await api.tryCreate(mutant)).accepted]).toEqual([slip, ours.message, false]);
  }
  expect(caught).toBeGreaterThan(30);
});
