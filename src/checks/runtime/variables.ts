import { FieldPath } from '../../json/paths';
import { nearest } from '../../json/spelling';
import { ownValue } from '../../json/values';
import type { Container } from '../../kubernetes/types';
import { ManifestIndex } from '../../model/manifest-index';
import { podRule, quote } from '../rule';

/** `$$` is an escaped dollar. */
const REFERENCE = /\$\$|\$\(([A-Za-z_][\w.-]*)\)/g;
/** The kubelet defines these for Services. */
const OF_A_SERVICE = /_SERVICE_(HOST|PORT)|_PORT_\d+_(TCP|UDP|SCTP)|^KUBERNETES_PORT$/;
/** Comparing spellings takes time for each pair of names. */
const MAX_NAMES_TO_COMPARE = 300;

interface Use {
  readonly name: string;
  readonly path: FieldPath;
  /** How many of the container's variables are defined by then. */
  readonly position: number;
}

/** Every `$(NAME)` in the texts that the kubelet expands. */
function usesIn({ env = [], command = [], args = [], volumeMounts = [] }: Container): Use[] {
  const uses: Use[] = [];
  const scan = (text: string | undefined, position: number, ...path: FieldPath): void => {
    if (!text?.includes('$(')) return;
    const names = new Set(Array.from(text.matchAll(REFERENCE), (match) => match[1]));
    for (const name of names) if (name) uses.push({ name, path, position });
  };
  env.forEach(({ value }, i) => scan(value, i, 'env', i, 'value'));
  command.forEach((text, i) => scan(text, env.length, 'command', i));
  args.forEach((text, i) => scan(text, env.length, 'args', i));
  volumeMounts.forEach(({ subPathExpr }, i) => scan(subPathExpr, env.length, 'volumeMounts', i, 'subPathExpr'));
  return uses;
}

/** Whether `envFrom` defines the name, or `undefined` if a source is not at hand or has yet to be filled. */
function isImported(
  name: string,
  { envFrom = [] }: Container,
  namespace: string,
  index: ManifestIndex,
): boolean | undefined {
  let verdict: boolean | undefined = false;
  for (const { prefix = '', configMapRef, secretRef } of envFrom) {
    if (!name.startsWith(prefix)) continue;
    const data = index.find(secretRef ? 'Secret' : 'ConfigMap', namespace, (secretRef ?? configMapRef)?.name ?? '')
      ?.object.data;
    if (ownValue(data, name.slice(prefix.length)) !== undefined) return true;
    if (!data) verdict = undefined;
  }
  return verdict;
}

const unexpandedVariable = podRule(
  {
    id: 'unexpanded-variable',
    level: 'risky',
    summary: 'A `$(NAME)` is misspelt, or defined after its use, so it stays in the text as written.',
  },
  ({ pods, namespace }, report, index) => {
    for (const { container, path: base } of pods.containers) {
      const uses = usesIn(container);
      if (uses.length === 0) continue;
      const firstAt = new Map(container.env?.map(({ name = '' }, i) => [name, i] as const).reverse());
      for (const { name, path, position } of uses) {
        const defined = firstAt.get(name) ?? Infinity;
        const imported = defined >= position && isImported(name, container, namespace, index);
        if (defined < position || imported || OF_A_SERVICE.test(name)) continue;
        const place = [...base, ...path];
        if (defined > position && defined < Infinity) {
          report(
            place,
            `$(${name}) stays as written, because ${name} is defined after it`,
            `Move ${name} above ${container.env?.[position].name}`,
          );
          continue;
        }
        // A plain lower-case word is a shell's command, such as $(date).
        if (imported === undefined || /^[a-z][a-z\d.-]*$/.test(name)) continue;
        const others = firstAt.size > MAX_NAMES_TO_COMPARE ? [] : [...firstAt.keys()].filter((other) => other !== name);
        const meant = nearest(name, others);
        if (!meant && !/^[A-Z][A-Z\d_]+$/.test(name)) continue;
        report(
          place,
          `$(${name}) stays as written, because container ${quote(container.name)} is given no such variable before it`,
          meant
            ? `Write $(${meant})`
            : `Define it; or write \${${name}} for a shell, or $$(${name}) for the text itself`,
        );
      }
    }
  },
);

export const VARIABLE_RULES = [unexpandedVariable];
