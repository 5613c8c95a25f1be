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

const inline = memoized((text: string): string => {
  const safe = !NEEDS_QUOTES.test(text) && !INVISIBLE.test(text);
  return safe && resolvePlain(text) === text && !OTHERS_RESOLVE.test(text) ? text : quoted(text);
});

/** Several lines stand as they are under `|`, unless they end in blanks that an editor would strip. */
function text(value: string, indent: string): string {
  if (SIMPLE.test(value)) return value;
  if (!value.includes('\n') || INVISIBLE.test(value) || /[ \t](\n|$)|\n\n$|^\n*$/.test(value)) return inline(value);
  const header = `|${/^\s/.test(value) ? '2' : ''}${value.endsWith('\n') ? '' : '-'}`;
  return `${header}\n${value.replace(/\n$/, '').replace(/(^|\n)(?=[^\n])/g, `$1${indent}`)}`;
}

/** How keys and other texts are written. */
interface Style {
  key(key: string): string;
  text(value: string, indent: string): string;
}

/** Helm would run the first as a template, and removes the second. */
const HELM_READS = /\{\{|<no value>/;
const hiddenFromHelm = (value: string): string => quoted(value).replace(/\{(?=\{)|<(?=no value>)/g, unicodeEscape);

function isNested(value: unknown): value is object {
  return (
    typeof value === 'object' && value !== null && (Array.isArray(value) ? value.length > 0 : !!unlessEmpty(value))
  );
}

/** The lines of one depth. They begin in few ways, and each of those is put together once. */
class Level {
  private deeper?: Level;
  private readonly dash: string;
  private readonly onSameLine = memoized((key: string) => ` ${this.key(key)}:`);
  private readonly onNewLine = memoized((key: string) => `\n${this.indent}${this.key(key)}:`);

  constructor(
    private readonly style: Style,
    private readonly indent = '',
  ) {
    this.dash = `\n${indent}-`;
  }

  /** Adds a list or a map to `out`. As the item of a list, it begins on the line of that list's dash. */
  public write(value: object, isItem: boolean, out: string[]): void {
    const inner = (this.deeper ??= new Level(this.style, `${this.indent}  `));
    if (Array.isArray(value)) {
      for (const item of value as unknown[]) {
        out.push(isItem ? ' -' : this.dash);
        inner.member(item, true, out);
        isItem = false;
      }
      return;
    }
    for (const key in value) {
      const member = (value as Record<string, unknown>)[key];
      if (member === undefined) continue;
      out.push(isItem ? this.onSameLine(key) : this.onNewLine(key));
      inner.member(member, false, out);
      isItem = false;
    }
  }

  private member(value: unknown, isItem: boolean, out: string[]): void {
    if (typeof value === 'string') out.push(' ', this.style.text(value, this.indent));
    else if (isNested(value)) this.write(value, isItem, out);
    else out.push(' ', literal(value));
  }

  private key(key: string): string {
    const name = this.style.key(key);
    return name.length > MAX_IMPLICIT_KEY ? `? ${name}\n${this.indent}` : name;
  }
}

function literal(value: unknown): string {
  if (typeof value === 'number' && !Number.isFinite(value)) throw new Error(`${value} cannot stand in a manifest`);
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : JSON.stringify(value ?? null);
}

const PLAIN = new Level({ key: inline, text });
const FOR_HELM = new Level({
  key: (key) => (HELM_READS.test(key) ? hiddenFromHelm(key) : inline(key)),
  text: (value, indent) => (HELM_READS.test(value) ? hiddenFromHelm(value) : text(value, indent)),
});

function documentOf(object: object, top: Level): string {
  const out: string[] = [];
  top.write(object, false, out);
  return `${out.join('').slice(1) || '{}'}\n`;
}

/** A YAML document from which kubectl reads back exactly this object. */
export function toYaml(object: object): string {
  return documentOf(object, PLAIN);
}

/** The same to any reader of YAML, with nothing in it that Helm would take for a template. */
export function toHelmSafeYaml(object: object): string {
  return documentOf(object, FOR_HELM);
}
