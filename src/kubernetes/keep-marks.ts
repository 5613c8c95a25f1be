import type { ObjectMeta } from './types';

/** The annotation by which each deploy tool keeps an object that has left its manifests. */
const KEEP_MARKS = {
  argocd: { key: 'argocd.argoproj.io/sync-options', value: 'Prune=false', pattern: /(^|,)\s*Prune=false\s*(,|$)/ },
  helm: { key: 'helm.sh/resource-policy', value: 'keep', pattern: /^keep$/ },
  flux: { key: 'kustomize.toolkit.fluxcd.io/prune', value: 'disabled', pattern: /^disabled$/i },
};

/** The annotations with which no tool prunes an object. */
export const NEVER_PRUNED: Readonly<Record<string, string>> = Object.fromEntries(
  Object.values(KEEP_MARKS).map(({ key, value }) => [key, value]),
);

/** Flux alone also takes its mark as a label. */
export function hasKeepMark({ annotations, labels }: ObjectMeta, tool: keyof typeof KEEP_MARKS): boolean {
  const { key, pattern } = KEEP_MARKS[tool];
  return pattern.test(annotations?.[key] ?? (tool === 'flux' ? labels?.[key] : undefined) ?? '');
}

const IN_ANY_CAPITALS = Object.values(KEEP_MARKS).map(({ key, pattern }) => ({
  key,
  pattern: new RegExp(pattern, 'i'),
}));

/** The key of any tool's mark on an object. In a label or in other capitals the tool may miss it, but its intent is plain. */
export function anyKeepMark({ annotations, labels }: ObjectMeta): string | undefined {
  const valueOf = (key: string): string => (annotations?.[key] ?? labels?.[key] ?? '').trim();
  return IN_ANY_CAPITALS.find(({ key, pattern }) => pattern.test(valueOf(key)))?.key;
}
