import { memoized } from '../json/collections';
import { FieldPath } from '../json/paths';
import { nearest } from '../json/spelling';
import { isRecord, recordOf, setKey, textOf } from '../json/values';

// A slip can put a Secret's value anywhere in its object, even into a key. So all of it is hidden, but for what is
// known to be harmless.

export const HIDDEN = '<hidden>';

const FIELDS = ['apiVersion', 'kind', 'metadata', 'type', 'immutable', 'data', 'stringData'];
const OPEN_FIELDS = ['apiVersion', 'kind', 'type', 'immutable'];
const OPEN_METADATA = `name generateName namespace uid resourceVersion generation creationTimestamp deletionTimestamp
  deletionGracePeriodSeconds selfLink finalizers ownerReferences managedFields`.split(/\s+/);
const METADATA = [...OPEN_METADATA, 'labels', 'annotations'];
const SECRET_TYPE = /^(Opaque$|(bootstrap\.)?kubernetes\.io\/)/;
/** Labels and annotations that tools write. Any other may be a key that was indented into them. */
const TOOL_KEY = /\/|^(app|chart|release|heritage|component|tier|name|version|env|environment|team|owner|k8s-app)$/;
/** As tools keep one in an annotation. */
const COPY_OF_SECRET = /\b(stringData|data)\\?"?:/;

const isSlipFor = (word: string, words: readonly string[]): boolean => nearest(word, words, 2) !== undefined;

const isStringData = memoized((key: string) => /^s.{7,11}$/i.test(key) && isSlipFor(key, ['stringData']));
const hasStringData = (map: Record<string, unknown>): boolean =>
  Object.keys(map).some((key) => isStringData(key) && !isSchema(map[key]));

/** Whether a map inside another object is a Secret, as in a list or a template, and not a reference to one. */
function isNestedSecret(value: Record<string, unknown>): boolean {
  if (hasStringData(value)) return true;
  if (!('data' in value) && !('metadata' in value)) return false;
  const kind = textOf(value.kind);
  return kind === undefined ? value.apiVersion === 'v1' && !('spec' in value) : isSlipFor(kind, ['Secret']);
}

export function isKindName(text: string): boolean {
  return /^[A-Z][A-Za-z\d]*$/.test(text);
}

/** Whether an object is a Secret, or one with a slip in it. */
export function mayBeSecret(object: unknown): boolean {
  if (!isRecord(object)) return false;
  const kind = textOf(object.kind) ?? '';
  if (!isKindName(kind)) return !('spec' in object) || 'data' in object;
  return hasStringData(object) || isSlipFor(kind, ['Secret']) || SECRET_TYPE.test(textOf(object.type) ?? '');
}

/** A definition's description of a field of that name. */
function isSchema(value: unknown): boolean {
  return isRecord(value) && (value.type === 'object' || value.type === 'string');
}

function isOpen(secret: Record<string, unknown>, [field, inner, key, ...deeper]: FieldPath, value: unknown): boolean {
  if (field !== 'metadata') return inner === undefined && OPEN_FIELDS.includes(String(field));
  if (inner !== 'labels' && inner !== 'annotations') return OPEN_METADATA.includes(String(inner));
  if (deeper.length > 0 || !TOOL_KEY.test(String(key))) return false;
  const text = String(value);
  return !COPY_OF_SECRET.test(text) && !Object.values(recordOf(secret.stringData)).includes(text);
}

/** A key may be part of a value that lost its quotes or its indentation. */
function isOpenKey(path: FieldPath, value: unknown): boolean {
  const key = String(path.at(-1));
  if (path.length === 1) return isSlipFor(key, [...FIELDS, ...METADATA, 'spec', 'status']);
  if (path[0] === 'metadata' && path.length === 2) return isSlipFor(key, [...FIELDS, ...METADATA]);
  if (path[0] === 'metadata' && OPEN_METADATA.includes(String(path[1]))) return true;
  return value !== null && /^[\w./-]+$/.test(key);
}

