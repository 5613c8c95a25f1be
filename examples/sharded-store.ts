import { App } from 'cdk8s';
import { BatchJob, ConfigFile, HealthCheck, ShardedStatefulStore, Sharding, WorkloadChart } from 'cdk8s-workloads';
import { join } from 'node:path';

export function shardedStore(app: App): void {
  const chart = new WorkloadChart(app, 'sharded-store', {
    namespace: 'sharded-store',
    podSecurity: 'restricted',
    isolateNetwork: true,
  });
  const redis = {
    image: 'redis:7.4',
    args: ['--appendonly', 'yes'],
    port: 6379,
    healthCheck: HealthCheck.exec(['redis-cli', 'ping']),
    storage: { size: '1Gi', mountPath: '/data' },
  };

  // A–C on pod customers-0, D–F on customers-1, and the rest on customers-2.
  const customers = new ShardedStatefulStore(chart, 'customers', {
    ...redis,
    sharding: Sharding.byRange({ a: 0, d: 1, g: 2 }),
    rollout: { partition: 2 }, // a change reaches only customers-2, until this is lowered
  });

  // One StatefulSet a shard: sessions and sessions-s1.
  new ShardedStatefulStore(chart, 'sessions', {
    ...redis,
    sharding: Sharding.byHash(2),
    replicasPerShard: 2,
    orderedStart: true,
  });

  const lookup = new BatchJob(chart, 'lookup', {
    image: 'node:22-alpine',
    command: ['node', '/app/lookup.js', 'Delgado'],
    configFiles: { '/app/lookup.js': ConfigFile.fromDisk(join(__dirname, 'files', 'lookup.js')) },
  });
  lookup.connectTo(customers); // CUSTOMERS_SHARD_MAP holds the map
}
