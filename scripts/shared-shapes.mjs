// Node 20 gives each result of `{ ...a, b }` a hidden class of its own, which slows all code that later reads it.
// With an empty spread in front, the value is the same and the class is shared.
import { readFileSync } from 'node:fs';
import ts from 'typescript';

function extendsCopy(node) {
  return ts.isObjectLiteralExpression(node) && node.properties.length > 1 && ts.isSpreadAssignment(node.properties[0]);
}

function withEmptySpreads(path) {
  const text = readFileSync(path, 'utf8');
  const cuts = [0];
  const visit = (node) => {
    if (extendsCopy(node)) cuts.push(node.properties.pos);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(path, text, ts.ScriptTarget.Latest));
  return cuts.map((cut, i) => text.slice(cut, cuts[i + 1])).join('...null,');
}

/** An esbuild plugin. */
export const sharedShapes = {
  name: 'shared shapes',
  setup({ onLoad }) {
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({ contents: withEmptySpreads(path), loader: 'ts' }));
  },
};
