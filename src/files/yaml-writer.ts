import { memoized } from '../json/collections';
import { unicodeEscape, unlessEmpty } from '../json/values';
import { resolvePlain } from './yaml-scalars';

/** Characters that YAML forbids, takes for line ends, or that no reader of the file would see. */
// eslint-disable-next-line no-control-regex
const INVISIBLE = /[\x00-\x08\x0b-\x1f\x7f-\xa0\u2028\u2029\ufeff\ufffe\uffff\ud800-\udfff]/u;
/** Most text: too long for a word such as `false`, and no number. */
const SIMPLE = /^[a-zA-Z/][\w./-]{5,}$/;
const NEEDS_QUOTES = /^[\s?:,[\]{}#&*!|>'"%@`]|^(-(\s|$)|---|\.\.\.|<<$|=$)|:(\s|$)|\s#|\s$|[\t\n]/;
/** Text to kubectl, but a time or a number to other YAML readers. */
const OTHERS_RESOLVE =
  /^[-+]?(\d[\d_]*(:[0-5]?\d)+(\.[\d_]*)?$|\d{4}-\d\d?-\d\d?($|[Tt\s])|(0[xXoObB][\da-fA-F_]+|[\d_]*(\.[\d_]*)?([eE][-+]?\d+)?)$)/;
/** A longer key must be introduced with `?`. */
const MAX_IMPLICIT_KEY = 1000;

function quoted(text: string): string {
  return JSON.stringify(text)
    .replace(/(?<!\\)((?:\\\\)*)\\ud[89a-f]../g, '$1\ufffd')
    .replace(new RegExp(INVISIBLE, 'gu'), unicodeEscape);
}

function inline(text: string): string {
  if (SIMPLE.test(text)) return text;
  const safe = !NEEDS_QUOTES.test(text) && !INVISIBLE.test(text);
  return safe && resolvePlain(text) === text && !OTHERS_RESOLVE.test(text) ? text : quoted(text);
}

/** Several lines stand as they are under `|`, unless they end in blanks that an editor would strip. */
function text(value: string, indent: string): string {
  if (!value.includes('\n') || INVISIBLE.test(value) || /[ \t](\n|$)|\n\n$|^\n*$/.test(value)) return inline(value);
  const header = `|${/^\s/.test(value) ? '2' : ''}${value.endsWith('\n') ? '' : '-'}`;
  return `${header}\n${value.replace(/\n$/, '').replace(/(^|\n)(?=[^\n])/g, `$1${indent}`)}`;
}

/** How keys and other texts are written. */
interface Style {
  key(key: string): string;
  text(value: string, indent: string): string;
}

const PLAIN: Style = { key: memoized(inline), text };

/** Helm would run the first as a template, and removes the second. */
const HELM_READS = /\{\{|<no value>/;
const hiddenFromHelm = (value: string): string => quoted(value).replace(/\{(?=\{)|<(?=no value>)/g, unicodeEscape);
const FOR_HELM: Style = {
  key: (key) => (HELM_READS.test(key) ? hiddenFromHelm(key) : PLAIN.key(key)),
  text: (value, indent) => (HELM_READS.test(value) ? hiddenFromHelm(value) : text(value, indent)),
};

function scalar(value: unknown, indent: string, style: Style): string {
  if (typeof value === 'string') return style.text(value, indent);
  if (typeof value === 'number' && !Number.isFinite(value)) throw new Error(`${value} cannot stand in a manifest`);
  return JSON.stringify(value ?? null);
}

function isNested(value: unknown): value is object {
  return (
    typeof value === 'object' && value !== null && (Array.isArray(value) ? value.length > 0 : !!unlessEmpty(value))
  );
}

/** Adds the lines of a list or a map to `out`. The first begins with `lead`, and the others with `indent`. */
function write(value: object, lead: string, indent: string, out: string[], style: Style): void {
  const inner = `${indent}  `;
  if (Array.isArray(value)) {
    for (const item of value as unknown[]) {
      if (isNested(item)) write(item, `${lead}- `, inner, out, style);
      else out.push(lead, '- ', scalar(item, inner, style), '\n');
      lead = indent;
    }
    return;
  }
  for (const key in value) {
    const member = (value as Record<string, unknown>)[key];
    if (member === undefined) continue;
    const name = style.key(key);
    out.push(lead, name.length > MAX_IMPLICIT_KEY ? `? ${name}\n${indent}` : name);
    if (isNested(member)) {
      out.push(':\n');
      write(member, inner, inner, out, style);
    } else out.push(': ', scalar(member, inner, style), '\n');
    lead = indent;
  }
}

function documentOf(object: object, style: Style): string {
  const out: string[] = [];
  write(object, '', '', out, style);
  return out.join('') || '{}\n';
}

/** A YAML document from which kubectl reads back exactly this object. */
export function toYaml(object: object): string {
  return documentOf(object, PLAIN);
}

/** The same to any reader of YAML, with nothing in it that Helm would take for a template. */
export function toHelmSafeYaml(object: object): string {
  return documentOf(object, FOR_HELM);
}
