import { resolvePlain } from '../../files/yaml-scalars';
import { formatPath } from '../../json/paths';
import { same } from '../../json/values';
import { quote, Rule } from '../rule';
import { MAX_ANNOTATION_BYTES } from '../server/metadata';
import { STRAY_VALUE_RULES } from './stray-values';

const duplicateObject: Rule = {
  id: 'duplicate-object',
  level: 'broken',
  summary: 'One object is given twice with different content, so the last silently wins.',
  check(resource, report, index) {
    const [first] = index.namesakesOf(resource);
    if (!first || first === resource || !resource.name || same(first.object, resource.object)) return;
    const { construct, file, lineOf } = first.entry;
    const place = construct ?? (file ? `${file}:${lineOf?.([])}` : 'an earlier object');
    report(
      ['metadata', 'name'],
      `${place} also defines ${resource.object.kind} ${quote(resource.name)}, with other content`,
      'Rename or remove one of them',
    );
  },
};

const duplicateKey: Rule = {
  id: 'duplicate-key',
  level: 'risky',
  summary: 'A map has one key twice, and kubectl silently keeps the last.',
  check({ entry }, report) {
    for (const path of entry.repeatedKeys ?? [])
      report(path, `${formatPath(path.slice(-1))} stands twice, and only the last counts`, 'Merge or remove one');
  },
};

const tooLarge: Rule = {
  id: 'too-large-to-apply',
  level: 'risky',
  summary: 'An object is over 256 KiB, more than client-side `kubectl apply` can record.',
  kinds: ['ConfigMap', 'Secret', 'CustomResourceDefinition'],
  check({ entry }, report) {
    if (Buffer.byteLength(JSON.stringify(entry.object)) <= MAX_ANNOTATION_BYTES) return;
    report(
      [],
      'kubectl apply keeps a copy of the object in an annotation, and this one is too large for that',
      'Apply it with --server-side, or split it',
    );
  },
};

/** Whether the writer of a plain cdk8s App emits this text in a form that kubectl changes or refuses. */
export function isMiswritten(text: string): boolean {
  if (/^[-+]?0_*[oOXB]|^0b[-+]|^[-+]_/.test(text)) return resolvePlain(text) !== text;
  return /[\x7f-\x9f\u2028\u2029\ufffe\uffff]/.test(text) || (/^\n*\t/.test(text) && text.includes('\n'));
}

const miswrittenText: Rule = {
  id: 'miswritten-text',
  level: 'broken',
  summary: 'A plain cdk8s `App` would write this text so that kubectl reads something else.',
  concerns: (_, index) => index.derive(isMiswritten, () => index.resources.some(({ entry }) => entry.plainWriter)),
  check({ entry }, report) {
    const path: (string | number)[] = [];
    const flag = (what: string): void =>
      report(
        [...path],
        `cdk8s writes this ${what} so that kubectl changes or refuses it`,
        'Use WorkloadApp in place of App',
      );
    const visit = (value: unknown): void => {
      if (typeof value === 'string' && isMiswritten(value)) flag('text');
      if (typeof value !== 'object' || value === null) return;
      for (const [key, member] of Object.entries(value)) {
        path.push(Array.isArray(value) ? Number(key) : key);
        if (isMiswritten(key)) flag('key');
        visit(member);
        path.pop();
      }
    };
    if (entry.plainWriter) visit(entry.object);
  },
};

export const WRITING_RULES = [duplicateObject, miswrittenText, duplicateKey, tooLarge, ...STRAY_VALUE_RULES];
