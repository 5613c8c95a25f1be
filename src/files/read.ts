import { basename } from 'node:path';
import { Entry } from '../json/manifest';
import { readEntries } from './entries';
import { excluder } from './exclusion';
import { readText, STANDARD_INPUT } from './files';
import { filesUnder } from './folders';
import { governsFolder } from './sources';
import { SyntaxFault } from './syntax-fault';

export interface ReadResult {
  readonly entries: Entry[];
  /** What was passed over. */
  readonly notes: string[];
  /** What could not be read, each with its file and line. */
  readonly errors: string[];
}

export interface ReadOptions {
  /** Globs of files and folders to leave out. */
  readonly exclude?: readonly string[];
  /** Read the excluded manifests too. An excluded kustomization or chart still has no say over its folder. */
  readonly withExcluded?: boolean;
}

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'it may not be read',
  ELOOP: 'it is a link that leads back to itself; remove it',
};

/** Reads the objects in files and folders. `-` is standard input. */
export function readManifests(paths: readonly string[], options: ReadOptions = {}): ReadResult {
  const result: ReadResult = { entries: [], notes: [], errors: [] };
  const attempt = (name: string, work: () => void): void => {
    try {
      work();
    } catch (error) {
      const { code, path = name } = error as NodeJS.ErrnoException;
      if (error instanceof SyntaxFault) result.errors.push(`${name}:${error.line + 1}: ${error.message}.`);
      else if (code) result.errors.push(`${path}: ${REASONS[code] ?? `it cannot be read (${code})`}.`);
      else throw error;
    }
  };
  const visited = new Set<string>();
  const refuse = (problem: string): unknown => result.errors.push(problem);
  const note = (text: string): unknown => result.notes.push(text);
  for (const path of paths) {
    attempt(path, () => {
      const matches = excluder(options.exclude, path);
      const isExcluded = (file: string): boolean =>
        matches(file) && (!options.withExcluded || governsFolder(basename(file)));
      for (const file of filesUnder(path, { visited, refuse, note, isExcluded })) {
        const name = file === STANDARD_INPUT ? '<stdin>' : file;
        attempt(name, () => readEntries(result, name, readText(file), { wasNamed: file === path }));
      }
    });
  }
  return result;
}

/** Reads the objects in one file's text. */
export function parseManifests(file: string, text: string): ReadResult {
  const result: ReadResult = { entries: [], notes: [], errors: [] };
  readEntries(result, file, text, { wasNamed: true });
  return result;
}
