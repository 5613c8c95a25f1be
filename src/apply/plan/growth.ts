import { groupBy } from '../../json/collections';
import { Manifest } from '../../json/manifest';
import { valueAt } from '../../json/paths';
import { copy, listOf, recordOf } from '../../json/values';
import { amountOf } from '../../kubernetes/quantity';
import { isKind, Resource, ResourceOf } from '../../kubernetes/resource';
import type { PersistentVolumeClaim } from '../../kubernetes/types';
import { ManifestIndex } from '../../model/manifest-index';
import { Cluster } from '../cluster/cluster';

type Claim = ResourceOf<'PersistentVolumeClaim'>;

/** One claim template of a StatefulSet that asks for more than it did. */
export interface Growth {
  readonly template: string;
  readonly size: string;
  /** Those of its claims that are smaller, with those of pods that were scaled away. */
  readonly claims: readonly Claim[];
}

const sizeOf = ({ spec }: PersistentVolumeClaim): string | undefined => spec.resources.requests?.storage;

export const sizePatch = (storage: string): object => ({ spec: { resources: { requests: { storage } } } });

/** A StatefulSet's claims are called `<template>-<set>-<ordinal>`. */
function claimsOf(index: ManifestIndex, store: Resource, template: string): Claim[] {
  const byStem = index.derive(claimsOf, () =>
    groupBy(
      index.ofKind('PersistentVolumeClaim'),
      ({ namespace, name }) => `${namespace}/${name.replace(/-\d+$/, '-')}`,
    ),
  );
  return byStem.get(`${store.namespace}/${template}-${store.name}-`) ?? [];
}

export function growthOf(live: Resource, wanted: Resource, index: ManifestIndex): Growth[] {
  if (!isKind(live, 'StatefulSet') || !isKind(wanted, 'StatefulSet')) return [];
  return listOf(wanted.object.spec.volumeClaimTemplates).flatMap((next) => {
    const [template, size] = [next.metadata.name, sizeOf(next)];
    const old = live.object.spec.volumeClaimTemplates?.find(({ metadata }) => metadata.name === template);
    const isSmaller = (claim: PersistentVolumeClaim): boolean => amountOf(sizeOf(claim)) < amountOf(size);
    if (!template || !size || !old || !isSmaller(old)) return [];
    return [{ template, size, claims: claimsOf(index, live, template).filter(({ object }) => isSmaller(object)) }];
  });
}

/** A StatefulSet that is made anew forgets its old revision, so a pod that its partition holds would restart on the new. */
export function holdsPodsBack(live: Resource, wanted: Resource): boolean {
  if (!isKind(live, 'StatefulSet') || !isKind(wanted, 'StatefulSet')) return false;
  const { currentRevision, updateRevision } = live.object.status ?? {};
  return currentRevision !== updateRevision && (wanted.object.spec.updateStrategy.rollingUpdate?.partition ?? 0) > 0;
}

/** Why the claims cannot grow, if they cannot. */
export async function obstacleTo(
  growth: readonly Growth[],
  index: ManifestIndex,
  cluster: Cluster,
): Promise<string | undefined> {
  for (const { size, claims } of growth) {
    const unknown: Claim[] = [];
    for (const claim of claims) {
      const { spec, status } = claim.object;
      const storageClass = index.find('StorageClass', '', spec.storageClassName ?? '');
      if (status.phase !== 'Bound') return `claim ${claim.name} has no volume yet, and only a bound claim can grow`;
      if (!storageClass) unknown.push(claim);
      else if (!storageClass.object.allowVolumeExpansion)
        return `StorageClass ${storageClass.name} does not allow volume expansion`;
    }
    // With rights in one namespace the class cannot be read, but the server can be asked.
    const { errors } = await cluster.patch(unknown, sizePatch(size), '--dry-run=server');
    if (errors.length > 0) return cluster.explain(errors[0]).slice(0, -1);
  }
  return undefined;
}

/** The live StatefulSet with the larger sizes, and nothing else changed. */
export function grown(live: Manifest, growth: readonly Growth[]): Manifest {
  const result = copy(live);
  for (const template of listOf<unknown>(recordOf(result.spec).volumeClaimTemplates as unknown[])) {
    const size = growth.find((one) => one.template === valueAt(template, ['metadata', 'name']))?.size;
    if (size) recordOf(valueAt(template, ['spec', 'resources', 'requests'])).storage = size;
  }
  return result;
}
