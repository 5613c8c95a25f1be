import fc from 'fast-check';
import { ShardRouter } from '../../src/sharding';
import { fnv1a64, jumpHash } from '../../src/sharding/keys';
import { rangesOf } from '../../src/sharding/routing';

const mapOf = (routing, count) => ({
  version: 1,
  revision: 'r',
  store: 'db',
  port: 1,
  routing,
  shards: Array.from({ length: count }, (_, shard) => ({ shard, host: `db-${shard}.db`, pods: [`db-${shard}.db`] })),
});
const parse = (map) => ShardRouter.parse(JSON.stringify(map));
const byHash = (count) => parse(mapOf({ type: 'hash' }, count));
const byRange = (bounds) =>
  parse(
    mapOf(
      { type: 'range', ranges: rangesOf(bounds, (problem) => new Error(problem)) },
      new Set(Object.values(bounds)).size,
    ),
  );

const key = fc.oneof(fc.string({ maxLength: 3 }), fc.string({ unit: 'binary', maxLength: 3 }));
const fold = (text) => Buffer.from(text.replace(/[A-Z]/g, (letter) => letter.toLowerCase()));
const distinctBounds = fc.uniqueArray(key, {
  minLength: 2,
  maxLength: 8,
  selector: (bound) => fold(bound).toString('hex'),
});
const numbered = (bounds) => Object.fromEntries(bounds.map((bound, shard) => [bound, shard]));
const SEEDED = { seed: 1, numRuns: 500 };

test('the hashes agree with the published vectors of FNV-1a and of jump hashing', () => {
  expect(['', 'a', 'foobar'].map((text) => fnv1a64(text).toString(16))).toEqual([
    'cbf29ce484222325',
    'af63dc4c8601ec8c',
    '85944171f73967e8',
  ]);
  expect([jumpHash(1n, 1), jumpHash(42n, 57), jumpHash(0xdead10ccn, 666), jumpHash(256n, 1024)]).toEqual([
    0, 43, 361, 520,
  ]);
});

test('every key has exactly one range, the one that a scan of the bounds finds', () => {
  fc.assert(
    fc.property(distinctBounds, key, (bounds, candidate) => {
      const sorted = [...bounds].sort((a, b) => Buffer.compare(fold(a), fold(b)));
      const holders = sorted.filter(
        (bound, i) =>
          (i === 0 || Buffer.compare(fold(bound), fold(candidate)) <= 0) &&
          (i === sorted.length - 1 || Buffer.compare(fold(candidate), fold(sorted[i + 1])) < 0),
      );
      expect(holders.map((bound) => bounds.indexOf(bound))).toEqual([byRange(numbered(bounds)).route(candidate).shard]);
    }),
    SEEDED,
  );
});

test('adding a shard moves keys only to it, and movesTo names exactly those', () => {
  fc.assert(
    fc.property(distinctBounds, key, (bounds, candidate) => {
      const added = bounds.length - 1;
      for (const [before, after] of [
        [byRange(numbered(bounds.slice(0, -1))), byRange(numbered(bounds))],
        [byHash(added), byHash(added + 1)],
      ]) {
        const [from, to] = [before, after].map((router) => router.route(candidate).shard);
        const covering = before
          .movesTo(after)
          .filter(
            ({ start, end, fromShard }) =>
              fromShard === from &&
              Buffer.compare(fold(start ?? ''), fold(candidate)) <= 0 &&
              (end === undefined || Buffer.compare(fold(candidate), fold(end)) < 0),
          );
        expect([from, added]).toContain(to);
        if (from !== to || after.map.routing.type === 'range')
          expect(covering.map(({ toShard }) => toShard)).toEqual(from === to ? [] : [to]);
      }
    }),
    SEEDED,
  );
});

test('splitting b–c off shard 0 moves no other key', () => {
  expect(byRange({ a: 0, d: 1, g: 2 }).movesTo(byRange({ a: 0, b: 3, d: 1, g: 2 }))).toEqual([
    { fromShard: 0, toShard: 3, start: 'b', end: 'd', share: 1 },
  ]);
});

test('under hashing, the predicted share of keys moves', () => {
  const [before, after] = [byHash(3), byHash(5)];
  const moved = Array.from({ length: 5000 }, (_, i) => `key-${i}`).filter(
    (name) => before.route(name).shard !== after.route(name).shard,
  );
  expect(before.movesTo(after).reduce((sum, { share }) => sum + share, 0)).toBeCloseTo(0.4);
  expect(moved.length / 5000).toBeCloseTo(0.4, 1);
});

test('bytes decide, not UTF-16 units, and only ASCII letters fold', () => {
  const router = byRange({ a: 0, é: 1, '\uff5e': 2, '😀': 3 });
  expect(['É', 'é', '\uffff', '😀'].map((name) => router.route(name).shard)).toEqual([0, 1, 2, 3]);
});

test("a pod's name or DNS name gives its shard", () => {
  expect(['db-1', 'db-10.db'].map((pod) => byHash(11).shardOfPod(pod))).toEqual([1, 10]);
  expect(() => byHash(2).shardOfPod('db')).toThrow('has no pod "db"');
});

test.each([
  [{ version: 2 }, 'has version 2, and this router reads version 1'],
  [{ shards: [] }, 'lists no shards'],
  [{ shards: [{ shard: 1 }] }, 'needs "shard": 0'],
  [{ routing: { type: 'range', ranges: [{ from: 'a', shard: 7 }] } }, 'unknown shard in ranges[0]'],
  [
    {
      routing: {
        type: 'range',
        ranges: [
          { from: 'b', shard: 0 },
          { from: 'a', shard: 0 },
        ],
      },
    },
    'ascending order',
  ],
  [{ routing: {} }, 'neither "range" nor "hash"'],
])('a map with %j is refused', (fields, message) => {
  expect(() => parse({ ...mapOf({ type: 'hash' }, 1), ...fields })).toThrow(message);
});

test('a path, an unset variable and a key that is no string are refused', () => {
  expect(() => ShardRouter.parse('/etc/shard-map/shard-map.json')).toThrow('not the path of its file');
  expect(() => ShardRouter.fromEnv('NO_SUCH_SHARD_MAP')).toThrow('NO_SUCH_SHARD_MAP is not set');
  expect(() => byHash(2).route(7)).toThrow('A key is a string, not number');
});
