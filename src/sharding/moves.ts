import { compareBytes } from './keys';
import { shardOfKey } from './routing';
import { ShardMap } from './shard-map';

/** Keys that one map sends to one shard, and the next map to another. */
export interface KeyMove {
  readonly fromShard: number;
  readonly toShard: number;
  /** The lowest key concerned. Absent when there is no lower limit. */
  readonly start?: string;
  /** The first key above those concerned. Absent when there is no upper limit. */
  readonly end?: string;
  /** Under hashing, the expected share of the keys from `start` to `end` that make this move. Otherwise 1. */
  readonly share: number;
}

export function movesBetween(before: ShardMap, after: ShardMap): KeyMove[] {
  if (before.routing.type === 'hash' && after.routing.type === 'hash') {
    return hashMoves(before.shards.length, after.shards.length);
  }
  const bounds = [before, after].flatMap(({ routing }) =>
    routing.type === 'range' ? routing.ranges.slice(1).map((range) => range.from) : [],
  );
  const starts = [undefined, ...[...new Set(bounds)].sort(compareBytes)];
  const moves: KeyMove[] = [];
  starts.forEach((start, i) => {
    const [sources, targets] = [before, after].map((map) =>
      map.routing.type === 'range' ? [shardOfKey(map, start ?? '')] : map.shards.map(({ shard }) => shard),
    );
    for (const fromShard of sources) {
      for (const toShard of targets.filter((shard) => shard !== fromShard)) {
        const move = { fromShard, toShard, start, end: starts[i + 1], share: 1 / sources.length / targets.length };
        const last = moves.at(-1);
        const continues =
          start !== undefined && last?.end === start && last.fromShard === fromShard && last.toShard === toShard;
        if (continues) moves[moves.length - 1] = { ...move, start: last.start };
        else moves.push(move);
      }
    }
  });
  return moves;
}

/** Jump hashing fills each added shard evenly from the old ones, and empties a removed one the same way. */
function hashMoves(before: number, after: number): KeyMove[] {
  const share = 1 / (before * after);
  const moves: KeyMove[] = [];
  for (let kept = 0; kept < Math.min(before, after); kept++) {
    for (let other = Math.min(before, after); other < Math.max(before, after); other++) {
      moves.push(
        after > before ? { fromShard: kept, toShard: other, share } : { fromShard: other, toShard: kept, share },
      );
    }
  }
  return moves;
}
