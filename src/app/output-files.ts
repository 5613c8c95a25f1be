import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Writes all the files beside the folder's content first, and only then moves them in, so that none is half-written. */
export function writeFiles(folder: string, files: ReadonlyMap<string, string>, subfolders: readonly string[]): void {
  const blocked = [...files.keys()]
    .map((name) => join(folder, name))
    .find((path) => existsSync(path) && statSync(path).isDirectory());
  if (blocked)
    throw new Error(`${blocked} is a folder, where synth must write a file. Remove it, or set another outdir.`);
  mkdirSync(folder, { recursive: true });
  const staging = mkdtempSync(join(folder, '.synth-'));
  try {
    const moves = [...files].map(([name, content], i) => {
      writeFileSync(join(staging, String(i)), content);
      return [join(staging, String(i)), join(folder, name)];
    });
    for (const path of new Set([
      ...subfolders.map((name) => join(folder, name)),
      ...moves.map(([, to]) => dirname(to)),
    ])) {
      mkdirSync(path, { recursive: true });
    }
    for (const [from, to] of moves) renameSync(from, to);
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}
