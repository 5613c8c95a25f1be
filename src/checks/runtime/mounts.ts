import { posix } from 'node:path';
import { cached } from '../../json/collections';
import type { Volume, VolumeMount } from '../../kubernetes/types';
import { ManifestIndex, PodSource } from '../../model/manifest-index';
import { keysOf } from '../../model/references';
import { podRule, quote, Rule } from '../rule';
import { claimTemplatesOf, hasProps, userOf, volumesOf, volumesThatRootMounts } from './pod-parts';

function usedVolumes({ pods }: PodSource): Set<string | undefined> {
  const used = new Set<string | undefined>();
  for (const { container } of pods.containers) {
    container.volumeMounts?.forEach(({ name }) => used.add(name));
    container.volumeDevices?.forEach(({ name }) => used.add(name));
    container.env?.forEach(({ valueFrom }) => used.add(valueFrom?.fileKeyRef?.volumeName));
  }
  return used;
}

const unmountedClaim: Rule = {
  id: 'unmounted-claim',
  level: 'risky',
  summary: 'A pod has a claim that none of its containers mounts, so its data goes elsewhere and is lost with the pod.',
  needsPods: true,
  check(resource, report) {
    const workload = resource as PodSource;
    const claims = claimTemplatesOf(workload).map(({ metadata: { name } }, i) => ({
      name,
      path: ['spec', 'volumeClaimTemplates', i],
      prop: 'Give the storage a mountPath, or name it in mounts',
    }));
    workload.pods.spec.volumes?.forEach(({ name, persistentVolumeClaim }, i) => {
      // A claim template takes the place of a volume of its name.
      if (persistentVolumeClaim && !claims.some((claim) => claim.name === name))
        claims.push({ name, path: [...workload.pods.path, 'spec', 'volumes', i], prop: 'Name it in mounts' });
    });
    if (claims.length === 0) return;
    const used = usedVolumes(workload);
    for (const { name, path, prop } of claims) {
      if (name === undefined || used.has(name)) continue;
      report(
        path,
        `no container mounts the claim ${quote(name)}, so nothing that the pod writes is kept in it`,
        hasProps(workload) ? prop : 'Add it to volumeMounts, or remove it',
      );
    }
  },
};

const unmountedVolume = podRule(
  {
    id: 'unmounted-volume',
    level: 'risky',
    summary: "One of this library's workloads has a volume that none of its containers mounts.",
  },
  (workload, report) => {
    const { volumes } = workload.pods.spec;
    // Charts keep spare volumes for options that are off, and for sidecars that a webhook adds.
    if (!volumes || !hasProps(workload)) return;
    const used = usedVolumes(workload);
    volumes.forEach(({ name, persistentVolumeClaim }, i) => {
      if (!persistentVolumeClaim && !used.has(name))
        report(['volumes', i], `no container mounts the volume ${quote(name)}`, 'Name it in mounts, or remove it');
    });
  },
);

/** Words for a volume whose files the kubelet writes. It makes every mount point inside such a volume as a folder. */
function writtenByKubelet({ secret, configMap, downwardAPI, projected }: Volume = {}): string | undefined {
  if (secret) return 'a Secret';
  if (configMap) return 'a ConfigMap';
  return downwardAPI || projected ? 'a projected volume' : undefined;
}

/** Whether the mount is certain to be of a single file. */
function isFile({ subPath }: VolumeMount, volume: Volume = {}): boolean {
  if (volume.hostPath) return subPath === undefined && /^(File|FileOrCreate|Socket)$/.test(volume.hostPath.type ?? '');
  const sources = volume.projected?.sources ?? [volume];
  return (
    subPath !== undefined &&
    sources.some(({ secret, configMap, downwardAPI }) => {
      const source = secret ?? configMap;
      if (source?.optional) return false;
      const items = (source ?? downwardAPI)?.items;
      return items
        ? items.some(({ path }) => path === subPath)
        : source !== undefined && /^(?!\.\.|\.$)[^/]+$/.test(subPath);
    })
  );
}

const folderOf = ({ mountPath = '' }: VolumeMount): string => posix.resolve('/', mountPath);

function enclosingMount(mount: VolumeMount, byFolder: ReadonlyMap<string, VolumeMount>): VolumeMount | undefined {
  for (let folder = folderOf(mount); folder !== '/';) {
    folder = posix.dirname(folder);
    const enclosing = byFolder.get(folder);
    if (enclosing) return enclosing;
  }
  return undefined;
}

const fileInsideVolume = podRule(
  {
    id: 'file-inside-volume',
    level: 'broken',
    summary: "A single file is mounted inside a Secret's or a ConfigMap's folder, so the container cannot start.",
  },
  (workload, report) => {
    if (!workload.pods.spec.volumes?.some(writtenByKubelet)) return;
    const volumes = volumesOf(workload);
    for (const { container, path } of workload.pods.containers) {
      const { volumeMounts: mounts = [] } = container;
      if (mounts.length < 2) continue;
      const byFolder = new Map(mounts.map((mount) => [folderOf(mount), mount]));
      mounts.forEach((mount, i) => {
        const outer = enclosingMount(mount, byFolder);
        const what = outer && !outer.subPath && !outer.subPathExpr && writtenByKubelet(volumes.get(outer.name));
        if (!what || !isFile(mount, volumes.get(mount.name))) return;
        report(
          [...path, 'volumeMounts', i, 'mountPath'],
          `the file ${quote(mount.mountPath)} lies in the folder of ${what}, where a node can mount only folders`,
          `Move it out of ${quote(outer.mountPath)}, or mount both through one projected volume`,
        );
      });
    }
  },
);

