import { isAbsolute, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { RULES, stopsDeployment } from '../checks/engine';
import { Finding } from '../checks/finding';
import { describeObject } from '../checks/format';
import { PACKAGE } from './package-info';

/** Code scanning matches files by their path in the repository. */
function uriOf(file: string): string {
  const path = relative('', file);
  return path.startsWith('..') || isAbsolute(path)
    ? pathToFileURL(file).href
    : path.split(sep).map(encodeURIComponent).join('/');
}

export function toSarif(findings: Finding[]): string {
  const used = RULES.filter(({ id }) => findings.some(({ rule }) => rule === id));
  const rules = used.map(({ id, summary, level }) => ({
    id,
    shortDescription: { text: summary },
    properties: { tags: [level] },
  }));
  const results = findings.map((finding) => ({
    ruleId: finding.rule,
    level: stopsDeployment(finding) ? 'error' : 'warning',
    message: { text: `${describeObject(finding)}: ${finding.message} ${finding.fix}` },
    locations: [
      {
        physicalLocation: { artifactLocation: { uri: uriOf(finding.file!) }, region: { startLine: finding.line } },
        logicalLocations: [{ fullyQualifiedName: `${describeObject(finding)} ${finding.path}`.trim() }],
      },
    ],
  }));
  const run = { tool: { driver: { name: PACKAGE.name, version: PACKAGE.version, rules } }, results };
  return `${JSON.stringify({ $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] }, undefined, 2)}\n`;
}
