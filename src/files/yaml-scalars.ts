// kubectl reads plain scalars by YAML 1.1 and Go's number syntax, less times and base 60.

type Scalar = string | number | boolean | null;

const WORDS = new Map<string, Scalar>([
  ...'y Y yes Yes YES on On ON true True TRUE'.split(' ').map((word) => [word, true] as const),
  ...'n N no No NO off Off OFF false False FALSE'.split(' ').map((word) => [word, false] as const),
  ...['', '~', 'null', 'Null', 'NULL'].map((word) => [word, null] as const),
  ...['.nan', '.NaN', '.NAN'].map((word) => [word, NaN] as const),
  ...['.inf', '.Inf', '.INF'].flatMap(
    (word) =>
      [
        [word, Infinity],
        [`+${word}`, Infinity],
        [`-${word}`, -Infinity],
      ] as const,
  ),
]);
const INTEGER = /^([-+]?)(0[xX][\da-fA-F]+|0[bB][01]+|0[oO]?[0-7]+|0|[1-9]\d*)$|^0b([-+])([01]+)$/;
const SMALL_NUMBER = /^[1-9]\d{0,14}$/;
const FLOAT = /^[-+]?(\.\d+|\d+(\.\d*)?)([eE][-+]?\d+)?$/;

/** What kubectl makes of text with no quotes around it. */
export function resolvePlain(text: string): Scalar {
  const first = text.charCodeAt(0);
  const numeric = (first >= 48 && first <= 57) || first === 43 || first === 45 || first === 46;
  if (text.length <= 5 && WORDS.has(text)) return WORDS.get(text)!;
  if (!numeric || (first === 46 && /(^|\D)_|_(\D|$)/.test(text))) return text;
  if (SMALL_NUMBER.test(text)) return Number(text);
  const digits = text.replaceAll('_', '');
  const integer = INTEGER.exec(digits);
  if (integer) {
    const magnitude = Number(integer[2]?.replace(/^0(?=\d)/, '0o') ?? `0b${integer[4]}`);
    if (magnitude < 2 ** 64) return (integer[1] ?? integer[3]) === '-' ? 0 - magnitude : magnitude;
  }
  return FLOAT.test(digits) && Number.isFinite(Number(digits)) ? Number(digits) : text;
}
