import { FieldPath } from '../../json/paths';
import { LAST_APPLIED } from '../../kubernetes/server-fields';
import { Rule } from '../rule';

const SUSPECT = /undefined|\[object /;
const OBJECT = /\[object (Object|Promise|Map|Set)\]/;
/** `undefined` as a whole part of a name, an address, a path or a setting. */
const UNDEFINED_PART = /(^|[:/=@_.,"'-])undefined($|[:/@_.,;?&"'-])/;
/** Text that is a program may well speak of these values. */
const PROGRAM = /\b(typeof|function|return)\b|[=!]==|=>|\b(const|let|var) \w+ =/;
/** Dashboards and bundles are longer, and are no template's output. */
const MAX_LENGTH = 20_000;

function hasStrayUndefined(line: string): boolean {
  const words = line.trim().split(/\s+/);
  if (/^(#|\/\/)/.test(words[0])) return false;
  // Alone between spaces it is plain English, unless it ends a setting such as `host = undefined`.
  const endsSetting = (i: number): boolean => i === words.length - 1 && (i < 2 || /[:=]$|^-/.test(words[i - 1]));
  return words.some((word, i) => {
    if (/^["']?undefined["'.,;:]*$/.test(word)) return endsSetting(i);
    return UNDEFINED_PART.test(word) && !/^--?[\w-]+(=(true|false))?$/.test(word);
  });
}

/** Whether any text in a value has one of the words. Hardly any object has, so this is all that most cost. */
function hasSuspect(value: unknown): boolean {
  if (typeof value === 'string') return value.length > 8 && SUSPECT.test(value);
  if (typeof value !== 'object' || value === null) return false;
  if (Array.isArray(value)) return value.some(hasSuspect);
  for (const key in value) if (hasSuspect((value as Record<string, unknown>)[key])) return true;
  return false;
}

/** What JavaScript made of a value that should have been text. */
function strayValueIn(text: string): string | undefined {
  if (text.length > MAX_LENGTH || PROGRAM.test(text)) return undefined;
  return OBJECT.exec(text)?.[0] ?? (text.split('\n').some(hasStrayUndefined) ? 'undefined' : undefined);
}

/** Calls `visit` for each text in a value. The path that it gets is reused. */
function forEachText(
  value: unknown,
  visit: (text: string, path: FieldPath) => void,
  path: (string | number)[] = [],
): void {
  if (typeof value === 'string') return visit(value, path);
  if (typeof value !== 'object' || value === null) return;
  const isList = Array.isArray(value);
  for (const key in value) {
    path.push(isList ? Number(key) : key);
    forEachText((value as Record<string, unknown>)[key], visit, path);
    path.pop();
  }
}

const strayValue: Rule = {
  id: 'stray-value',
  level: 'risky',
  summary: 'Text holds `[object Object]` or `undefined`, as when a template is given an object or a missing value.',
  check({ entry, kind }, report) {
    if (kind === 'CustomResourceDefinition' || !hasSuspect(entry.object)) return;
    // A name reaches labels, selectors and references too, and is one mistake.
    const seen = new Set<string>();
    forEachText(entry.object, (text, path) => {
      const stray = hasSuspect(text) && strayValueIn(text);
      if (!stray || seen.has(text) || path[0] === 'status' || path.at(-1) === LAST_APPLIED) return;
      seen.add(text);
      if (stray === 'undefined') {
        report(
          [...path],
          'the text holds "undefined", so a value was missing when it was put together',
          'Set the variable or property that the template reads',
        );
      } else {
        report(
          [...path],
          `the text holds "${stray}", so an object stood where text belongs`,
          'Put text in the template. For an EnvRef, give it a variable of its own and write $(NAME)',
        );
      }
    });
  },
};

export const STRAY_VALUE_RULES = [strayValue];
