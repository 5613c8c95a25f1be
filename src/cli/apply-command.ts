import { deploy } from '../apply/deploy';
import { Failure, Stopped } from '../apply/failure';
import { Plan } from '../apply/plan/plan';
import { plainProgress, Progress, terminalProgress } from '../apply/progress';
import { formatFinding } from '../checks/format';
import { acceptanceFault } from '../diff/acceptance';
import { VERDICT_EFFECTS } from '../diff/change';
import { DIFF_FORMATS } from '../diff/format';
import { STANDARD_INPUT } from '../files/files';
import { readManifests } from '../files/read';
import { Entry } from '../json/manifest';
import { isDnsLabel } from '../kubernetes/names';
import { skippedRules } from './check-command';
import { choice, command, EXIT, OPTION_HELP, OPTIONS, plural, readAll, targetNamespace, UsageError } from './command';
import { reportChanges } from './diff-command';
import { PACKAGE } from './package-info';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

function setName(name: string | undefined): string {
  if (name === undefined) throw new UsageError('Give --name SET. Later runs find and prune the objects by that name.');
  if (isDnsLabel(name)) return name;
  throw new UsageError(`--name cannot be "${name}". Give up to 63 lower-case letters, digits and hyphens.`);
}

function secondsIn(timeout: string): number {
  const [, hours = 0, minutes = 0, seconds = 0] = /^(?:(\d+)h)?(?:(\d+)m)?(?:(\d+)s?)?$/.exec(timeout) ?? [];
  const total = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  if (total > 0) return total;
  throw new UsageError(`--timeout cannot be "${timeout}". Give a time such as 90s, 10m or 1h30m.`);
}

/** What `--exclude` leaves out, as far as it can be read. Leaving a file out is no order to delete its objects. */
function excludedEntries(paths: readonly string[], exclude: readonly string[]): Entry[] {
  const files = paths.filter((path) => path !== STANDARD_INPUT);
  return exclude.length === 0 ? [] : readManifests(files, { exclude, withExcluded: true }).entries;
}

function showRemarks({ notes, risks }: Plan, dryRun: boolean, progress: Progress): void {
  for (const note of notes) progress.say(`note: ${note}`);
  if (dryRun) for (const line of risks.flatMap((risk) => formatFinding(risk).split('\n'))) progress.say(line);
  else if (risks.length > 0) progress.say(`note: --dry-run shows ${plural(risks.length, 'risky finding')}.`);
}

export const apply = command({
  usage: `apply PATH... --name SET [options]
  Checks the input against the cluster, applies it in order, waits until it runs, and prunes what the set no longer has.
  It drives your kubectl. Exits with 1 if it refuses a change, or if a rollout cannot finish.

  --name SET                  the name under which the objects are recorded
${OPTION_HELP.namespace}, and where the set is recorded
  --context NAME              kubectl's context (default: the current one)
  --dry-run                   say what would happen, and change nothing
  --format text|json|markdown
  --accept CHANGE             let one pass, as in outage:Service/shop/web, or a whole effect; may be repeated
  --timeout 10m               how long the run may wait, in all
${OPTION_HELP.skip}
${OPTION_HELP.exclude}; their objects are not pruned`,
  options: {
    name: { type: 'string' },
    namespace: OPTIONS.namespace,
    context: { type: 'string' },
    'dry-run': { type: 'boolean', default: false },
    format: { type: 'string', default: 'text' },
    accept: { type: 'string', multiple: true, default: [] as string[] },
    timeout: { type: 'string', default: '10m' },
    skip: OPTIONS.skip,
    exclude: OPTIONS.exclude,
  },

  async run(paths, options, output) {
    const { accept, context, exclude, 'dry-run': dryRun } = options;
    const format = choice('format', options.format, DIFF_FORMATS);
    const fault = accept.map((text) => acceptanceFault(text, VERDICT_EFFECTS)).find(Boolean);
    if (fault) throw new UsageError(`--accept ${fault}`);
    // kubectl would take an empty one for the current context, which an unset variable must not come to mean.
    if (context === '')
      throw new UsageError('--context is empty. Give the name of a context, or leave the option out.');
    const settings = {
      name: setName(options.name),
      namespace: targetNamespace(options.namespace),
      timeoutSeconds: secondsIn(options.timeout),
      skip: skippedRules(options.skip),
    };
    const entries = readAll(paths, output, { exclude });

    const write = (text: string): void => output.err(text);
    const progress = output.isTerminal
      ? terminalProgress(write, () => process.stderr.columns || 80)
      : plainProgress(write);
    const review = (plan: Plan): boolean => {
      showRemarks(plan, dryRun, progress);
      return !reportChanges(plan.verdicts, accept, format, output);
    };
    const stop = new AbortController();
    const interrupt = (): void => stop.abort(new Failure('The run was interrupted. Run it again to finish it.'));
    for (const signal of SIGNALS) process.once(signal, interrupt);
    try {
      const excluded = excludedEntries(paths, exclude);
      const all = { ...settings, accept, context, dryRun, excluded, version: PACKAGE.version, stop, progress, review };
      if (await deploy(entries, all)) return EXIT.fine;
      if (!dryRun) progress.say('Nothing was changed.');
      return EXIT.found;
    } catch (error) {
      if (error instanceof Failure) throw new UsageError(error.message);
      if (!(error instanceof Stopped)) throw error;
      for (const line of error.lines) progress.say(line.startsWith(' ') ? line : `error: ${line}`);
      return EXIT.found;
    } finally {
      for (const signal of SIGNALS) process.off(signal, interrupt);
    }
  },
});
