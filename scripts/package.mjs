// Packs the build for npm and for Python. Usage: node scripts/package.mjs [FOLDER]
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { runJsiiTool } from './jsii-tool.mjs';

runJsiiTool('jsii-pacmak', '--outdir', resolve(process.argv[2] ?? 'build'));
rmSync('.npmignore', { force: true });
