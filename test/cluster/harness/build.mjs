import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const here = dirname(fileURLToPath(import.meta.url));
const go = (...args) =>
  execFileSync('go', args, {
    cwd: here,
    env: { ...process.env, CGO_ENABLED: '0' },
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });

/** KWOK's stock recipes for making nodes and pods ready, and for ending a Job's pods. */
function kwokStages() {
  const root = join(go('list', '-m', '-f', '{{.Dir}}', 'sigs.k8s.io/kwok').trim(), 'kustomize', 'stage');
  return ['node', 'pod']
    .flatMap((kind) =>
      readdirSync(join(root, kind, 'fast'))
        .filter((file) => file.startsWith(`${kind}-`))
        .map((file) => readFileSync(join(root, kind, 'fast', file), 'utf8')),
    )
    .join('\n---\n');
}

/** Builds the programs of go.mod, unless the cache has them, and returns their folder. */
export function buildControlPlane() {
  const modules = readFileSync(join(here, 'go.mod'), 'utf8');
  const [, version, minor] = /k8s\.io\/kubernetes (v1\.(\d+)\.\d+)/.exec(modules);
  const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'cdk8s-workloads');
  const folder = join(cache, `${version}-${createHash('sha256').update(modules).digest('hex').slice(0, 8)}`);
  if (existsSync(folder)) return folder;

  console.error(`Building Kubernetes ${version} into ${folder}. This happens once.`);
  mkdirSync(cache, { recursive: true });
  const draft = mkdtempSync(join(cache, 'draft-'));
  const stamps = Object.entries({ gitVersion: version, gitMajor: 1, gitMinor: minor }).map(
    ([name, value]) => `-X k8s.io/component-base/version.${name}=${value}`,
  );
  go('build', '-o', `${draft}/`, '-ldflags', `-s -w ${stamps.join(' ')}`, 'tool');
  renameSync(join(draft, 'server'), join(draft, 'etcd'));
  writeFileSync(join(draft, 'stages.yaml'), kwokStages());
  renameSync(draft, folder);
  return folder;
}
