import { storedForm } from '../../checks/custom/stored';
import { isRecord, ownValue, recordOf, same, setKey } from '../../json/values';
import { isCustom, Resource } from '../../kubernetes/resource';
import { ManifestIndex } from '../../model/manifest-index';
import { Update } from '../change';

/** Whether `whole` is `part` with no more than further fields. */
function extendsOnly(whole: unknown, part: unknown): boolean {
  if (Array.isArray(part))
    return Array.isArray(whole) && whole.length === part.length && part.every((item, i) => extendsOnly(whole[i], item));
  if (!isRecord(part)) return part == null || whole === part;
  return isRecord(whole) && Object.keys(part).every((key) => extendsOnly(ownValue(whole, key), part[key]));
}

/**
 * A list is replaced whole, and the server then fills in its members' defaults again. With no definition to say which
 * those are, they are taken to be the further fields of the live list, unless the manifest is known to have changed.
 */
function withLikelyDefaults(merged: unknown, live: unknown, last: unknown, isAsWritten: boolean): unknown {
  if (Array.isArray(merged)) return extendsOnly(live, merged) && (!isAsWritten || same(last, merged)) ? live : merged;
  if (!isRecord(merged) || !isRecord(live)) return merged;
  const result = {};
  for (const key of Object.keys(merged)) {
    const [held, written] = [live, recordOf(last)].map((map) => ownValue(map, key));
    setKey(result, key, withLikelyDefaults(merged[key], held, written, isAsWritten));
  }
  return result;
}

/** An update of a custom resource, with each side as the server stores it. */
export function asStored(update: Update, index: ManifestIndex): Update {
  const { before, after, applied, last, isLive, isAsWritten } = update;
  if (!isCustom(applied)) return update;
  const object = storedForm(applied, index);
  if (object) {
    const stored = (resource: Resource): Resource => ({
      ...resource,
      object: storedForm(resource, index) ?? resource.object,
    });
    return { ...update, before: stored(before), after: stored(after), applied: { ...applied, object } };
  }
  if (!isLive) return update;
  const guessed = withLikelyDefaults(applied.object, before.object, last, isAsWritten) as Resource['object'];
  return { ...update, applied: { ...applied, object: guessed } };
}
