import { listOf } from '../../json/values';
import type { Container } from '../../kubernetes/types';
import { ManifestIndex } from '../../model/manifest-index';
import { shardMapIn } from '../../model/shard-maps';
import { ShardMap } from '../../sharding/shard-map';
import { podRule, quote, Rule } from '../rule';

/** The stores that have several shards, by the DNS name that resolves to all their pods. */
function storesByHost(index: ManifestIndex): Map<string, ShardMap> {
  return index.derive(storesByHost, () => {
    const maps = index.ofKind('ConfigMap').flatMap((config) => shardMapIn(config) ?? []);
    const sharded = maps.filter(({ shards }) => shards.length > 1);
    return new Map(sharded.map((map) => [map.shards[0].host.replace(/^[^.]*\./, ''), map]));
  });
}

/** As Kubernetes or a shell would write it: `$(NAME)`, `${NAME}` or `$NAME`. */
function refersTo({ command, args, env }: Container, variable: string): boolean {
  const texts = [...listOf(command), ...listOf(args), ...listOf(env).map(({ value }) => value ?? '')];
  return texts.some((text) => [...text.matchAll(/\$[({]?(\w+)/g)].some(([, name]) => name === variable));
}

function hasShardMap({ env }: Container, { revision }: ShardMap): boolean {
  return listOf(env).some(({ name, value }) => name === 'SHARD_MAP_FILE' || value?.includes(revision));
}

const addressSpansShards = podRule(
  {
    id: 'address-spans-shards',
    level: 'risky',
    summary: 'A client uses the one name of all the shards of a store, so a key lands on any of them.',
  },
  ({ pods }, report, index) => {
    const stores = storesByHost(index);
    if (stores.size === 0) return;
    for (const { container, path } of pods.containers) {
      for (const [i, { name = '', value = '' }] of listOf(container.env).entries()) {
        // With no namespace the host is a bare word, which may be anything.
        const isAddress = /[.:]/.test(value) || name.endsWith('HOST');
        const map = isAddress ? stores.get(value.replace(/:\d+$/, '')) : undefined;
        if (!map || (hasShardMap(container, map) && !refersTo(container, name))) continue;
        report(
          [...path, 'env', i],
          `${name} resolves to all ${map.shards.length} shards of ${quote(map.store)}, so a key lands on any of them`,
          'Route by the shard map, which connectTo() sets with `env: { shardMap }`, or waive this if any pod will do',
        );
        return;
      }
    }
  },
);

export const SHARD_RULES: readonly Rule[] = [addressSpansShards];
