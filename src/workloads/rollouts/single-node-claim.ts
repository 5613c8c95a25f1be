import { IConstruct } from 'constructs';
import { objectsOfKind } from '../../app/app-objects';
import { Finish } from '../../app/finished-object';
import { oncePerPass, render } from '../../app/synth-pass';
import { listOf } from '../../json/values';
import type { Deployment, PersistentVolumeClaim } from '../../kubernetes/types';
import type { Written } from '../../kubernetes/written';

const SINGLE_NODE_MODES = ['ReadWriteOnce', 'ReadWriteOncePod'];

/** For a Deployment of one pod: where the new pod would wait for the old one's claim, has the old one stop first. */
export function withClaimHandover(scope: IConstruct): Finish {
  return (json) => {
    const deployment = json as Written<Deployment>;
    const { template, strategy, ...rest } = deployment.spec ?? {};
    const holdsClaim = listOf(template?.spec?.volumes).some(
      ({ persistentVolumeClaim: claim }) =>
        claim && singleNodeClaims(scope).has(keyOf(deployment.metadata?.namespace, claim.claimName)),
    );
    if (strategy || !holdsClaim) return;
    // Not `Recreate`: server-side apply cannot change a running Deployment to that.
    deployment.spec = { ...rest, strategy: { rollingUpdate: { maxSurge: 0, maxUnavailable: 1 } }, template };
  };
}

function singleNodeClaims(scope: IConstruct): Set<string> {
  return oncePerPass(scope, singleNodeClaims, () => {
    const keys = objectsOfKind(scope, 'PersistentVolumeClaim')
      .map((claim) => render(claim) as Written<PersistentVolumeClaim>)
      .filter(({ spec }) => listOf(spec?.accessModes).every((mode) => SINGLE_NODE_MODES.includes(mode)))
      .map(({ metadata }) => keyOf(metadata?.namespace, metadata?.name));
    return new Set(keys);
  });
}

function keyOf(namespace = '', name = ''): string {
  return `${namespace}/${name}`;
}
