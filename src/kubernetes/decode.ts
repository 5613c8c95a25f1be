import { cached } from '../json/collections';
import { FieldPath } from '../json/paths';
import { isRecord, recordOf, setKey } from '../json/values';
import { Gate, gatesOf } from './feature-gates';
import { Scalar, SCALARS } from './scalars';
import { existsIn, FieldSchema, fieldsOf } from './schema';
import { Defaulter, SERVER_DEFAULTS } from './server-defaults';

/** A field that the server would not read as it was written. */
export type DecodeProblem = { readonly path: FieldPath; readonly value: unknown } & (
  | { readonly kind: 'unknown'; readonly type: string; readonly parents: readonly string[] }
  | { readonly kind: 'mistyped'; readonly expected: string }
  | { readonly kind: 'gated'; readonly enabledFrom: number }
);

interface Field {
  readonly schema: FieldSchema;
  readonly gate?: Gate;
  /** Of a field that holds one scalar and has no gate, as most do. */
  readonly scalar?: Scalar;
}

interface Struct {
  readonly fields: ReadonlyMap<string, Field>;
  /** The structs in it that the server always has. */
  readonly embedded: readonly { name: string; type: string }[];
  readonly setDefaults?: Defaulter;
}

const structs = new Map<string, Struct>();

function structOf(type: string): Struct {
  const fields = new Map<string, Field>();
  const embedded = [];
  for (const [name, schema] of fieldsOf(type)) {
    const gate = gatesOf(type)?.[name];
    fields.set(name, { schema, gate, scalar: gate || schema.wrappers ? undefined : SCALARS[schema.type] });
    if (schema.isStruct && schema.isValue) embedded.push({ name, type: schema.type });
  }
  return { fields, embedded, setDefaults: SERVER_DEFAULTS[type] };
}

/**
 * Reads values as one release of the server does, into a form in which equal objects look equal: defaults filled in,
 * quantities canonical, nothing null or empty, and every struct present that the server always has.
 */
export class Decoder {
  public readonly problems: DecodeProblem[] = [];
  private readonly path: (string | number)[] = [];
  private readonly parents: string[] = [];

  constructor(private readonly minor: number) {}

  public struct(value: Record<string, unknown>, type: string): Record<string, unknown> {
    const { fields, embedded, setDefaults } = cached(structs, type, structOf);
    const result: Record<string, unknown> = {};
    for (const name in value) {
      const member = value[name];
      if (member === undefined) continue;
      const field = fields.get(name);
      if (!field || !existsIn(field.schema, this.minor)) {
        const [path, parents] = [[...this.path, name], [...this.parents]];
        this.problems.push({ kind: 'unknown', path, value: member, type, parents });
      } else if (member !== null) {
        const decoded = field.scalar?.read(member) ?? this.inside(member, name, field.schema, type);
        if (decoded === undefined || isNothing(decoded, field.schema)) continue;
        result[name] = decoded;
        const enabledFrom = field.gate?.(member, this.minor) ?? 0;
        if (enabledFrom > this.minor)
          this.problems.push({ kind: 'gated', path: [...this.path, name], value: member, enabledFrom });
      }
    }
    for (const inner of embedded) result[inner.name] ??= this.struct({}, inner.type);
    setDefaults?.(result, this.minor);
    return result;
  }

  private inside(value: unknown, name: string, field: FieldSchema, parent: string): unknown {
    this.path.push(name);
    this.parents.push(parent);
    const decoded = this.member(value, field, 0);
    this.parents.pop();
    this.path.pop();
    return decoded;
  }

  private member(value: unknown, field: FieldSchema, depth: number): unknown {
    const wrapper = depth < field.wrappers.length ? field.wrappers[depth] : undefined;
    if (wrapper === '[') {
      return Array.isArray(value)
        ? value.map((item, i) => this.item(item, i, field, depth + 1))
        : this.mistyped(value, 'a list');
    }
    if (wrapper === undefined && !field.isStruct) {
      const scalar = SCALARS[field.type];
      const decoded = scalar.read(value);
      if (decoded !== undefined) return decoded;
      this.mistyped(value, scalar.description);
      return plainlyMeant(value, field.type);
    }
    if (!isRecord(value)) return this.mistyped(value, 'a map');
    if (wrapper === undefined) return this.struct(value, field.type);
    const result: Record<string, unknown> = {};
    for (const key of Object.keys(value)) {
      if (value[key] !== undefined) setKey(result, key, this.item(value[key], key, field, depth + 1));
    }
    return result;
  }

  private item(value: unknown, step: string | number, field: FieldSchema, depth: number): unknown {
    this.path.push(step);
    const decoded = (value == null ? undefined : this.member(value, field, depth)) ?? this.zero(field, depth);
    this.path.pop();
    return decoded;
  }

  private zero(field: FieldSchema, depth: number): unknown {
    if (depth < field.wrappers.length) return field.wrappers[depth] === '[' ? [] : {};
    return field.isStruct ? this.struct({}, field.type) : SCALARS[field.type].zero;
  }

  private mistyped(value: unknown, expected: string): undefined {
    this.problems.push({ kind: 'mistyped', path: [...this.path], value, expected });
    return undefined;
  }
}

/** What a number in place of text, or the reverse, stood for. Keeping it lets one slip give one finding. */
function plainlyMeant(value: unknown, type: string): unknown {
  if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean') return undefined;
  if (type === 'string') return String(value);
  return type.startsWith('int') ? SCALARS[type].read(Number(value)) : undefined;
}

function isNothing(value: unknown, field: FieldSchema): boolean {
  if (field.wrappers === '') return field.isValue && (!value || (field.type === 'quantity' && value === '0'));
  // The one list where the server tells empty from absent.
  if (field.type === 'HPAScalingPolicy') return false;
  return Array.isArray(value) ? value.length === 0 : Object.keys(recordOf(value)).length === 0;
}
