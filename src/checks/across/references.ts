import { groupOf } from '../../json/manifest';
import { valueAt } from '../../json/paths';
import { nearest } from '../../json/spelling';
import { listOf, recordOf } from '../../json/values';
import { isKind, keyOf, Kind, Resource } from '../../kubernetes/resource';
import { isProvided, makerOf } from '../../model/made-objects';
import { ManifestIndex } from '../../model/manifest-index';
import { GATEWAY_API } from '../../model/reference-table';
import { isReadByPod, keysOf, namesOthers, Reference, referencesFrom } from '../../model/references';
import { quote, Rule } from '../rule';
import { isMissing, nameMeant } from './missing-objects';

const shortKind = (kind: Kind): string => kind.slice(kind.indexOf('/') + 1);

/** The Gateway API follows a reference into another namespace only where that namespace allows it. */
function lacksGrant(index: ManifestIndex, user: Resource, reference: Reference): boolean {
  const { kind, namespace, name, use } = reference;
  const crosses = namespace !== '' && namespace !== user.namespace && use !== 'parent';
  if (!crosses || user.unplaced || groupOf(user.object) !== GATEWAY_API) return false;
  // In a mesh, a route belongs to a Service, and needs no grant.
  if (referencesFrom(user).some((parent) => parent.use === 'parent' && parent.kind === 'Service')) return false;
  const listed = (grant: Resource, field: string): Record<string, unknown>[] =>
    listOf(valueAt(grant.object, ['spec', field])).map(recordOf);
  return !index
    .inNamespace(`${GATEWAY_API}/ReferenceGrant`, namespace)
    .some(
      (grant) =>
        listed(grant, 'from').some((from) => from.kind === user.object.kind && from.namespace === user.namespace) &&
        listed(grant, 'to').some((to) => to.kind === shortKind(kind) && (to.name ?? name) === name),
    );
}

/** What is wrong with a reference and how to mend it, if anything is. */
function faultOf(user: Resource, reference: Reference, index: ManifestIndex): [string, string] | undefined {
  const { kind, namespace, name } = reference;
  const target = (): string => {
    const elsewhere = namespace && namespace !== user.namespace ? ` of namespace ${quote(namespace)}` : '';
    return `${shortKind(kind)} ${quote(name)}${elsewhere}`;
  };
  if (isMissing(index, user, reference)) {
    const meant = nameMeant(index, reference);
    return [
      `${target()} is not among these objects`,
      `${meant ? `Write "${meant}"` : 'Add it'}, or waive this if it is made elsewhere`,
    ];
  }
  if (!lacksGrant(index, user, reference)) return undefined;
  return [
    `no ReferenceGrant among these objects lets it use ${target()}`,
    'Add one in that namespace, or waive this if it is made elsewhere',
  ];
}

/** Of the objects in a namespace that neither the input nor the cluster has, the first. */
function isFirstInMissingNamespace(index: ManifestIndex, resource: Resource): boolean {
  const { namespace, unplaced } = resource;
  // Every cluster has this one, so it shows that the cluster's namespaces were listed.
  if (!index.find('Namespace', '', 'kube-system')?.existing || !namespace || unplaced) return false;
  const isThere =
    index.find('Namespace', '', namespace) ?? isProvided({ kind: 'Namespace', namespace: '', name: namespace });
  return !isThere && index.deriveFor(isFirstInMissingNamespace, namespace, () => resource) === resource;
}

const missingReference: Rule = {
  id: 'missing-reference',
  level: 'risky',
  summary: 'An object names another that is not given, that no given object makes, and that clusters do not come with.',
  check(resource, report, index) {
    if (isFirstInMissingNamespace(index, resource)) {
      report(
        ['metadata', 'namespace'],
        `Namespace ${quote(resource.namespace)} is not among these objects`,
        'Add it, or create it first',
      );
    }
    let reported: Set<string> | undefined;
    for (const reference of referencesFrom(resource)) {
      // `no-headless-service` tells of a StatefulSet's Service.
      if (reference.optional || reference.use === 'peers' || reported?.has(keyOf(reference))) continue;
      const fault = faultOf(resource, reference, index);
      if (!fault) continue;
      report(reference.path, ...fault);
      (reported ??= new Set()).add(keyOf(reference));
    }
  },
};

/** An empty one, an account's token, or one that an operator writes to, is waiting to be filled. */
function willBeFilled(index: ManifestIndex, source: Resource, keys: ReadonlySet<string>): boolean {
  const isToken = isKind(source, 'Secret') && source.object.type === 'kubernetes.io/service-account-token';
  return keys.size === 0 || isToken || makerOf(index, source) !== undefined;
}

/** A search through more keys than this, for each one that is missing, would take too long. */
const MOST_KEYS_COMPARED = 200;

const missingKey: Rule = {
  id: 'missing-key',
  level: 'broken',
  summary: 'A pod or an operator asks for a key that the given ConfigMap or Secret lacks.',
  concerns: namesOthers,
  check(resource, report, index) {
    for (const reference of referencesFrom(resource)) {
      const { kind, name, keys, optional, path } = reference;
      const source = keys.length > 0 && !optional ? index.get(reference) : undefined;
      if (!source) continue;
      const present = index.deriveFor(keysOf, source, () => new Set(keysOf(source)));
      const absent = keys.filter((key) => !present.has(key));
      if (absent.length === 0 || willBeFilled(index, source, present)) continue;
      const stopsPod = isReadByPod(reference) && resource.pods !== undefined;
      for (const key of absent) {
        const meant = present.size <= MOST_KEYS_COMPARED ? nearest(key, present) : undefined;
        report(
          path,
          `${kind} ${quote(name)} has no key ${quote(key)}${stopsPod ? ', so the pod cannot start' : ''}`,
          meant ? `Write "${meant}"` : `Add the key${stopsPod ? ', or make it optional' : ''}`,
          stopsPod ? 'broken' : 'risky',
        );
      }
    }
  },
};

export const REFERENCE_RULES = [missingKey, missingReference];
