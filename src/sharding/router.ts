import { KeyMove, movesBetween } from './moves';
import { parseShardMap } from './parse-map';
import { shardOfKey } from './routing';
import { Shard, ShardMap } from './shard-map';

/** Where a key lives. */
export interface Route extends Shard {
  readonly port: number;
}

/** Finds the shard of a key at run time. */
export class ShardRouter {
  /** From the JSON that a store publishes. */
  public static parse(json: string): ShardRouter {
    return new ShardRouter(parseShardMap(json));
  }

  /** From the variable that `connectTo` sets, such as `CUSTOMERS_SHARD_MAP`. */
  public static fromEnv(variable: string): ShardRouter {
    const json = process.env[variable];
    if (!json)
      throw new Error(`${variable} is not set. Call connectTo() from this workload to a store that has sharding.`);
    return ShardRouter.parse(json);
  }

  private constructor(public readonly map: ShardMap) {}

  public route(key: string): Route {
    if (typeof key !== 'string') throw new TypeError(`A key is a string, not ${typeof key}. Convert it first.`);
    return { ...this.map.shards[shardOfKey(this.map, key)], port: this.map.port };
  }

  /** The shard that a pod of the store holds, by the pod's name or DNS name. */
  public shardOfPod(pod: string): number {
    const prefix = `${pod}.`;
    const found = this.map.shards.find(({ pods }) => pods.some((host) => `${host}.`.startsWith(prefix)));
    if (found) return found.shard;
    throw new Error(
      `The map of store "${this.map.store}" has no pod "${pod}". A new pod may have to wait for the new map.`,
    );
  }

  /** The keys that `next` sends to another shard. For one key, compare the two `route` results. */
  public movesTo(next: ShardRouter): KeyMove[] {
    return movesBetween(this.map, next.map);
  }
}
