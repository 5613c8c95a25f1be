// What merely reading a file costs with the `yaml` package. Usage: node parse.cjs FILE
const { readFileSync } = require('node:fs');

require('yaml')
  .parseAllDocuments(readFileSync(process.argv[2], 'utf8'))
  .forEach((document) => document.toJS());
