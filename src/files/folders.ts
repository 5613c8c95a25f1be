import { readdirSync, realpathSync, Stats, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { STANDARD_INPUT } from './files';
import { sourceIn } from './sources';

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
  // A pipe has no real path.
  const identity = stats.isFile() || stats.isDirectory() ? realpathSync(path) : path;
  if (search.visited.has(identity)) return [];
  search.visited.add(identity);
  if (!stats.isDirectory()) return [path];

  const names = readdirSync(path)
    .filter((name) => !search.isExcluded(join(path, name)))
    .sort();
  const { problem, listed } = sourceIn(path, names);
  if (problem) {
    search.refuse(problem);
    return [];
  }
  if (listed) {
    search.note(`${path}: only what its kustomization lists is read.`);
    return listed.flatMap((name) => (isCutOff(path, name, search) ? [] : filesUnder(join(path, name), search)));
  }
  return names.flatMap((name) => {
    const child = targetOf(join(path, name));
    // Reading a broken link that is named as a manifest says what is wrong with it.
    if (!child) return MANIFEST_FILE.test(name) ? [join(path, name)] : [];
    const wanted = child.isDirectory() ? !TOOL_FOLDER.test(name) : child.isFile() && MANIFEST_FILE.test(name);
    return wanted ? filesUnder(join(path, name), search) : [];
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
