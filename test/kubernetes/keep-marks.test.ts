import { anyKeepMark, hasKeepMark, NEVER_PRUNED } from '../../src/kubernetes/keep-marks';

const keptBy = (metadata) => (['argocd', 'flux', 'helm'] as const).filter((tool) => hasKeepMark(metadata, tool));

test.each([
  [{ annotations: NEVER_PRUNED }, ['argocd', 'flux', 'helm'], true],
  [{ annotations: { 'kustomize.toolkit.fluxcd.io/prune': 'Disabled' } }, ['flux'], true],
  [{ labels: { 'kustomize.toolkit.fluxcd.io/prune': 'disabled' } }, ['flux'], true],
  [{ annotations: { 'helm.sh/resource-policy': ' Keep ' } }, [], true],
  [{ labels: { 'helm.sh/resource-policy': 'keep' } }, [], true],
  [{ annotations: { 'argocd.argoproj.io/sync-options': 'Prune=true,Delete=false' } }, [], false],
])('%j is kept by %j, and by apply: %s', (metadata, tools, byApply) => {
  expect([keptBy(metadata), anyKeepMark(metadata) !== undefined]).toEqual([tools, byApply]);
});
