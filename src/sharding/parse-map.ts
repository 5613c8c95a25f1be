import { compareBytes, lowerAscii } from './keys';
import { ShardMap } from './shard-map';

/** Reads a published map, and refuses one that would send a key nowhere. */
export function parseShardMap(json: string): ShardMap {
  let map: ShardMap;
  try {
    map = JSON.parse(json);
  } catch {
    throw new Error('The shard map is not JSON. Pass the text that the store published, not the path of its file.');
  }
  const fault = faultOf(map);
  if (fault) throw new Error(`The shard map ${fault}.`);
  return map;
}

function faultOf(map: ShardMap): string | undefined {
  if (typeof map?.version !== 'number') return 'has no "version". Pass the map that the store published';
  if (map.version !== 1) return `has version ${map.version}, and this router reads version 1. Upgrade cdk8s-workloads`;
  const { shards, routing } = map;
  if (!Array.isArray(shards) || shards.length === 0) return 'lists no shards';
  if (!Number.isInteger(map.port)) return 'has no port';
  const odd = shards.findIndex(
    (entry, i) => entry?.shard !== i || typeof entry.host !== 'string' || !Array.isArray(entry.pods),
  );
  if (odd >= 0) return `needs "shard": ${odd}, a host and pods in shards[${odd}]`;
  if (routing?.type === 'hash') return undefined;
  if (routing?.type !== 'range') return 'has a routing type that is neither "range" nor "hash"';
  if (!Array.isArray(routing.ranges) || routing.ranges.length === 0) return 'lists no ranges';
  for (const [i, range] of routing.ranges.entries()) {
    if (!Number.isInteger(range?.shard) || !shards[range.shard]) return `names an unknown shard in ranges[${i}]`;
    const inOrder =
      typeof range.from === 'string' &&
      range.from === lowerAscii(range.from) &&
      (i === 0 || compareBytes(routing.ranges[i - 1].from, range.from) < 0);
    if (!inOrder) return `needs lower-case bounds in ascending order, and ranges[${i}] breaks that`;
  }
  return undefined;
}
