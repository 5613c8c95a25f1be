import { toDot } from '../../src/graph/dot';
import { toMermaid } from '../../src/graph/mermaid';
import { pictureOf } from '../../src/graph/picture';
import { corpusObjects } from '../support/corpus';
import * as o from '../support/objects';
import { exampleYaml, indexOf, parse } from '../support/synth';
import { describeWithData } from '../support/test-data';

const picture = (objects) => pictureOf(indexOf(objects));
const example = (name) => picture(parse(exampleYaml(name)));
const arrows = ({ nodes, edges }) =>
  edges
    .map(({ from, to, kind }) =>
      [from, to].map((id) => nodes.find((node) => node.id === id).lines[0]).join(` ${kind} `),
    )
    .sort();

test('a store is one node with its shards and its claims, however many objects it has', () => {
  const store = example('sharded-store');
  expect(store.nodes.filter(({ role }) => role === 'store').map(({ lines }) => lines)).toEqual([
    ['customers', '3 shards', '0: keys below "d"', '1: keys from "d" to before "g"', '2: keys from "g" on'],
    ['sessions', '2 shards by hash, 2 pods each'],
  ]);
  expect(arrows(store)).toEqual([
    'customers mounts data, one a pod',
    'lookup calls customers',
    'sessions mounts data, one a pod',
  ]);
});

test('entry points and external hosts are drawn, and a canary is part of its app', () => {
  expect(arrows(example('exposure'))).toEqual(
    expect.arrayContaining([
      'Ingress calls site',
      'HTTPRoute calls api',
      'LoadBalancer calls load-balancer',
      'api calls billing.example.com',
      'site calls internal',
    ]),
  );
  expect(example('canary').nodes[0]).toMatchObject({
    namespace: 'canary',
    lines: ['by-count', '3 pods', '+ by-count-canary'],
  });
});

test('a blocked connection is marked, and a password in an address is not drawn', () => {
  const env = [
    { name: 'A', value: 'b:80' },
    { name: 'B', value: 'db://me:pass.word@x/y@db.example.com/a' },
  ];
  const drawn = picture([o.deployment('a', { env }), o.deployment('b'), o.service('b'), o.policy('b', o.pods('b'))]);
  expect(arrows(drawn)).toEqual(['a blocked b', 'a calls db.example.com']);
});

test('any name stays text in both notations', () => {
  const name = 'a"]) --> x\n<b>`#1;|\\N &lt;';
  const drawn = picture([o.inNamespace(name, { ...o.deployment('a'), metadata: { name } })]);
  expect(toMermaid(drawn)).toContain(
    'n0("a#34;#93;#41; --#62; x#92;u000a#60;b#62;#96;#35;1#59;#124;#92;N #38;lt#59;"):::workload',
  );
  expect(toDot(drawn)).toContain('n0 [label="a\\"]) --> x\\\\u000a<b>`#1;|\\\\N &amp;lt;", shape=box');
  expect([toMermaid(drawn), toDot(drawn)].map((text) => text.includes(name))).toEqual([false, false]);
});

test('Online Boutique is its twelve workloads and one entry point', () => {
  const { nodes, edges } = example('online-boutique');
  expect([nodes.length, edges.length]).toEqual([13, 17]);
});

describeWithData('the original Online Boutique', () => {
  test('gives the same arrows as our example', () => {
    expect(arrows(picture(corpusObjects('online-boutique')))).toEqual(arrows(example('online-boutique')));
  });
});
