import { groupBy } from '../json/collections';
import { itemsOf, Manifest } from '../json/manifest';
import { FieldPath } from '../json/paths';
import { isRecord, listOf, recordOf, textOf } from '../json/values';
import { Document, readDocuments } from './documents';
import { FieldLines } from './field-lines';
import type { ReadResult } from './read';
import { unusableFile } from './sources';

const HEAD = ['apiVersion', 'kind', 'metadata'];
/** These have an apiVersion and a kind, and are meant for a tool and not for the server. */
const TOOL_FILE = /^(kustomize\.config\.k8s\.io|skaffold|kind\.x-k8s\.io|kpt\.dev|kubeadm\.k8s\.io)\/.*|^v1 Config$/;

function isManifest(value: unknown): boolean {
  if (!isRecord(value) || TOOL_FILE.test(`${textOf(value.apiVersion)} ${textOf(value.kind)}`)) return false;
  // Two of these, so that an object which lost one is reported and not passed over.
  return HEAD.filter((field) => field in value).length >= 2;
}

const holdsManifest = ({ value }: Document): boolean => isManifest(value) || listOf(value).some(isManifest);

/** Text that was copied from a web page fails in ways that the eye does not see. */
function pasteHint({ text }: Document): string {
  if (/^```/m.test(text)) return ' Remove the lines that begin with ```.';
  if (/\n\ufeff/.test(text)) return ' It has a byte order mark inside it, as when files are joined; remove that.';
  return /(^|[:-]) *\u00a0/m.test(text) ? ' It has a no-break space (U+00A0); replace it with a plain one.' : '';
}

/** Adds the objects of one file to the result. A folder may hold other tools' files, but a named file must be readable. */
export function readEntries(
  result: ReadResult,
  file: string,
  content: string,
  { wasNamed }: { wasNamed: boolean },
): void {
  const documents = readDocuments(content).filter(
    ({ value, ignoredFrom }) => value !== null || ignoredFrom !== undefined,
  );
  const hasManifests = documents.some(holdsManifest);
  const mayBeMeant = wasNamed || /\b(apiVersion|kind)\b/.test(content);
  const problem = mayBeMeant ? unusableFile(file, documents) : undefined;
  if (problem) {
    result.errors.push(problem);
    return;
  }
  if (!hasManifests && !(mayBeMeant && documents.some(({ fault, ignoredFrom }) => fault ?? ignoredFrom))) {
    result.notes.push(`${file}: skipped, since it holds no manifest.`);
    return;
  }
  for (const document of documents) {
    const { fault, line, ignoredFrom, isJson } = document;
    if (fault) {
      result.errors.push(
        `${file}:${line + fault.line}: invalid ${isJson ? 'JSON' : 'YAML'}: ${fault.message}.${pasteHint(document)}`,
      );
    } else if (ignoredFrom !== undefined && !isWhole(document.value)) {
      result.errors.push(
        `${file}:${line + ignoredFrom}: invalid YAML: this line is indented less than the first of its document.`,
      );
    } else if (hasManifests) addObjects(result, file, document);
  }
}

const isWhole = (value: unknown): boolean => isRecord(value) && HEAD.every((field) => field in value);

function addObjects({ entries, notes, errors }: ReadResult, file: string, document: Document): void {
  const lines = new FieldLines(document);
  if (document.ignoredFrom !== undefined) {
    notes.push(
      `${file}:${document.line + document.ignoredFrom}: kubectl ignores all from here to the next ---, and so does this.`,
    );
  }

  /** The paths of `repeatedKeys` start at the object. */
  const add = (object: unknown, root: FieldPath, repeatedKeys: FieldPath[] = []): void => {
    const lineOf = (path: FieldPath): number => lines.lineOf([...root, ...path]);
    const refuse = (path: FieldPath, problem: string): void => void errors.push(`${file}:${lineOf(path)}: ${problem}.`);
    const repeated = repeatedKeys.filter((path) => path.length === 1);
    const items = itemsOf(recordOf(object));
    if (listOf(object).some(isManifest)) {
      refuse([], 'kubectl takes no bare list of objects; make them the items of an object of kind List');
    } else if (!isRecord(object) || !HEAD.some((field) => field in object)) {
      refuse([], 'this is no Kubernetes object; give it apiVersion, kind and metadata, or remove it');
    } else if (repeated.length > 1 && repeated.some(([field]) => HEAD.includes(String(field)))) {
      refuse(repeated[0], 'a second object starts here and would replace the one above; put --- between them');
    } else if (items) {
      const byItem = groupBy(repeatedKeys, ([field, i]) => (field === 'items' ? i : undefined));
      items.forEach((item, i) => {
        const own = byItem.get(i)?.map((path) => path.slice(2));
        add(item, [...root, 'items', i], own);
      });
    } else entries.push({ object: object as Manifest, file, lineOf, repeatedKeys });
  };
  add(document.value, [], document.repeatedKeys);
}
