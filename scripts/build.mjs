// Compiles src/ into lib/ with jsii.
import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';

const jsii = createRequire(import.meta.url).resolve('jsii/bin/jsii');
// Without this, jsii tries to download its list of releases.
const env = { ...process.env, JSII_SILENCE_SUPPORT_WARNING: '1', JSII_SILENCE_WARNING_END_OF_LIFE_NODE_VERSION: '20' };

rmSync('lib', { recursive: true, force: true });
const flags = ['--fail-on-warnings', '--silence-warnings', 'reserved-word'];
// To standard error, because `npm pack --json` runs this and owns standard output.
if (spawnSync(process.execPath, [jsii, ...flags], { env, stdio: ['ignore', 2, 2] }).status !== 0) process.exit(1);
// The Python wheel runs the command straight from the tarball.
for (const bin of Object.values(JSON.parse(readFileSync('package.json', 'utf8')).bin ?? {})) chmodSync(bin, 0o755);
