import { groupOf } from '../../json/manifest';
import { isClusterScoped } from '../../kubernetes/kinds';
import { isCustomKind, kindIn, Resource, ResourceOf } from '../../kubernetes/resource';
import { selectorMatches } from '../../kubernetes/selector';
import { ManifestIndex } from '../../model/manifest-index';
import { givenDefinition } from '../custom/definitions';

export type Policy = ResourceOf<'ValidatingAdmissionPolicy'>;
export type Binding = ResourceOf<'ValidatingAdmissionPolicyBinding'>;

export type Parameters =
  /** The policy is evaluated once for each. `null` is for a policy or a binding that has none. */
  | { readonly is: 'found'; readonly objects: readonly (Resource | null)[] }
  | { readonly is: 'not given'; readonly wanted: string }
  | { readonly is: 'misconfigured'; readonly reason: string };

function lookUp(policy: Policy, binding: Binding, objectNamespace: string, index: ManifestIndex): Parameters {
  const [{ paramKind }, { paramRef }] = [policy.object.spec, binding.object.spec];
  if (!paramKind || !paramRef) return { is: 'found', objects: [null] };
  const type = { apiVersion: paramKind.apiVersion ?? '', kind: paramKind.kind ?? '' };
  const kind = kindIn(groupOf(type), type.kind);
  const scope = isCustomKind(kind)
    ? givenDefinition(kind, index)?.object.spec.scope
    : isClusterScoped(type)
      ? 'Cluster'
      : 'Namespaced';
  const namespace = paramRef.namespace ?? objectNamespace;
  if (scope === 'Cluster' && paramRef.namespace)
    return { is: 'misconfigured', reason: `its paramRef names a namespace, which a ${type.kind} does not have` };
  if (scope === 'Namespaced' && !namespace)
    return { is: 'misconfigured', reason: 'its paramRef names no namespace, and this object has none' };

  const objects = [...new Set(['', namespace])].flatMap((place) =>
    paramRef.name === undefined
      ? index
          .inNamespace(kind, place)
          .filter(({ object }) => selectorMatches(paramRef.selector ?? {}, object.metadata.labels ?? {}))
      : (index.find(kind, place, paramRef.name) ?? []),
  );
  if (objects.length > 0) return { is: 'found', objects };
  const which =
    paramRef.name === undefined ? `a ${type.kind} that its selector matches` : `the ${type.kind} "${paramRef.name}"`;
  return { is: 'not given', wanted: scope === 'Cluster' || !namespace ? which : `${which} in "${namespace}"` };
}

/** The parameters that a binding gives to its policy, for an object in this namespace. */
export function parametersOf(policy: Policy, binding: Binding, namespace: string, index: ManifestIndex): Parameters {
  return index.deriveFor(binding, namespace, () => lookUp(policy, binding, namespace, index));
}
