import { posix } from 'node:path';
import { FieldPath } from '../../json/paths';
import { listOf } from '../../json/values';
import { ContainerAt } from '../../kubernetes/pods';
import { isKind } from '../../kubernetes/resource';
import type { Container, Volume } from '../../kubernetes/types';
import { PodSource } from '../../model/manifest-index';
import { Change, change } from '../change';

/** What a container sees at one path. */
interface Mount {
  readonly at: string;
  /** In words, and alike for the same storage. Absent where it does not outlast the pod. */
  readonly storage?: string;
  /** The folder of that storage. */
  readonly folder: string;
  readonly isWritten: boolean;
  /** From the container. */
  readonly path: FieldPath;
}

const tidy = (path = ''): string => posix.resolve('/', path);

function storageOf({ persistentVolumeClaim: claim, nfs }: Volume): string | undefined {
  if (claim) return `claim ${claim.claimName}`;
  return nfs && `NFS share ${nfs.server}:${tidy(nfs.path)}`;
}

function storagesOf(workload: PodSource): Map<string | undefined, string | undefined> {
  const storages = new Map(listOf(workload.pods.spec.volumes).map((volume) => [volume.name, storageOf(volume)]));
  if (!isKind(workload, 'StatefulSet')) return storages;
  const { volumeClaimTemplates, replicas, ordinals } = workload.object.spec;
  const pod = replicas === 1 ? (ordinals?.start ?? 0) : 'N';
  for (const { metadata } of listOf(volumeClaimTemplates))
    storages.set(metadata.name, `claim ${metadata.name}-${workload.name}-${pod}`);
  return storages;
}

interface Mounter extends ContainerAt {
  readonly mounts: readonly Mount[];
}

function mountersOf(workload: PodSource): Mounter[] {
  const storages = storagesOf(workload);
  const mountsOf = ({ volumeMounts, volumeDevices }: Container): Mount[] => [
    ...listOf(volumeMounts).map(({ name, mountPath, subPath, subPathExpr, readOnly }, i) => ({
      at: tidy(mountPath),
      storage: storages.get(name),
      folder: tidy(subPath ?? subPathExpr),
      isWritten: !readOnly,
      path: ['volumeMounts', i],
    })),
    ...listOf(volumeDevices).map(({ name, devicePath }, i) => ({
      at: tidy(devicePath),
      storage: storages.get(name),
      folder: '/',
      isWritten: true,
      path: ['volumeDevices', i],
    })),
  ];
  const running = workload.pods.containers.filter(({ keepsRunning }) => keepsRunning);
  return running.map((found) => ({ ...found, mounts: mountsOf(found.container) }));
}

/** A StatefulSet's claims are the same ones whatever its count. */
function isSameStorage(a: string | undefined, b: string | undefined): boolean {
  const forAnyPod = (storage = ''): string => storage.replace(/-(\d+|N)$/, '-N');
  return a === b || ([a, b].some((storage) => storage?.endsWith('-N')) && forAnyPod(a) === forAnyPod(b));
}

const isWithin = (path: string, folder: string): boolean =>
  path === folder || path.startsWith(folder.replace(/\/?$/, '/'));

/** The innermost mount that holds a path. */
function mountAt({ mounts }: Mounter, path: string): Mount | undefined {
  return mounts.filter(({ at }) => isWithin(path, at)).sort((a, b) => b.at.length - a.at.length)[0];
}

function stillSees(mounter: Mounter, old: Mount): boolean {
  const mount = mountAt(mounter, old.at);
  return (
    mount !== undefined &&
    isSameStorage(mount.storage, old.storage) &&
    posix.join(mount.folder, posix.relative(mount.at, old.at)) === old.folder
  );
}

function mentions({ env, command, args, workingDir }: Container, path: string): boolean {
  const texts = [...listOf(env).map(({ value }) => value), ...listOf(command), ...listOf(args), workingDir];
  return texts.some((text) =>
    text?.split(/[\s=:,"']+/).some((word) => word.startsWith('/') && isWithin(tidy(word), path)),
  );
}

/** Whether the mount moves, and the container is told so. */
function followsMove(old: Mount, was: Container, { container, mounts }: Mounter): boolean {
  const moved = mounts.find(({ storage, folder }) => isSameStorage(storage, old.storage) && folder === old.folder);
  return (
    moved !== undefined && mentions(container, moved.at) && !mentions(was, moved.at) && !mentions(container, old.at)
  );
}

function explain(old: Mount, heir: Mounter): { message: string; fix: string; mount?: Mount } {
  const there = mountAt(heir, old.at);
  const elsewhere = heir.mounts.find(({ storage }) => isSameStorage(storage, old.storage));
  const lead = `the pods no longer find their data at ${old.at}`;
  if (there && isSameStorage(there.storage, old.storage) && there.folder !== old.folder) {
    const message = `${lead}: it is in folder ${old.folder} of ${old.storage}, and they now mount folder ${there.folder} at ${there.at}`;
    return { message, fix: 'Keep the subPath, or first move the data within the volume', mount: there };
  }
  if (elsewhere) {
    const message = `${lead}: ${old.storage} moves to ${elsewhere.at}`;
    return { message, fix: 'Keep the mountPath, or give the program the new path in the same apply', mount: elsewhere };
  }
  const instead = there?.storage
    ? `${there.storage} takes the place of ${old.storage}`
    : `${old.storage} is no longer mounted`;
  return { message: `${lead}: ${instead}`, fix: 'Keep the mount, or copy the data first', mount: there };
}

/** Data that the pods of `before` wrote, and those of `after` do not find where it was. */
export function lostMounts(before: PodSource, after: PodSource): Change[] {
  const [olds, news] = [mountersOf(before), mountersOf(after)];
  if (news.length === 0) return [];
  const lost = new Map<string, Change>();
  olds.forEach(({ container, mounts }, i) => {
    const namesake = news.find((mounter) => mounter.container.name === container.name);
    for (const old of mounts.filter(({ storage, isWritten }) => storage && isWritten)) {
      const heirs = namesake ? [namesake] : news;
      if (heirs.some((heir) => stillSees(heir, old) || followsMove(old, container, heir))) continue;
      // A sidecar may give up what the main container keeps.
      const mountsIt = ({ mounts: all }: Mounter): boolean =>
        all.some(({ storage }) => isSameStorage(storage, old.storage));
      if (i > 0 && !(namesake && mountsIt(namesake)) && news.some(mountsIt)) continue;
      const { message, fix, mount } = explain(old, heirs[0]);
      const path = [...after.pods.path, 'spec', ...heirs[0].path, ...(mount?.path ?? [])];
      if (!lost.has(message)) lost.set(message, change('data-loss', after, path, message, fix));
    }
  });
  return [...lost.values()];
}
