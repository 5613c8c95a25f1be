import { k8s } from 'cdk8s-plus-27';
import { Manifest } from '../json/manifest';
import { FieldPath, valueAt } from '../json/paths';
import { isRecord, recordOf } from '../json/values';
import { isCustom, Resource } from '../kubernetes/resource';
import { Call, SecretValue } from './expression';
import { patchToSet } from './patches';
import { secrecyOf, SecretVariables } from './secrets';
import { isWellFormed, leastOf, Statement } from './subject';
import { typed } from './typed';

/** cdk8s drops a key named `__proto__` and fails on `constructor`, except in a patch. Such maps move into one. */
function movedToPatches(value: unknown, path: FieldPath, patches: Call[]): unknown {
  if (Array.isArray(value)) return value.map((item, i) => movedToPatches(item, [...path, i], patches));
  if (!isRecord(value) || value instanceof SecretValue) return value;
  if (path.length > 0 && (Object.hasOwn(value, '__proto__') || Object.hasOwn(value, 'constructor'))) {
    patches.push(patchToSet(path, value));
    return {};
  }
  return Object.fromEntries(
    Object.entries(value).map(([key, member]) => [key, movedToPatches(member, [...path, key], patches)]),
  );
}

/** Where a map holds a null, which cdk8s drops. */
function nullsIn(value: unknown, path: FieldPath): FieldPath[] {
  if (Array.isArray(value)) return value.flatMap((item, i) => nullsIn(item, [...path, i]));
  return Object.entries(recordOf(value)).flatMap(([key, member]) =>
    member === null ? [[...path, key]] : nullsIn(member, [...path, key]),
  );
}

/** A custom resource may keep a null and give it a meaning, as Helm's values do. Go writes one for an unset time. */
function patchesForNulls(resource: Resource): Call[] {
  if (!isCustom(resource)) return [];
  return nullsIn(resource.entry.object, [])
    .filter((path) => path.length > 1 && path[0] !== 'metadata' && path.at(-1) !== 'creationTimestamp')
    .map((path) => patchToSet(path, null));
}

function typedClass({ apiVersion, kind }: Manifest): string | undefined {
  const name = [`Kube${kind}`, `Kube${kind}V2`].find(
    (candidate) => valueAt(k8s, [candidate, 'GVK', 'apiVersion']) === apiVersion,
  );
  return name && `k8s.${name}`;
}

/** Metadata that its type cannot hold is put right by a patch. The chart supplies the namespace. */
function metadataOf(resource: Resource, written: Manifest): object {
  if (resource.problems.some(({ path }) => path[0] === 'metadata')) return { name: resource.name || undefined };
  const { name, namespace, ...rest } = recordOf(written.metadata);
  const keepsNamespace = namespace !== undefined && resource.namespace === '';
  return { ...(name !== undefined && { name }), ...(keepsNamespace && { namespace }), ...rest };
}

/** The ways to write an object by itself, the best first: with its cdk8s type, or as an `ApiObject`. */
export function plainStatements(resource: Resource, id: string, variables: SecretVariables): Statement[] {
  const disguised = secrecyOf(resource) === 'none' ? undefined : variables.hide(resource);
  const written = disguised ?? leastOf(resource);
  const patches: Call[] = [];
  const whole = { ...written, metadata: metadataOf(resource, written) };
  const { apiVersion, kind, metadata, ...rest } = recordOf(movedToPatches(whole, [], patches));
  const fields = { metadata, ...rest };
  const statement = (className: string, props: object): Statement => ({
    className,
    id,
    props,
    targets: [{ accessor: '', resource, disguised, patches: [...patches, ...patchesForNulls(resource)] }],
  });

  const mayBeTyped = isWellFormed(resource) && patches.length === 0 && resource.name !== '';
  const className = mayBeTyped && kind !== 'CustomResourceDefinition' && typedClass(written);
  const props = className && typed(fields, resource.schema!.type);
  return [
    ...(className && props ? [statement(className, props)] : []),
    statement('ApiObject', { apiVersion, kind, ...fields }),
  ];
}
