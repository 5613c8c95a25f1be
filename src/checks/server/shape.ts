import { FieldPath } from '../../json/paths';
import type { Types } from '../../kubernetes/types';
import { quote, RuleInfo } from '../rule';
import { Place } from './place';

/** What a value must be, as the words that follow "Make it", or `undefined` if it is. */
export type Constraint<T = string> = (value: T, minor: number) => string | undefined;

/** What the members of a list or a map must meet. */
type MemberDemand<T> = T extends readonly (infer Item)[]
  ? { readonly each: Constraint<Item> }
  : T extends Record<string, infer Value>
    ? { readonly keys: Constraint } | { readonly values: Constraint<Value> }
    : never;

/** What a field must meet. All but `required` hold only if the field is there. */
export type Demand<T> = typeof required | Constraint<T> | MemberDemand<T>;

export type Demands<T> = Demand<T> | readonly Demand<T>[];

/** The rules of one type of the schema. The value that they get is decoded, with its defaults. */
export interface Shape<T> {
  readonly fields?: { readonly [Field in keyof T]?: Demands<NonNullable<T[Field]>> };
  /** Rules that span fields. */
  readonly check?: (value: T, at: Place) => void;
}

/** By the schema's type names. */
export type Shapes = { readonly [Name in keyof Types]?: Shape<Types[Name]> };

export interface ValueRule extends RuleInfo {
  readonly shapes: Shapes;
}

export type FieldOf<T> = NoInfer<keyof T & string>;

export const required = 'required';

/** The fields that a decoded value has. */
export const fieldsIn = <T extends object>(value: T): FieldOf<T>[] => Object.keys(value) as FieldOf<T>[];

function countGiven<T>(value: T, fields: readonly FieldOf<T>[]): number {
  let count = 0;
  for (const field in value) if (value[field] !== undefined && fields.includes(field)) count++;
  return count;
}

/** Requires one of the fields and no more. */
export function exactlyOne<T>(value: T, fields: readonly FieldOf<T>[], at: Place): void {
  const count = countGiven(value, fields);
  if (count > 1) reportRivals(value, fields, at);
  if (count === 0) at.report([], `none of ${fields.join(', ')} is given`, 'Add one of them');
}

export function atMostOne<T>(value: T, fields: readonly FieldOf<T>[], at: Place): void {
  if (countGiven(value, fields) > 1) reportRivals(value, fields, at);
}

function reportRivals<T>(value: T, fields: readonly FieldOf<T>[], at: Place): void {
  const [first, second] = fields.filter((field) => value[field] !== undefined);
  at.report([second], `${first} and ${second} exclude each other`, 'Keep one of them');
}

/** Reports each member of a list whose key an earlier one has. Members with no key are passed over. */
export function unique<T>(
  list: readonly T[] | undefined,
  path: FieldPath,
  what: string,
  keyOf: (member: T) => unknown,
  at: Place,
): void {
  if (!list || list.length < 2) return;
  const seen = new Set<unknown>();
  list.forEach((member, i) => {
    const key = keyOf(member);
    if (key !== undefined && seen.has(key))
      at.report([...path, i], `the ${what} ${quote(key)} is used twice`, 'Change or remove one');
    seen.add(key);
  });
}

/** Reports each of the fields that is there. `reason` follows "is not allowed". */
export function forbid<T>(
  value: T | undefined,
  fields: readonly FieldOf<T>[],
  reason: string,
  at: Place,
  base: FieldPath = [],
): void {
  for (const field of fields) {
    if (value?.[field] !== undefined) at.report([...base, field], `${field} is not allowed ${reason}`, 'Remove it');
  }
}

/** Reports a field that is missing. `reason` follows "is required". */
export function need<T>(value: T, field: FieldOf<T>, reason: string, at: Place): void {
  if (value[field] === undefined) at.report([field], `${field} is required ${reason}`, 'Add it');
}

/** A shape with nothing to it but required fields. */
export function requires<T>(...fields: FieldOf<T>[]): Shape<T> {
  return { fields: Object.fromEntries(fields.map((field) => [field, required])) as Shape<T>['fields'] };
}

/** For a type whose `chosen` member, which another field names, is required and rules out the other `members`. */
export function onlyChosen<T>(
  value: T,
  members: readonly FieldOf<T>[],
  chosen: FieldOf<T>,
  reason: string,
  at: Place,
): void {
  need(value, chosen, reason, at);
  forbid(
    value,
    members.filter((member) => member !== chosen),
    reason,
    at,
  );
}
