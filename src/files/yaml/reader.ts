import { FieldPath } from '../../json/paths';
import { linesBefore } from '../syntax-fault';
import { blockText } from './block-text';
import { Cursor } from './cursor';
import { InlineReader, MAX_KEY_LENGTH, NO_PROPERTIES, Properties, ReaderOptions } from './inline-reader';
import { simpleKeyAt } from './simple-keys';
import { MERGE } from './tree';

// kubectl reads YAML 1.1 with a few rules of its own, so no reader of standard YAML agrees with it on what is valid.

export interface YamlDocument {
  readonly value: unknown;
  /** Keys that stand twice in one map. kubectl keeps the last. */
  readonly repeatedKeys: FieldPath[];
  /** The line from which kubectl ignores the text, counted from 0. */
  readonly ignoredFrom?: number;
}

// eslint-disable-next-line no-control-regex
const FORBIDDEN = /[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]/;
const QUOTED = String.raw`"(?:[^"\\\n]|\\.){0,1024}"|'(?:[^'\n]|''){0,1024}'`;
const PLAIN = String.raw`[^ \t\n"'[{&!*|>#](?:(?![ \t]#).){0,1024}?`;
/** Looks ahead for `key:` on this line. */
const KEY = new RegExp(
  String.raw`(?:[&!][!-~]*[ \t]+){0,2}(?:(?:${QUOTED}|[&*][\w-]+)[ \t]*|${PLAIN})?:[ \t\n\u2028\u2029]`,
  'y',
);

/** Reads one document, which holds no `---`, as kubectl does. */
export function readYaml(source: string, options: ReaderOptions): YamlDocument {
  // A byte order mark may open any document, and U+0085 is a line break.
  const text = (source.endsWith('\n') ? source : `${source}\n`).replace(/^(\n?)\ufeff/, '$1').replaceAll('\x85', '\n');
  const cursor = new Cursor(text);
  const forbidden = options.isJson ? -1 : text.search(FORBIDDEN);
  if (forbidden >= 0)
    throw cursor.fault('it holds a control character, as after a wrong encoding; remove it', forbidden);
  return new BlockReader(cursor, new InlineReader(cursor, options)).document();
}

/** What stands before a value decides what the value may be. */
type After = 'key' | 'explicit key' | 'dash';

/** Reads the maps and lists that indentation marks. */
class BlockReader {
  constructor(
    private readonly cursor: Cursor,
    private readonly inline: InlineReader,
  ) {}

