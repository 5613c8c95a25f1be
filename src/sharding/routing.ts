import { compareBytes, fnv1a64, jumpHash, lowerAscii } from './keys';
import { ShardMap, ShardRange } from './shard-map';

export function shardOfKey(map: ShardMap, key: string): number {
  if (map.routing.type === 'hash') return jumpHash(fnv1a64(key), map.shards.length);
  const { ranges } = map.routing;
  const folded = lowerAscii(key);
  let [low, high] = [0, ranges.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (compareBytes(ranges[middle].from, folded) <= 0) low = middle;
    else high = middle - 1;
  }
  return ranges[low].shard;
}

/** Turns bounds as users write them into sorted ranges, or says what is wrong with them. */
export function rangesOf(
  bounds: Readonly<Record<string, number>>,
  fault: (problem: string, remedy: string) => Error,
): ShardRange[] {
  const written = new Map<string, string>();
  const ranges = Object.entries(bounds).map(([bound, shard]) => {
    const from = lowerAscii(bound);
    if (written.has(from)) {
      const pair = `${JSON.stringify(written.get(from))} and ${JSON.stringify(bound)}`;
      throw fault(`the bounds ${pair} differ only in case, which routing ignores`, 'Remove one of them');
    }
    if (!Number.isInteger(shard) || shard < 0) {
      throw fault(`the bound ${JSON.stringify(bound)} has shard ${shard}`, 'Give a whole number of 0 or more');
    }
    written.set(from, bound);
    return { from, shard };
  });
  if (ranges.length === 0)
    throw fault('there are no bounds', 'Give the first key of each range, such as { a: 0, n: 1 }');

  const used = [...new Set(ranges.map((range) => range.shard))].sort((a, b) => a - b);
  const missing = used.findIndex((shard, i) => shard !== i);
  if (missing >= 0) {
    throw fault(
      `no range has shard ${missing}, but one has shard ${used[missing]}`,
      'Number shards from 0 with no gap',
    );
  }
  return ranges.sort((a, b) => compareBytes(a.from, b.from));
}
