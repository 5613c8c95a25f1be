import { lstatSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { writeFiles } from '../app/output-files';
import { printable } from '../checks/format';
import type { Plan } from '../import/plan';
import { Command, EXIT, plural, readAll, targetMinor, UsageError } from './command';

const HINT = `The program has the library's defaults off, so applying its output restarts nothing. To turn them on, set
defaults: true on one workload or on the app. \`cdk8s-workloads diff OLD dist\` then shows what that will do.
`;

function loadImporter(): typeof import('../import/plan') & typeof import('../import/program') {
  try {
    return { ...require('../import/plan'), ...require('../import/program') };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    throw new UsageError(
      'import builds the constructs to check its result. Install cdk8s, cdk8s-plus-27 and constructs.',
    );
  }
}

function report({ charts, waivers, variables, notes, losses }: Plan): string[] {
  const outcomes = charts.flatMap((chart) => chart.outcomes);
  const constructs = outcomes.filter(({ statement }) => statement.targets[0].accessor !== '').length;
  const waived = [...waivers.values()].flat().length;
  return [
    ...notes.map((note) => `note: ${note}`),
    ...losses.map((loss) => `error: ${loss}`),
    `Wrote ${plural(constructs, 'construct')} and ${plural(outcomes.length - constructs, 'plain object')}.`,
    ...(waived > 0 ? [`The program waives ${plural(waived, 'finding')} of the input. Look for Checks.waive.`] : []),
    ...(variables.size > 0 ? ["It reads the Secrets' values from these variables:"] : []),
    ...[...variables].map(([variable, meaning]) => `  ${variable}: ${meaning}`),
  ];
}

export const importCommand: Command = {
  usage: `import PATH... [options]
  Writes a cdk8s app that synthesises the same objects. Exits with 1 if it could not keep all of them.

  --out main.ts               write to this file, not to standard output
  --force                     replace that file if it exists
  --kubernetes-version 1.37   the program's target (default: the oldest that the objects allow)`,
  options: { out: { type: 'string' }, force: { type: 'boolean' }, 'kubernetes-version': { type: 'string' } },

  run(paths, { out, force, 'kubernetes-version': version }, output) {
    const minor = version === undefined ? undefined : targetMinor(version);
    const writing = <T>(work: () => T): T => {
      try {
        return work();
      } catch (error) {
        throw new UsageError(
          `${out} cannot be written (${(error as NodeJS.ErrnoException).code ?? 'it is a folder'}). Give --out another path.`,
        );
      }
    };
    if (out === '') throw new UsageError('--out needs the name of a file.');
    if (out !== undefined && !force && writing(() => lstatSync(out, { throwIfNoEntry: false }))) {
      throw new UsageError(`${out} exists. Add --force to replace it.`);
    }

    const entries = readAll(paths, output);
    const { planImport, programOf } = loadImporter();
    const plan = planImport(entries, minor);
    const program = programOf(plan);
    if (out === undefined) output.out(program);
    else writing(() => writeFiles(dirname(out), new Map([[basename(out), program]]), []));
    output.err(`${report(plan).map(printable).join('\n')}\n${HINT}`);
    return plan.losses.length > 0 ? EXIT.found : EXIT.fine;
  },
};
