import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

/** Runs a command of the jsii family, and exits if it fails. */
export function runJsiiTool(name, ...args) {
  const script = join('node_modules', name, 'bin', name);
  // Without this, each of them tries to download a list of releases.
  const env = {
    ...process.env,
    JSII_SILENCE_SUPPORT_WARNING: '1',
    JSII_SILENCE_WARNING_END_OF_LIFE_NODE_VERSION: '20',
  };
  // To standard error, because `npm pack --json` runs the build and owns standard output.
  if (spawnSync(process.execPath, [script, ...args], { env, stdio: ['ignore', 2, 2] }).status !== 0) process.exit(1);
}
