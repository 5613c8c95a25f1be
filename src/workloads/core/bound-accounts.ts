import { IConstruct } from 'constructs';
import { objectsOfKind } from '../../app/app-objects';
import { oncePerPass, render } from '../../app/synth-pass';
import { listOf } from '../../json/values';
import type { RoleBinding } from '../../kubernetes/types';
import type { Written } from '../../kubernetes/written';

/** The construct id of the binding that serves only the init container of `startAfter`, which has its own token. */
export const WAITER_BINDING_ID = 'StartAfterRoleBinding';

/** Whether any other binding of the app, ours or not, gives the account a role. */
export function isAccountBound(construct: IConstruct, namespace: string | undefined, name: string): boolean {
  const subjects = oncePerPass(construct, isAccountBound, () => {
    const keys = objectsOfKind(construct, 'RoleBinding', 'ClusterRoleBinding')
      .filter(({ node }) => node.id !== WAITER_BINDING_ID)
      .map((binding) => render(binding) as Written<RoleBinding>)
      .flatMap(({ metadata, subjects }) =>
        listOf(subjects).map((subject) =>
          keyOf(subject?.kind, subject?.namespace ?? metadata?.namespace, subject?.name),
        ),
      );
    return new Set(keys);
  });
  return subjects.has(keyOf('ServiceAccount', namespace, name));
}

function keyOf(kind = '', namespace = '', name = ''): string {
  return `${kind}/${namespace}/${name}`;
}
