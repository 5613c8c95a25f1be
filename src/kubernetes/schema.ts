import { cached } from '../json/collections';
import { NEWEST_MINOR, OLDEST_MINOR } from './version';

// The table gives a kind or a field as a type and flags: `[]Container merge=name since=28`.

/** What a kind or a field holds, and in which releases. */
export interface FieldSchema {
  /** A scalar such as `string`, `int32` or `quantity`, or the name of a type of the table. */
  readonly type: string;
  /** `[` for each list and `{` for each map around that type, outermost first. */
  readonly wrappers: string;
  readonly isStruct: boolean;
  /** To the server, this field's zero value is the same as no value. */
  readonly isValue: boolean;
  /** The field by which `kubectl apply` merges this list; empty for a list of scalars that is merged. */
  readonly mergeKey?: string;
  /** `kubectl apply` clears the members that the new object does not name. */
  readonly retainsKeys: boolean;
  /** `kubectl apply` replaces it whole. */
  readonly replaces: boolean;
  /** The oldest release's types, which are cdk8s-plus-27's, demand it. */
  readonly required: boolean;
  readonly since: number;
  readonly until: number;
}

export interface KindSchema extends FieldSchema {
  readonly apiVersion: string;
  readonly kind: string;
  /** Its version is neither alpha nor beta. */
  readonly isStable: boolean;
}

let table: { kinds: Record<string, string>; types: Record<string, string> } | undefined;
let kinds: Map<string, KindSchema> | undefined;
const types = new Map<string, Map<string, FieldSchema>>();

function parse([notation, ...flags]: string[]): FieldSchema {
  const flag = (name: string): string | undefined =>
    flags.find((text) => text.startsWith(`${name}=`))?.slice(name.length + 1);
  const type = notation.replace(/^\W+/, '');
  return {
    type,
    wrappers: notation.replace(/[^[{]/g, ''),
    isStruct: /^[A-Z]|\./.test(type),
    isValue: flags.includes('value'),
    mergeKey: flag('merge'),
    retainsKeys: flags.includes('retain'),
    replaces: flags.includes('replace'),
    required: flags.includes('required'),
    since: Number(flag('since') ?? OLDEST_MINOR),
    until: Number(flag('until') ?? NEWEST_MINOR),
  };
}

/** Every built-in kind of every release, by `<apiVersion> <kind>`. */
export function builtInKinds(): ReadonlyMap<string, KindSchema> {
  table ??= require('./schema-table.json');
  return (kinds ??= new Map(
    Object.entries(table!.kinds).map(([key, notation]) => {
      const [apiVersion, kind] = key.split(' ');
      return [key, { ...parse(notation.split(' ')), apiVersion, kind, isStable: !/(alpha|beta)\d+$/.test(apiVersion) }];
    }),
  ));
}

export function fieldsOf(type: string): ReadonlyMap<string, FieldSchema> {
  return cached(types, type, () => {
    table ??= require('./schema-table.json');
    const fields = table!.types[type]
      .split(',')
      .filter(Boolean)
      .map((field) => field.split(' '));
    return new Map(fields.map(([name, ...notation]) => [name, parse(notation)]));
  });
}

export function existsIn({ since, until }: FieldSchema, minor: number): boolean {
  return since <= minor && minor <= until;
}
