import { resolvePlain } from '../yaml-scalars';

/** Nearly every key of a manifest. */
const SIMPLE_KEY = /[a-zA-Z][\w./-]{0,62}(?=:[ \n])/y;
const COLON = 58;
const SPACE = 32;
const LINE_END = 10;
const SLOTS = 4096;

/** Manifests repeat a few hundred keys. One that is met again is not cut out of the text, tested and interned again. */
const seen = new Array<string>(SLOTS).fill('');

/** The key that starts here, if it is a short word that stands for itself. The text must end with a line break. */
export function simpleKeyAt(text: string, start: number): string | undefined {
  let end = start;
  let hash = 0;
  for (let code; (code = text.charCodeAt(end)) !== COLON; end++) {
    if (!(code > SPACE)) return undefined;
    hash = (hash * 31 + code) & (SLOTS - 1);
  }
  const after = text.charCodeAt(end + 1);
  if (end === start || (after !== SPACE && after !== LINE_END)) return undefined;
  if (seen[hash].length === end - start && text.startsWith(seen[hash], start)) return seen[hash];

  const key = text.slice(start, end);
  SIMPLE_KEY.lastIndex = start;
  if (!SIMPLE_KEY.test(text) || resolvePlain(key) !== key) return undefined;
  // As a key of an object it is interned, and no longer holds on to the whole text.
  return (seen[hash] = Object.keys({ [key]: true })[0]);
}