/** What stands in for the parts of an object that may be a Secret's values. Paths start at the object. */
export interface Disguise {
  value(value: string | number | boolean, path: FieldPath): unknown;
  key(key: string, path: FieldPath): string;
}

/** A copy of a manifest, with a disguise over each value or key that may be a Secret's, nested Secrets included. */
export function disguised(object: unknown, disguise: Disguise): unknown {
  type Secret = { readonly object: Record<string, unknown>; readonly depth: number };
  const path: (string | number)[] = [];

  function member(step: string | number, value: unknown, secret?: Secret): unknown {
    path.push(step);
    const result = visit(value, secret);
    path.pop();
    return result;
  }

  function map(value: Record<string, unknown>, secret?: Secret): unknown {
    const result: Record<string, unknown> = {};
    for (const key of Object.keys(value)) {
      const isShown = !secret || isOpenKey([...path.slice(secret.depth), key], value[key]);
      setKey(result, isShown ? key : disguise.key(key, [...path, key]), member(key, value[key], secret));
    }
    return result;
  }

  function visit(value: unknown, secret?: Secret): unknown {
    if (Array.isArray(value)) return value.map((item, i) => member(i, item, secret));
    if (isRecord(value)) {
      const startsSecret = !secret && (path.length === 0 ? mayBeSecret(value) : isNestedSecret(value));
      return map(value, startsSecret ? { object: value, depth: path.length } : secret);
    }
    if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean') return value;
    const isShown = secret ? isOpen(secret.object, path.slice(secret.depth), value) : !isCopyInAnnotation(path, value);
    return isShown ? value : disguise.value(value, [...path]);
  }

  return visit(object);
}

function isCopyInAnnotation(path: FieldPath, value: unknown): boolean {
  return (
    path.at(-2) === 'annotations' &&
    typeof value === 'string' &&
    /\bkind"?: ?"?Secret\b/.test(value) &&
    COPY_OF_SECRET.test(value)
  );
}

/** Keeps one object's possible Secret values out of messages about it. */
export class Discretion {
  private readonly values = new Set<string>();
  private readonly keys = new Set<string>();
  private readonly places = new Set<string>();

  constructor(object: unknown) {
    const mark = (path: FieldPath): void => {
      for (let length = 0; length <= path.length; length++) this.places.add(JSON.stringify(path.slice(0, length)));
    };
    disguised(object, {
      value: (value, path) => {
        this.values.add(String(value));
        mark(path);
      },
      key: (key, path) => {
        this.keys.add(key);
        mark(path);
        return key;
      },
    });
  }

  /** Whether what stands at a path is, or holds, anything that must not be shown. */
  public hides(path: FieldPath): boolean {
    return this.places.has(JSON.stringify(path));
  }

  public path(path: FieldPath): FieldPath {
    return path.map((step) => (typeof step === 'string' && this.keys.has(step) ? HIDDEN : step));
  }

  /** A message, less the hidden values that it quotes as JSON, whole or cut short, and those that stand as a word. */
  public text(message: string): string {
    if (this.places.size === 0) return message;
    return message.replace(/"(?:[^"\\…]|\\[^…])*(?:\\?…"?|")|[^\s",{}[\]]+/g, (part) => {
      if (part.startsWith('"')) return part.includes('…') || this.isHidden(unquoted(part)) ? HIDDEN : part;
      // A short word of the message's own may be a value too, and hiding it would tell as much.
      const [, lead, word, tail] = /^([:(]?)(.*?)([.:;)]?)$/s.exec(part)!;
      const isPlainWord = /^[a-z]{0,10}$/.test(word) && !this.keys.has(word);
      return !isPlainWord && this.isHidden(word) ? lead + HIDDEN + tail : part;
    });
  }

  private isHidden(text: string): boolean {
    return this.values.has(text) || this.keys.has(text);
  }
}

function unquoted(quoted: string): string {
  try {
    return JSON.parse(quoted) as string;
  } catch {
    return quoted.slice(1, -1);
  }
}
