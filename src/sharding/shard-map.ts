/** One range of keys: from its bound up to the next range's. */
export interface ShardRange {
  /** The first key of the range, with ASCII letters in lower case. */
  readonly from: string;
  readonly shard: number;
}

/** Keys go to shards by range, in ascending order of bound, or by hash. */
export type ShardRouting =
  { readonly type: 'range'; readonly ranges: readonly ShardRange[] } | { readonly type: 'hash' };

export interface Shard {
  readonly shard: number;
  /** The DNS name of the shard's first pod, which is its primary if it has one. */
  readonly host: string;
  /** Where reads go, if the shard has a primary. */
  readonly readHost?: string;
  /** The DNS name of each pod. Its first label is the pod's name. */
  readonly pods: readonly string[];
}

/** What a store publishes about its shards. */
export interface ShardMap {
  /** The version of this format. */
  readonly version: 1;
  /** A hash of the rest, which tells one map of a store from another. */
  readonly revision: string;
  readonly store: string;
  /** The pods' main port, or 0 if they have none. */
  readonly port: number;
  readonly routing: ShardRouting;
  /** Shard N stands at index N. */
  readonly shards: readonly Shard[];
}
