// Runs the cluster suite in a network namespace that has only loopback. Arguments go to jest.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { buildControlPlane } from './build.mjs';

const NEEDS = { go: 'version', unshare: '--version', ip: '-V' };
const missing = Object.keys(NEEDS).filter((tool) => spawnSync(tool, [NEEDS[tool]]).error);
if (missing.length > 0) {
  console.error(`The cluster suite needs ${missing.join(' and ')}. See test/cluster/README.md.`);
  process.exit(2);
}

const jest = [process.execPath, createRequire(import.meta.url).resolve('jest/bin/jest'), ...process.argv.slice(2)];
const { status } = spawnSync(
  'unshare',
  [
    ...(process.getuid() === 0 ? [] : ['--map-root-user']),
    ...['--net', 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh'],
    ...[...jest, '--runInBand', '--selectProjects', 'cluster'],
  ],
  { stdio: 'inherit', env: { ...process.env, CONTROL_PLANE_BIN: buildControlPlane() } },
);
process.exit(status ?? 1);
