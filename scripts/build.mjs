// Compiles src/ into lib/ with jsii.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';

const jsii = createRequire(import.meta.url).resolve('jsii/bin/jsii');
// Without this, jsii tries to download its list of releases.
const env = { ...process.env, JSII_SILENCE_SUPPORT_WARNING: '1' };

rmSync('lib', { recursive: true, force: true });
execFileSync(process.execPath, [jsii, '--fail-on-warnings', '--silence-warnings', 'reserved-word'], {
  env,
  stdio: 'inherit',
});
// The Python wheel runs the command straight from the tarball.
for (const bin of Object.values(JSON.parse(readFileSync('package.json', 'utf8')).bin ?? {})) chmodSync(bin, 0o755);
