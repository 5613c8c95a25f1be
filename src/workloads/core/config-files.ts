import { ApiObject } from 'cdk8s';
import { NEVER_PRUNED } from '../../kubernetes/keep-marks';
import { CONFIG_FILES_LABEL } from '../../kubernetes/labels';
import { FileBundle } from '../../pod/file-bundle';
import { Identity } from './identity';
import { manifestOf } from './manifest';

/** These tools delete what has left the manifests, although old pods and a rollback still mount it. */
const KEEP = { ...NEVER_PRUNED, 'argocd.argoproj.io/compare-options': 'IgnoreExtraneous' };

/** The ConfigMap of a workload's `configFiles`, if it has any. */
export function addConfigFiles(
  identity: Identity,
  { content, configMapName, hashed }: FileBundle,
): ApiObject | undefined {
  if (!content) return undefined;
  const kept = hashed ? { labels: { [CONFIG_FILES_LABEL]: identity.name }, annotations: KEEP } : {};
  return identity.add('ConfigMap', manifestOf('ConfigMap', content), { name: configMapName, ...kept });
}
