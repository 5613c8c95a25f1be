import { cached } from '../../json/collections';
import { FieldPath } from '../../json/paths';
import { isRecord, setKey } from '../../json/values';
import { Cursor } from './cursor';

/** The key `<<`, which brings in the members of other maps. */
export const MERGE = Symbol('<<');

/** Told where each member of a map or a list starts. */
export type Locator = (path: FieldPath, offset: number) => void;

/** Puts values into maps and lists as kubectl does, and keeps track of the way to them. */
export class Tree {
  /** Keys that stand twice in one map. kubectl keeps the last. */
  public readonly repeatedKeys: FieldPath[] = [];
  private readonly path: (string | number)[] = [];
  /** The keys that a merge gave to a map, which the map may set again. */
  private merged?: Map<object, Set<string>>;

  constructor(
    private readonly cursor: Cursor,
    private readonly locate?: Locator,
  ) {}

  /** Comes before each member's value is read. */
  public open(key: unknown, offset: number): void {
    if (key === null) throw this.cursor.fault('a key is missing, or is null or ~ with no quotes', offset);
    if (typeof key === 'object') throw this.cursor.fault('a key is a map or a list, and must be text', offset);
    this.path.push(typeof key === 'string' ? key : key === MERGE ? '<<' : `${key as number | boolean}`);
    this.locate?.(this.path, offset);
  }

  public openItem(list: unknown[], offset: number): void {
    this.path.push(list.length);
    this.locate?.(this.path, offset);
  }

  public closeItem(list: unknown[], value: unknown): void {
    list.push(value === MERGE ? '<<' : value);
    this.path.pop();
  }

  public close(map: Record<string, unknown>, key: unknown, value: unknown, offset: number): void {
    const name = this.path[this.path.length - 1] as string;
    if (key === MERGE) this.merge(map, value, offset);
    else {
      if (Object.hasOwn(map, name) && !this.merged?.get(map)?.delete(name)) this.repeatedKeys.push([...this.path]);
      setKey(map, name, value === MERGE ? '<<' : value);
    }
    this.path.pop();
  }

  /** A merge overwrites the keys above it, and the first of several maps wins. */
  private merge(map: Record<string, unknown>, sources: unknown, offset: number): void {
    this.merged ??= new Map();
    const keys = cached(this.merged, map, () => new Set<string>());
    for (const source of [sources].flat().reverse()) {
      if (!isRecord(source)) throw this.cursor.fault('<< takes a map or a list of maps', offset);
      for (const key of Object.keys(source)) {
        setKey(map, key, source[key]);
        keys.add(key);
      }
    }
  }
}
