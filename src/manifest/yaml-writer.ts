import { Json } from './object';
import { resolvePlain } from './yaml-scalars';

/** Characters that YAML forbids, takes for line ends, or that no reader of the file would see. */
// eslint-disable-next-line no-control-regex
const INVISIBLE = /[\x00-\x08\x0b-\x1f\x7f-\xa0\u2028\u2029\ufeff\ufffe\uffff\ud800-\udfff]/u;
const SIMPLE = /^[\w/][\w./-]*$/;
const NEEDS_QUOTES = /^[\s?:,[\]{}#&*!|>'"%@`]|^(-(\s|$)|---|\.\.\.|<<$|=$)|:(\s|$)|\s#|\s$|[\t\n]/;
/** Text to kubectl, but a time or a number to other YAML readers. */
const OTHERS_RESOLVE =
  /^[-+]?(\d[\d_]*(:[0-5]?\d)+(\.[\d_]*)?$|\d{4}-\d\d?-\d\d?($|[Tt\s])|(0[xXoObB][\da-fA-F_]+|[\d_]*\.?[\d_]*([eE][-+]?\d+)?)$)/;
/** A longer key must be introduced with `?`. */
const MAX_IMPLICIT_KEY = 1000;

function quoted(text: string): string {
  return JSON.stringify(text)
    .replace(/(?<!\\)((?:\\\\)*)\\ud[89a-f]../g, '$1\ufffd')
    .replace(new RegExp(INVISIBLE, 'gu'), (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

function inline(text: string): string {
  const safe = SIMPLE.test(text) || !(NEEDS_QUOTES.test(text) || INVISIBLE.test(text));
  return safe && resolvePlain(text) === text && !OTHERS_RESOLVE.test(text) ? text : quoted(text);
}

/** Several lines stand as they are under `|`, unless they end in blanks that an editor would strip. */
function text(value: string, indent: string): string {
  if (!value.includes('\n') || INVISIBLE.test(value) || /[ \t](\n|$)|\n\n$|^\n*$/.test(value)) return inline(value);
  const header = `|${/^\s/.test(value) ? '2' : ''}${value.endsWith('\n') ? '' : '-'}`;
  return `${header}\n${value.replace(/\n$/, '').replace(/(^|\n)(?=[^\n])/g, `$1${indent}`)}`;
}

function scalar(value: Json, indent: string): string {
  if (typeof value === 'string') return text(value, indent);
  if (typeof value === 'number' && !Number.isFinite(value)) throw new Error(`${value} cannot stand in a manifest`);
  return JSON.stringify(value ?? null);
}

/** A value's lines, of which the first has no indentation. `undefined` for one that fits behind its key. */
function block(value: Json, indent: string): string | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  const inner = `${indent}  `;
  const lines: string[] = [];
  if (Array.isArray(value)) {
    for (const item of value) lines.push(`- ${block(item, inner) ?? scalar(item, inner)}`);
  } else {
    for (const key of Object.keys(value)) {
      if (value[key] === undefined) continue;
      const name = inline(key);
      const head = name.length > MAX_IMPLICIT_KEY ? `? ${name}\n${indent}:` : `${name}:`;
      const nested = block(value[key], inner);
      lines.push(nested === undefined ? `${head} ${scalar(value[key], inner)}` : `${head}\n${inner}${nested}`);
    }
  }
  return lines.length > 0 ? lines.join(`\n${indent}`) : undefined;
}

/** A YAML document from which kubectl reads back exactly this object. */
export function toYaml(object: Json): string {
  return `${block(object, '') ?? '{}'}\n`;
}
