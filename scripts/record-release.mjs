// Makes the built API and the examples' snapshots the fixtures that later changes must stay compatible with.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';

const PROSE = ['readme', 'locationInModule', 'summary', 'remarks', 'default'];
const { types, ...head } = JSON.parse(readFileSync('.jsii', 'utf8'), (key, value) =>
  PROSE.includes(key) ? undefined : value,
);
// One type a line, so that a release's diff shows which ones changed.
const lines = Object.entries(types).map((entry) => entry.map((part) => JSON.stringify(part)).join(':'));

cpSync('test/snapshots', 'test/fixtures/released', { recursive: true });
writeFileSync(
  'test/fixtures/released/api.jsii',
  `${JSON.stringify(head).slice(0, -1)},"types":{\n${lines.join(',\n')}\n}}\n`,
);
