import { FieldPath } from '../json/paths';
import { isPlain, ownValue, recordOf, same } from '../json/values';
import { Call } from './expression';

export function pointer(path: FieldPath): string {
  return path.map((step) => `/${String(step).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
}

/** One object in two forms: as it is written, and as the server reads it. */
export interface Forms {
  readonly written: unknown;
  readonly meaning: unknown;
}

const memberOf = (value: unknown, key: string | number): unknown =>
  Array.isArray(value) ? value[Number(key)] : ownValue(recordOf(value), String(key));

const at = ({ written, meaning }: Forms, key: string | number): Forms => ({
  written: memberOf(written, key),
  meaning: memberOf(meaning, key),
});

/** The fewest and smallest patches that give what was built the meaning of the target. */
export function patchesBetween(built: Forms, target: Forms, path: FieldPath = []): Call[] {
  if (same(built.meaning, target.meaning)) return [];
  const [have, want] = [built.written, target.written];
  if (want === undefined) return have === undefined ? [] : [new Call('JsonPatch.remove', pointer(path))];
  if (isPlain(have) && isPlain(want)) {
    return [...new Set([...Object.keys(want), ...Object.keys(have)])].flatMap((key) =>
      patchesBetween(at(built, key), at(target, key), [...path, key]),
    );
  }
  if (Array.isArray(have) && Array.isArray(want) && have.length === want.length) {
    return want.flatMap((_, i) => patchesBetween(at(built, i), at(target, i), [...path, i]));
  }
  // In a list, `add` would insert an item.
  const isNew = have === undefined && typeof path.at(-1) !== 'number';
  return [new Call(isNew ? 'JsonPatch.add' : 'JsonPatch.replace', pointer(path), want)];
}
