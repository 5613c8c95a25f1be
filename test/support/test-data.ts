import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/** A path in the folder of public manifests, verdicts and CRDs that TEST_DATA names. */
export const testData = (...parts) => resolve(process.env.TEST_DATA ?? '', ...parts);

/** `describe` for a suite that reads that folder. Without the folder it is skipped, and says so. */
export function describeWithData(name, body) {
  if (!process.env.TEST_DATA) {
    process.stderr.write(`Skipped "${name}": TEST_DATA names no folder of public manifests.\n`);
    describe(name, () => test.skip('needs TEST_DATA', () => {}));
  } else if (!existsSync(testData('corpus'))) {
    throw new Error(`TEST_DATA is ${process.env.TEST_DATA}, which has no corpus folder.`);
  } else {
    describe(name, body);
  }
}
