/** Releases are handled as their minor number: 27 is Kubernetes 1.27. */
export const OLDEST_MINOR = 27;
export const NEWEST_MINOR = 37;

/** Reads `1.30`, `v1.30` or `1.30.4`. */
export function parseKubernetesVersion(version: string): number {
  const minor = Number(typeof version === 'string' ? /^v?1\.(\d+)(\.\d+([-+].*)?)?$/.exec(version)?.[1] : NaN);
  if (!(minor >= OLDEST_MINOR && minor <= NEWEST_MINOR)) {
    throw new Error(
      `Kubernetes version ${JSON.stringify(version)} is not supported. ` +
        `Give a string from "1.${OLDEST_MINOR}" to "1.${NEWEST_MINOR}"; for a newer cluster, give the last.`,
    );
  }
  return minor;
}
