import { cached } from '../../json/collections';
import { groupOf } from '../../json/manifest';
import { nearest } from '../../json/spelling';
import { builtInGroups, Resource } from '../../kubernetes/resource';
import { builtInKinds, existsIn, KindSchema } from '../../kubernetes/schema';
import { quote, Rule } from '../rule';

/** Alpha APIs, and beta APIs but for flow control, stay off until an administrator turns them on. */
const isOnByDefault = ({ apiVersion, isStable }: KindSchema): boolean =>
  isStable || apiVersion.startsWith('flowcontrol.');

const GONE: Record<string, string> = {
  PodSecurityPolicy: 'Remove it, and label the namespace with pod-security.kubernetes.io/enforce instead',
};

function advice({ object: { apiVersion, kind }, minor }: Resource): string {
  const stable = [...builtInKinds().values()].filter(isOnByDefault);
  const meant = nearest(kind, new Set(stable.map((candidate) => candidate.kind)));
  const versions = stable.filter((candidate) => candidate.kind === meant);
  const current = versions.filter((candidate) => existsIn(candidate, minor));
  const served = current.findLast((candidate) => groupOf(candidate) === groupOf({ apiVersion })) ?? current.at(-1);
  if (Object.hasOwn(GONE, kind)) return GONE[kind];
  if (served)
    return `Write ${[served.apiVersion !== apiVersion && `apiVersion: ${served.apiVersion}`, meant !== kind && `kind: ${meant}`].filter(Boolean).join(' and ')}`;
  const later = versions.find((candidate) => candidate.since > minor);
  return later
    ? `Target Kubernetes 1.${later.since} or later, which serves ${later.apiVersion} ${later.kind}`
    : 'Check the apiVersion and the kind';
}

/** Only a group with a dot can belong to a custom resource, and one a slip away from a built-in group hardly does. */
function isCustom({ apiVersion, kind }: Resource['object']): boolean {
  const group = groupOf({ apiVersion });
  if (builtInGroups().has(group) || !/^[a-z\d-]+(\.[a-z\d-]+)+\/[a-z]([a-z\d-]{0,61}[a-z\d])?$/.test(apiVersion))
    return false;
  const homes = [...builtInKinds().values()].filter((candidate) => candidate.kind === kind).map(groupOf);
  const mimicsBuiltIn = homes.length > 0 && (!/\/v\d/.test(apiVersion) || nearest(group, homes, 1) !== undefined);
  return /^[A-Za-z][A-Za-z\d-]{0,62}$/.test(kind) && !mimicsBuiltIn;
}

const verdicts = new Map<string, boolean>();

export const apiNotServed: Rule = {
  id: 'api-not-served',
  level: 'rejected',
  summary: 'The target release does not serve this `apiVersion` and `kind`.',
  check(resource, report) {
    const { object, schema, minor } = resource;
    if (schema && isOnByDefault(schema)) return;
    for (const field of ['apiVersion', 'kind'] as const) {
      if (object[field]) continue;
      const fix = field === 'kind' || !object.kind ? 'Add it, as text' : advice(resource);
      return report([field], `the object has no ${field}`, fix);
    }
    const type = `${object.apiVersion} ${object.kind}`;
    if (cached(verdicts, type, () => isCustom(object))) return;
    const problem = `Kubernetes 1.${minor} does not serve ${quote(type)}${schema ? ' unless that API is turned on' : ''}`;
    report(['apiVersion'], problem, advice(resource));
  },
};
