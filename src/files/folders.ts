import { readdirSync, realpathSync, Stats, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { STANDARD_INPUT } from './files';
import { governsFolder, sourceIn } from './sources';

const MANIFEST_FILE = /\.(ya?ml|json)$/i;
/** These hold tools' files. */
const TOOL_FOLDER = /^\.|^node_modules$/;

export interface Search {
  /** Links may form a loop, and two paths may overlap. */
  readonly visited: Set<string>;
  isExcluded(path: string): boolean;
  /** Told of a folder that a tool must turn into manifests first. */
  refuse(problem: string): void;
  /** Told of what is passed over. */
  note(text: string): void;
}

/** The files that a path stands for. */
export function filesUnder(path: string, search: Search): string[] {
  if (path === STANDARD_INPUT) return [path];
  if (search.isExcluded(path)) return [];
  const stats = statSync(path);
  if (!isFirstVisit(path, stats, search)) return [];
  if (stats.isDirectory()) return filesIn(path, search, (names) => manifestsAmong(path, names, search));
  // A shell's `*.yaml` names an overlay's patches together with its kustomization.
  return governsFolder(basename(path)) ? filesIn(dirname(path), search, () => [path]) : [path];
}

function isFirstVisit(path: string, stats: Stats, { visited }: Search): boolean {
  // A pipe has no real path.
  const identity = stats.isFile() || stats.isDirectory() ? realpathSync(path) : path;
  if (visited.has(identity)) return false;
  visited.add(identity);
  return true;
}

/** The files that a folder's kustomization or chart allows, or else those that `otherwise` chooses. */
function filesIn(folder: string, search: Search, otherwise: (names: string[]) => string[]): string[] {
  const names = readdirSync(folder)
    .filter((name) => !search.isExcluded(join(folder, name)))
    .sort();
  const { problem, listed } = sourceIn(folder, names);
  if (problem) {
    search.refuse(problem);
    return [];
  }
  if (!listed) return otherwise(names);
  search.note(`${folder}: only what its kustomization lists is read.`);
  return listed.flatMap((name) => (isCutOff(folder, name, search) ? [] : filesUnder(join(folder, name), search)));
}

function manifestsAmong(folder: string, names: readonly string[], search: Search): string[] {
  return names.flatMap((name) => {
    const path = join(folder, name);
    const child = targetOf(path);
    // Reading a broken link that is named as a manifest says what is wrong with it.
    if (!child) return MANIFEST_FILE.test(name) ? [path] : [];
    if (child.isDirectory()) return TOOL_FOLDER.test(name) ? [] : filesUnder(path, search);
    return child.isFile() && MANIFEST_FILE.test(name) && isFirstVisit(path, child, search) ? [path] : [];
  });
}

/** Whether a folder on the way from `folder` to a file below it is excluded. */
function isCutOff(folder: string, file: string, search: Search): boolean {
  const parent = dirname(file);
  return parent !== '.' && (search.isExcluded(join(folder, parent)) || isCutOff(folder, parent, search));
}

/** Nothing for a link that leads nowhere, or to itself. */
function targetOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch (error) {
    if (['ENOENT', 'ELOOP', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code!)) return undefined;
    throw error;
  }
}
