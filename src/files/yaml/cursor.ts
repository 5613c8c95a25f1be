import { linesBefore, SyntaxFault } from '../syntax-fault';

export const TAB_FAULT = 'a tab stands where only spaces may; indent with spaces';

/** YAML 1.1 also ends a line at Unicode's line and paragraph separators. */
export const isBreak = (character: string): boolean =>
  character === '\n' || character === '\u2028' || character === '\u2029';
export const isBlank = (character: string): boolean => character === ' ' || character === '\t';

const ONLY_WORD = / [\w/][\w./:@-]*(?<!:)\n/y;

/** A position in the text of one document, which ends with a line break. */
export class Cursor {
  public at = 0;
  public lineStart = 0;
  /** Where the last word, sign or bracket ended. */
  private tokenEnd = 0;

  constructor(public readonly text: string) {}

  /** The character here, or nothing at the end. */
  public get next(): string {
    return this.characterAt(this.at);
  }

  public get column(): number {
    return this.at - this.lineStart;
  }

  public get isFirstOnLine(): boolean {
    return this.tokenEnd <= this.lineStart;
  }

  public get isAtEnd(): boolean {
    if (this.at >= this.text.length) return true;
    return this.column === 0 && this.text.startsWith('...', this.at) && this.isSpaceAt(this.at + 3);
  }

  public isSpaceAt(offset: number): boolean {
    const character = this.characterAt(offset);
    return isBlank(character) || isBreak(character) || character === '';
  }

  /** Whether `-`, `?` or `:` stands here by itself, and so is structure and not text. */
  public isAtSign(sign: string): boolean {
    return this.next === sign && this.isSpaceAt(this.at + 1);
  }

  /** Moves past a token. */
  public take(length = 1): void {
    this.tokenEnd = this.at += length;
  }

  /** Moves past what a sticky pattern matches here, and returns it. */
  public match(pattern: RegExp): string | undefined {
    const start = (pattern.lastIndex = this.at);
    if (!pattern.test(this.text)) return undefined;
    this.take(pattern.lastIndex - start);
    return this.text.slice(start, this.at);
  }

  /** As most values are: a space and one word that ends its line, with no line below that is indented past `indent`. */
  public takeOnlyWord(indent: number): string | undefined {
    const { text, at } = this;
    ONLY_WORD.lastIndex = at;
    if (this.next !== ' ' || !ONLY_WORD.test(text)) return undefined;
    const lineStart = ONLY_WORD.lastIndex;
    const token = this.afterSpaces(lineStart);
    if (token - lineStart > indent || this.isSpaceAt(token)) return undefined;
    this.tokenEnd = lineStart - 1;
    this.lineStart = lineStart;
    this.at = token;
    return text.slice(at + 1, lineStart - 1);
  }

  /** Moves past a line break, and returns it. */
  public takeBreak(): string {
    this.lineStart = ++this.at;
    return this.text[this.at - 1];
  }

  public skipSpaces(): void {
    this.at = this.afterSpaces(this.at);
  }

  public skipRestOfLine(): void {
    while (this.at < this.text.length && !isBreak(this.next)) this.at++;
  }

  /** Moves to the next token. A tab may part tokens, but may not stand where it could be taken for indentation. */
  public skipToToken(tabs: 'never' | 'within a line' | 'anywhere'): void {
    for (;;) {
      this.skipSpaces();
      const { next } = this;
      if (isBreak(next)) this.takeBreak();
      else if (next === '#') this.skipRestOfLine();
      else if (next !== '\t') return;
      else if (tabs === 'anywhere' || (tabs === 'within a line' && !this.isFirstOnLine)) this.at++;
      else throw this.fault(TAB_FAULT);
    }
  }

  public fault(message: string, offset = this.at): SyntaxFault {
    return new SyntaxFault(message, linesBefore(this.text, Math.min(offset, this.text.length - 1)));
  }

  // One read past the end makes Node give up the fast code for all reads in that place.

  private characterAt(offset: number): string {
    return offset < this.text.length ? this.text[offset] : '';
  }

  private afterSpaces(offset: number): number {
    const { text } = this;
    while (offset < text.length && text.charCodeAt(offset) === 32) offset++;
    return offset;
  }
}
