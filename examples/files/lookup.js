// Prints where a customer lives. A stock Node image has no packages, so this routes by the map's specification.
// With the package installed, it is ShardRouter.fromEnv('CUSTOMERS_SHARD_MAP').route(key).
const map = JSON.parse(process.env.CUSTOMERS_SHARD_MAP);
const key = Buffer.from(process.argv[2].replace(/[A-Z]/g, (letter) => letter.toLowerCase()));

const { ranges } = map.routing;
const { shard } = ranges.findLast(({ from }) => Buffer.compare(Buffer.from(from), key) <= 0) ?? ranges[0];
console.log(`${map.shards[shard].host}:${map.port}`);
