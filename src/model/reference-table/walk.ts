import { cached } from '../../json/collections';
import { FieldPath } from '../../json/paths';
import { isRecord } from '../../json/values';
import { Row, Rows, stepsOf } from './rows';

/** Rows as a tree, so that one walk of an object serves them all. */
class Branch {
  public row?: Row;
  /** For each member of a list. */
  public members?: Branch;
  public readonly fields: { readonly name: string; readonly branch: Branch }[] = [];
}

function treeOf(rows: Rows): Branch {
  const root = new Branch();
  for (const [pattern, row] of Object.entries(rows)) stepsOf(pattern).reduce(branchFor, root).row = row;
  return root;
}

function branchFor(parent: Branch, step: string): Branch {
  if (step === '[]') return (parent.members ??= new Branch());
  if (!parent.fields.some(({ name }) => name === step)) parent.fields.push({ name: step, branch: new Branch() });
  return parent.fields.find(({ name }) => name === step)!.branch;
}

const trees = new Map<Rows, Branch>();

/** The path is reused for the next call. */
type Visit = (value: unknown, row: Row, path: FieldPath) => void;

function follow(value: unknown, { row, members, fields }: Branch, path: (string | number)[], visit: Visit): void {
  if (row) visit(value, row, path);
  if (Array.isArray(value)) {
    if (members) for (let i = 0; i < value.length; i++) step(i, value[i], members, path, visit);
  } else if (isRecord(value)) {
    for (const { name, branch } of fields) step(name, value[name], branch, path, visit);
  }
}

function step(key: string | number, value: unknown, branch: Branch, path: (string | number)[], visit: Visit): void {
  if (value == null) return;
  path.push(key);
  follow(value, branch, path, visit);
  path.pop();
}

/** Calls `visit` for each field of a value that has a row. */
export function forEachRow(root: unknown, rows: Rows, visit: Visit): void {
  follow(root, cached(trees, rows, treeOf), [], visit);
}
