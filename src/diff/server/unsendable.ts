import { FieldPath } from '../../json/paths';
import { unicodeEscape } from '../../json/values';
import { Resource } from '../../kubernetes/resource';
import { Discretion } from '../../kubernetes/secrets';
import { Refusal } from './merging';

// kubectl sends a server-side apply as JSON with these characters unescaped, and the server reads that as YAML.

const REFUSED = /[\x7f-\x84\x86-\x9f\ufffe\uffff]/;
/** The server turns U+0085 into a space without a word. */
export const REFUSED_OR_CHANGED = /[\x7f-\x9f\ufffe\uffff]/;

function placeOf(characters: RegExp, value: unknown, path: FieldPath): FieldPath {
  if (typeof value !== 'object' || value === null) return path;
  const [key, member] = Object.entries(value as Record<string, unknown>).find((entry) =>
    characters.test(JSON.stringify(entry)),
  )!;
  return placeOf(characters, characters.test(key) ? key : member, [...path, Array.isArray(value) ? Number(key) : key]);
}

/** The first text in an object that would not get through kubectl's server-side apply. */
export function unsendableText({ entry: { object } }: Resource, characters = REFUSED): Refusal[] {
  const [character] = characters.exec(JSON.stringify(object)) ?? [];
  if (!character) return [];
  return [
    {
      path: new Discretion(object).path(placeOf(characters, object, [])),
      message: `it holds the character ${unicodeEscape(character)}, which a server-side apply cannot carry`,
      fix: 'Remove it, or put the text in binaryData or in a Secret',
    },
  ];
}
