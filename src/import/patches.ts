import { FieldPath } from '../json/paths';
import { isPlain, ownValue, recordOf, same } from '../json/values';
import { Call } from './expression';

function pointer(path: FieldPath): string {
  return path.map((step) => `/${String(step).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
}

/** Sets a map's key, which may be new, or a list's item, before which `add` would insert another. */
export function patchToSet(path: FieldPath, value: unknown): Call {
  return new Call(typeof path.at(-1) === 'number' ? 'JsonPatch.replace' : 'JsonPatch.add', pointer(path), value);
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
  return [have === undefined ? patchToSet(path, want) : new Call('JsonPatch.replace', pointer(path), want)];
}