  public document(): YamlDocument {
    const { cursor } = this;
    cursor.skipToToken('never');
    if (cursor.next === '%') throw cursor.fault('kubectl takes no directive such as %YAML; remove the line');
    const { column, next } = cursor;
    const value = this.value(-1, 'dash', NO_PROPERTIES);
    cursor.skipToToken('within a line');
    if (!cursor.isAtEnd && next !== '{' && cursor.column >= column) throw this.misplaced();
    const rest = cursor.text.slice(cursor.at).search(/^(?!\.\.\.\s*(#.*)?$)[ \t]*[^\s#]/m);
    return {
      value: value === MERGE ? '<<' : value,
      repeatedKeys: this.inline.tree.repeatedKeys,
      ignoredFrom: rest < 0 ? undefined : linesBefore(cursor.text, cursor.at + rest),
    };
  }

  /** A member of a block that is indented by `outer`. */
  private value(outer: number, after: After, properties: Properties): unknown {
    const { cursor, inline } = this;
    const mayOpenInLine = after !== 'key' && properties === NO_PROPERTIES;
    cursor.skipToToken(mayOpenInLine ? 'never' : 'within a line');
    const { column, next, isFirstOnLine } = cursor;
    const isBlockText = next === '|' || next === '>';
    if (isFirstOnLine) {
      // A list, and the sign of block text, may stand as far left as their key.
      const isInside =
        column > outer || (column === outer && (isBlockText || (after !== 'dash' && cursor.isAtSign('-'))));
      if (!isInside || cursor.isAtEnd) return inline.scalar('', properties, true);
    }
    if (isFirstOnLine || mayOpenInLine) {
      if (cursor.isAtSign('-')) return this.list(column);
      const first = this.simpleKey();
      if (first !== undefined || cursor.isAtSign('?') || this.isAtKey()) return this.map(column, first);
    }
    if (inline.isAtProperty) return inline.withProperty(properties, (more) => this.value(outer, after, more));
    if (isBlockText) return inline.scalar(blockText(cursor, outer), properties, false);
    return inline.value(outer, properties, false);
  }

  private isAtKey(): boolean {
    KEY.lastIndex = this.cursor.at;
    return KEY.test(this.cursor.text);
  }

  private simpleKey(): string | undefined {
    return simpleKeyAt(this.cursor.text, this.cursor.at);
  }

  private list(indent: number): unknown[] {
    const { cursor } = this;
    const { anchors, tree } = this.inline;
    const list: unknown[] = [];
    anchors.countValue();
    anchors.enter();
    do {
      tree.openItem(list, cursor.at);
      cursor.take();
      tree.closeItem(list, this.value(indent, 'dash', NO_PROPERTIES));
    } while (this.goesOn(indent) && cursor.isAtSign('-'));
    anchors.leave();
    return list;
  }

  /** `simple` is the first key, if that is a simple one. */
  private map(indent: number, simple: string | undefined): Record<string, unknown> {
    const { anchors } = this.inline;
    const map = {};
    anchors.countValue();
    anchors.enter();
    this.entry(map, indent, simple);
    while (this.goesOn(indent)) this.entry(map, indent, this.simpleKey());
    anchors.leave();
    return map;
  }

  private entry(map: Record<string, unknown>, indent: number, simple: string | undefined): void {
    const { cursor } = this;
    const { anchors, tree } = this.inline;
    const start = cursor.at;
    const isExplicit = simple === undefined && cursor.isAtSign('?');
    const key = simple ?? (isExplicit ? this.afterSign(indent, 'explicit key') : this.key(indent));
    if (simple !== undefined) {
      cursor.take(simple.length);
      anchors.countValue();
    }
    tree.open(key, start);
    tree.close(map, key, isExplicit ? this.afterExplicitKey(indent) : this.afterKey(indent), start);
  }

  private afterKey(indent: number): unknown {
    this.cursor.take();
    const word = this.cursor.takeOnlyWord(indent);
    return word === undefined
      ? this.value(indent, 'key', NO_PROPERTIES)
      : this.inline.scalar(word, NO_PROPERTIES, true);
  }

  private afterExplicitKey(indent: number): unknown {
    return this.goesOn(indent) && this.cursor.isAtSign(':') ? this.afterSign(indent, 'explicit key') : null;
  }

  private afterSign(indent: number, after: After): unknown {
    this.cursor.take();
    return this.value(indent, after, NO_PROPERTIES);
  }

  /** Reads a key, up to its colon. */
  private key(indent: number): unknown {
    const { cursor, inline } = this;
    const start = cursor.at;
    if (cursor.isAtSign('-'))
      throw cursor.fault('an item of a list stands among the keys of a map; check its indentation');
    const read = (properties: Properties): unknown => {
      cursor.skipToToken('within a line');
      if (inline.isAtProperty) return inline.withProperty(properties, read);
      return cursor.isAtSign(':') ? inline.scalar('', properties, true) : inline.value(indent, properties, false);
    };
    const key = this.isAtKey() ? read(NO_PROPERTIES) : undefined;
    cursor.skipToToken('within a line');
    if (key === undefined || !cursor.isAtSign(':') || cursor.lineStart > start) {
      throw cursor.fault('this line has no key with a colon and a space after it, or is indented too little', start);
    }
    if (cursor.at - start > MAX_KEY_LENGTH)
      throw cursor.fault(`a key is over ${MAX_KEY_LENGTH} characters long`, start);
    return key;
  }

  /** Whether a further member follows in a block that is indented by `indent`. */
  private goesOn(indent: number): boolean {
    const { cursor } = this;
    cursor.skipToToken('within a line');
    if (cursor.isAtEnd) return false;
    if (!cursor.isFirstOnLine || cursor.column > indent) throw this.misplaced();
    return cursor.column === indent;
  }

  private misplaced(): Error {
    const { cursor } = this;
    if (cursor.isFirstOnLine) return cursor.fault('the indentation of this line fits no line above it');
    if (cursor.next === ':')
      return cursor.fault('a value holds a colon and a space; check the indentation, or put it in quotes');
    return cursor.fault('text follows the end of a value; put the whole value in quotes');
  }
}
