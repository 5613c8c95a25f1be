// Node takes longer to find our modules than to do a small job, so the library and the command are one file each.
// They are joined from src/, and not from jsii's CommonJS, where each call to another module is a look-up in its exports.
import { build } from 'esbuild';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { sharedShapes } from './shared-shapes.mjs';

/** Large tables and the CEL library stay in files of their own, which are read only when they are needed. */
const onDemand = {
  name: 'on demand',
  setup({ onResolve }) {
    onResolve({ filter: /\.json$|\/api-table$/ }, ({ path, resolveDir }) => ({
      path: `./${relative('src', join(resolveDir, path)).replaceAll('\\', '/')}`,
      external: true,
    }));
    onResolve({ filter: /^@marcbachmann\/cel-js/ }, ({ path }) => ({
      path: path.replace('@marcbachmann', './checks/cel'),
      external: true,
    }));
  },
};

function joinInto(outfile, entry) {
  const options = {
    bundle: true,
    platform: 'node',
    packages: 'external',
    logLevel: 'warning',
    plugins: [onDemand, sharedShapes],
  };
  return build({ ...options, entryPoints: [entry], outfile });
}

/** An ES module can import only the names that Node sees without running the file. jsii knows a class by its mark. */
function indexOf(classes) {
  const { name, version } = JSON.parse(readFileSync('package.json', 'utf8'));
  const markOf = (exported) => JSON.stringify({ fqn: `${name}.${exported}`, version });
  return [
    "Object.defineProperty(exports, '__esModule', { value: true });",
    "const joined = require('./joined.js');",
    ...classes.map((exported) => `exports.${exported} = joined.${exported};`),
    ...classes.map((exported) => `joined.${exported}[Symbol.for('jsii.rtti')] = ${markOf(exported)};`),
    '',
  ].join('\n');
}

export async function joinModules(classes) {
  await Promise.all([joinInto('lib/joined.js', 'src/index.ts'), joinInto('lib/joined-cli.js', 'src/cli/main.ts')]);
  writeFileSync('lib/cli/main.js', "#!/usr/bin/env node\nrequire('../joined-cli.js');\n");
  writeFileSync('lib/index.js', indexOf(classes));
}
