export type { KeyMove } from './moves';
export { ShardRouter, type Route } from './router';
export type { Shard, ShardMap, ShardRange, ShardRouting } from './shard-map';
