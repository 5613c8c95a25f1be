// Times whole processes side by side, and prints their ratios. Usage: npm run bench [-- RUNS]
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const RUNS = Number(process.argv[2] ?? 3);
const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'workloads-bench-'));

function once(args, env = {}) {
  // As `cdk8s synth` does.
  rmSync(join(scratch, 'out'), { recursive: true, force: true });
  const start = process.hrtime.bigint();
  const { status, output } = spawnSync(process.execPath, ['--require', here('peak-memory.cjs'), ...args], {
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    env: { ...process.env, ...env },
  });
  if (status !== 0) throw new Error(`${args.join(' ')} failed:\n${output[2]}`);
  return { seconds: Number(process.hrtime.bigint() - start) / 1e9, megabytes: Number(output[3]) / 1024 };
}

/** Runs the two in turns, so that a change in the machine's load falls on both, and takes each one's median. */
function compare(work, ours, other, target, runs = RUNS) {
  const rounds = Array.from({ length: runs }, () => [once(ours), once(other)]);
  const median = (side, measure) =>
    rounds.map((round) => round[side][measure]).sort((a, b) => a - b)[Math.floor(runs / 2)];
  const [time, memory] = ['seconds', 'megabytes'].map((measure) => [0, 1].map((side) => median(side, measure)));
  const cells = [
    work,
    (time[0] / time[1]).toFixed(2),
    target,
    time.map((s) => s.toFixed(2)).join(' / '),
    memory.map(Math.round).join(' / '),
  ];
  console.log(`| ${cells.join(' | ')} |`);
}

const synth = (program, apps, charts, ...more) =>
  [here(`${program}.cjs`), apps, charts, join(scratch, 'out'), ...more].map(String);
const command = (...args) => [here('../../lib/cli/main.js'), ...args];

/** A file of about this many objects in one namespace: isolated, connected web apps of seven objects each. */
function manifests(objects, tag = '1.0') {
  const folder = join(scratch, `${objects}-${tag}`);
  once([here('ours.cjs'), String(Math.round(objects / 7)), '1', folder, 'connected'], { TAG: tag });
  const file = join(folder, 'chart-0.k8s.yaml');
  if (Math.abs(readFileSync(file, 'utf8').split('\n---\n').length - objects) > 7)
    throw new Error(`${file} does not hold ${objects} objects.`);
  return file;
}

try {
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}, median of ${RUNS}\n`);
  console.log('| work | time ratio | target | seconds | peak MB |\n|---|---|---|---|---|');
  compare('synth of 5 apps, against cdk8s-plus', synth('ours', 5, 1), synth('peer', 5, 1), '1.2', 7 * RUNS);
  compare(
    'synth of 2,000 apps in one chart, against cdk8s-plus',
    synth('ours', 2000, 1),
    synth('peer', 2000, 1),
    '0.4, no more memory',
  );
  compare(
    'synth of 1,000 apps in 300 charts, against cdk8s-plus',
    synth('ours', 1000, 300),
    synth('peer', 1000, 300),
    '0.25',
  );
  compare(
    'synth of 2,000 connected, isolated apps, against 200',
    synth('ours', 2000, 1, 'connected'),
    synth('ours', 200, 1, 'connected'),
    '12',
  );

  const [small, large, next] = [manifests(1000), manifests(10_000), manifests(10_000, '2.0')];
  compare(
    '`check` of 10,000 objects, against parsing them with `yaml`',
    command('check', large),
    [here('parse.cjs'), large],
    '1, under 1 GB',
  );
  compare('`check` of 10,000 objects, against 1,000', command('check', large), command('check', small), '12');
  compare(
    '`diff` of 10,000 objects with new images, against `check`',
    command('diff', large, next),
    command('check', large),
    '3',
  );
  compare('`import` of 1,000 objects, against `check`', command('import', small), command('check', small), '5');
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