/** The names at the top of a ConfigMap's or a Secret's volume, or none if they are not known. */
function pathsIn({ configMap, secret }: Volume, namespace: string, index: ManifestIndex): Set<string> {
  const items = (configMap ?? secret)?.items;
  if (items) return new Set(items.map(({ path = '' }) => posix.normalize(path).split('/')[0]));
  const source = secret
    ? index.find('Secret', namespace, secret.secretName ?? '')
    : configMap && index.find('ConfigMap', namespace, configMap.name ?? '');
  return source ? index.deriveFor(pathsIn, source, () => new Set(keysOf(source))) : new Set();
}

const unknownSubPath = podRule(
  {
    id: 'unknown-sub-path',
    level: 'risky',
    summary: 'A `subPath` is no file of its ConfigMap or Secret, so an empty folder is mounted in its place.',
  },
  (workload, report, index) => {
    const { spec } = workload.pods;
    if (!spec.volumes?.some(({ configMap, secret }) => configMap ?? secret)) return;
    const volumes = volumesOf(workload);
    const known = new Map<Volume, Set<string>>();
    for (const { container, path } of workload.pods.containers) {
      container.volumeMounts?.forEach(({ name, subPath }, i) => {
        const volume = volumes.get(name);
        // A name that starts with two dots is one of the kubelet's own, such as "..data".
        const first = posix.normalize(subPath ?? '.').split('/')[0];
        if (!volume || first === '.' || first.startsWith('..')) return;
        const paths = cached(known, volume, () => pathsIn(volume, workload.namespace, index));
        if (paths.size === 0 || paths.has(first)) return;
        report(
          [...path, 'volumeMounts', i, 'subPath'],
          `the volume ${quote(name)} has no file ${quote(subPath)}, so the container gets an empty folder`,
          paths.size === 1 ? `Write ${quote([...paths][0])}, or add that key` : 'Name one of its keys, or add that key',
        );
      });
    }
  },
);

const relativeMountPath = podRule(
  {
    id: 'relative-mount-path',
    level: 'risky',
    summary: 'A mount path is relative, and a node takes it from the root and not from the working directory.',
  },
  ({ pods }, report) => {
    for (const { container, path } of pods.containers) {
      container.volumeMounts?.forEach(({ mountPath }, i) => {
        if (mountPath === undefined || /^([/\\]|[A-Za-z]:)/.test(mountPath)) return;
        report(
          [...path, 'volumeMounts', i, 'mountPath'],
          `${quote(mountPath)} is mounted at ${quote(posix.resolve('/', mountPath))}, whatever the working directory`,
          `Write the whole path, such as ${quote(posix.resolve('/', container.workingDir ?? '', mountPath))}`,
        );
      });
    }
  },
);

/** Whether the volume is a disk that starts as root's, unless `fsGroup` hands it over. A shared one has modes of its own. */
function isOwnDisk(
  { persistentVolumeClaim: source, ephemeral }: Volume,
  namespace: string,
  index: ManifestIndex,
): boolean {
  if (!source) return ephemeral !== undefined;
  if (source.claimName === undefined) return true;
  const claim = index.find('PersistentVolumeClaim', namespace, source.claimName)?.object.spec;
  const isNew = claim !== undefined && !claim.volumeName && !claim.dataSource && !claim.dataSourceRef;
  return !source.readOnly && isNew && (claim.accessModes ?? []).every((mode) => mode.startsWith('ReadWriteOnce'));
}

const unwritableVolume = podRule(
  {
    id: 'unwritable-volume',
    level: 'risky',
    summary: 'A container that is not root mounts a volume for writing that starts as writable by root alone.',
  },
  (workload, report, index) => {
    const { spec } = workload.pods;
    const lacksGroup = spec.securityContext?.fsGroup === undefined;
    const makesHostPath = spec.volumes?.some(({ hostPath }) => hostPath?.type?.endsWith('OrCreate'));
    if (!lacksGroup && !makesHostPath) return;
    const volumes = volumesOf(workload);
    // A volume is passed over if root prepares it, and once it has been reported.
    const settled = volumesThatRootMounts(spec);
    for (const { container, path } of workload.pods.containers) {
      const user = userOf(container, spec);
      if (!user) continue;
      container.volumeMounts?.forEach(({ name, readOnly }, i) => {
        const volume = volumes.get(name);
        if (!volume || readOnly || settled.has(name)) return;
        const place = [...path, 'volumeMounts', i];
        if (volume.hostPath?.type?.endsWith('OrCreate')) {
          report(
            place,
            `user ${user} cannot write to ${quote(volume.hostPath.path)}: the node makes it for root, and fsGroup does not apply`,
            'Give it to the user in an init container that runs as root, or mount it read-only',
          );
          settled.add(name);
        } else if (lacksGroup && isOwnDisk(volume, workload.namespace, index)) {
          report(
            place,
            `user ${user} cannot write to the claim ${quote(name)} on most storage, because the pod has no fsGroup`,
            hasProps(workload)
              ? `Give the workload's own security the option fsGroup: ${user}`
              : `Set securityContext.fsGroup: ${user} on the pod`,
          );
          settled.add(name);
        }
      });
    }
  },
);

export const MOUNT_RULES = [
  fileInsideVolume,
  unmountedClaim,
  unmountedVolume,
  unknownSubPath,
  relativeMountPath,
  unwritableVolume,
];
