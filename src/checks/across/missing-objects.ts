import { groupBy } from '../../json/collections';
import { nearest } from '../../json/spelling';
import { listOf } from '../../json/values';
import { containersOf } from '../../kubernetes/pods';
import { DEFAULT_NAMESPACE, isCustomKind, Kind, Resource, ResourceId } from '../../kubernetes/resource';
import { builtInKinds } from '../../kubernetes/schema';
import { isUnknownKind } from '../../model/known-kinds';
import { isProvided, makerOf } from '../../model/made-objects';
import { ManifestIndex } from '../../model/manifest-index';
import { Reference } from '../../model/references';

/** Those who run a cluster make these, and an application's manifests rarely hold them. */
const OF_THE_PLATFORM =
  /^((Storage|VolumeAttributes|Ingress|Device)Class|PersistentVolume|ClusterTrustBundle)$|\/(Gateway|GatewayClass|ListenerSet|\w*Issuer|\w*SecretStore|Cluster\w+|ImageCatalog)$/;

/** A search through more names than this, for each one that is missing, would take too long. */
const MOST_NAMES_COMPARED = 50;

/** The name of a given object that this one is most likely a slip for. */
export function nameMeant(index: ManifestIndex, { kind, namespace, name }: ResourceId): string | undefined {
  const candidates = index.inNamespace(kind, namespace);
  if (candidates.length > MOST_NAMES_COMPARED) return undefined;
  // `db-1` is no slip for `db-2`.
  const letters = (text: string): string => text.replace(/\d/g, '');
  const names = candidates.map((candidate) => candidate.name).filter((other) => letters(other) !== letters(name));
  return nearest(name, names, name.length > 8 ? 2 : 1);
}

/** An object that names no namespace goes wherever the set is applied, and so may be the one that is meant. */
function isGivenSomewhere(index: ManifestIndex, user: Resource, { kind, namespace, name }: Reference): boolean {
  if (index.find(kind, DEFAULT_NAMESPACE, name)?.unplaced || index.find(kind, '', name)) return true;
  if (!user.unplaced || namespace !== user.namespace) return false;
  return index
    .deriveFor(isGivenSomewhere, kind, () => groupBy<Resource, string>(index.ofKind(kind), (other) => other.name))
    .has(name);
}

/** Charts make a webhook's certificate in a Job, which is told the Secret's name. */
function isNamedByJob(index: ManifestIndex, { namespace, name }: ResourceId): boolean {
  const words = index.deriveFor(isNamedByJob, namespace, () => {
    const specs = index
      .inNamespace('Job', namespace)
      .flatMap(({ pods }) => (pods?.spec.serviceAccountName ? [pods.spec] : []));
    const texts = specs
      .flatMap((spec) => containersOf(spec))
      .flatMap(({ container: { command, args } }) => [...listOf(command), ...listOf(args)]);
    return new Set(texts.flatMap((text) => text.split(/[^\w.-]+/)));
  });
  return words.has(name);
}

/** Operators name what they make after their resource. */
function isNamedAfterOperated(index: ManifestIndex, { namespace, name }: ResourceId): boolean {
  const names = index.derive(isNamedAfterOperated, () => {
    const operated = index.known.filter(({ kind }) => isUnknownKind(kind));
    return new Set(operated.map((resource) => `${resource.namespace}/${resource.name}`));
  });
  if (names.size === 0) return false;
  return [...name.slice(0, 253).matchAll(/-|$/g)].some((cut) => names.has(`${namespace}/${name.slice(0, cut.index)}`));
}

function mayBeMade(index: ManifestIndex, reference: Reference): boolean {
  if (makerOf(index, reference)) return true;
  if (reference.kind === 'Secret' && isNamedByJob(index, reference)) return true;
  return ['Secret', 'ConfigMap', 'Service'].includes(reference.kind) && isNamedAfterOperated(index, reference);
}

/** Users and groups are named too, and are no objects. */
function isObjectKind(index: ManifestIndex, kind: Kind): boolean {
  const builtIn = index.derive(isObjectKind, () => new Set([...builtInKinds().values()].map((known) => known.kind)));
  return isCustomKind(kind) || builtIn.has(kind);
}

/** Whether the given objects would hold this one, were it there. */
function isExpectedHere(index: ManifestIndex, user: Resource, reference: Reference): boolean {
  const { kind, namespace, use } = reference;
  const isListed = index.deriveFor(isExpectedHere, kind, () => index.ofKind(kind).some(({ existing }) => existing));
  if (OF_THE_PLATFORM.test(kind)) return isListed || nameMeant(index, reference) !== undefined;
  if (namespace === '' || namespace === user.namespace || use === 'route' || use === 'call') return true;
  // Such as another team's account in a binding.
  const namespaces = index.derive(
    OF_THE_PLATFORM,
    () => new Set(index.workloads.map((workload) => workload.namespace)),
  );
  return namespaces.has(namespace);
}

/** Whether an object that another one names should be here, and is not. */
export function isMissing(index: ManifestIndex, user: Resource, reference: Reference): boolean {
  if (index.get(reference) || isProvided(reference) || !isObjectKind(index, reference.kind)) return false;
  if (isGivenSomewhere(index, user, reference) || mayBeMade(index, reference)) return false;
  return isExpectedHere(index, user, reference);
}
