// Compiles src/ into lib/ with jsii.
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { runJsiiTool } from './jsii-tool.mjs';

rmSync('lib', { recursive: true, force: true });
runJsiiTool('jsii', '--fail-on-warnings', '--silence-warnings', 'reserved-word');
// The Python wheel runs the command straight from the tarball.
for (const bin of Object.values(JSON.parse(readFileSync('package.json', 'utf8')).bin)) chmodSync(bin, 0o755);
