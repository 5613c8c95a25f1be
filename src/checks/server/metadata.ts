import { ownValue, same } from '../../json/values';
import { isCustomKind, Resource } from '../../kubernetes/resource';
import type { ObjectMeta, OwnerReference } from '../../kubernetes/types';
import {
  allOf,
  anyCaseKey,
  dnsLabel,
  dnsName,
  labelKey,
  labels,
  labelValue,
  matching,
  must,
  oneOf,
  pathSegment,
  serviceName,
} from './constraints';
import { Place } from './place';
import { Constraint, fieldsIn, forbid, need, required, ValueRule } from './shape';

const shortName = (max: number, reason: string): Constraint =>
  allOf(dnsName, matching(/^/, max, `at most ${max} characters, ${reason}`));

/** The built-in kinds whose names are not simply DNS names. */
const NAMES: Record<string, Constraint> = {
  Namespace: dnsLabel,
  StatefulSet: dnsLabel,
  Service: serviceName,
  CronJob: shortName(52, "to leave room for its Jobs' names"),
};
/** Of these kinds' names, only what a URL needs is demanded. */
const FREELY_NAMED = new Set(
  (
    'APIService CertificateSigningRequest ClusterRole ClusterRoleBinding ClusterTrustBundle Event IPAddress LeaseCandidate ' +
    'PodDisruptionBudget Role RoleBinding'
  ).split(' '),
);
/** The API groups that take a finalizer with no domain, as custom resources do. */
const LAX_GROUPS = /^(policy|(admissionregistration|apiextensions|apiregistration|coordination|node)\.k8s\.io)\//;

export const MAX_ANNOTATION_BYTES = 256 * 1024;

/** The size of a map's keys and values. */
export function bytesIn(map: Record<string, string>): number {
  return Object.entries(map).reduce((sum, [key, value]) => sum + Buffer.byteLength(key) + Buffer.byteLength(value), 0);
}

export function checkLabelsAndAnnotations(meta: ObjectMeta, at: Place, base: string[] = []): void {
  const path = [...base, 'labels'];
  at.demandKeys(path, meta.labels, labelKey);
  at.demandValues(path, meta.labels, labelValue);
  if (!meta.annotations) return;
  at.demandKeys([...base, 'annotations'], meta.annotations, anyCaseKey);
  if (bytesIn(meta.annotations) > MAX_ANNOTATION_BYTES) {
    at.report([...base, 'annotations'], 'the annotations hold more than 256 KiB', 'Move large values to a ConfigMap');
  }
}

const finalizer = allOf(
  labelKey,
  must('kubernetes, orphan, foregroundDeletion, or a name with a "dns.name/" before it', (name) =>
    /\/|^(kubernetes|orphan|foregroundDeletion)$/.test(name),
  ),
);

function checkFinalizers({ finalizers }: ObjectMeta, allowed: Constraint, at: Place): void {
  at.demandEach(['finalizers'], finalizers, allowed);
  if (finalizers?.includes('orphan') && finalizers.includes('foregroundDeletion'))
    at.report(['finalizers'], 'orphan and foregroundDeletion exclude each other', 'Keep one of them');
}

const ownerVersion = matching(/^([^/]*\/)?[^/]+$/, Infinity, 'a version such as v1 or apps/v1');

function checkOwners(owners: readonly OwnerReference[], at: Place): void {
  owners.forEach((owner, i) => {
    for (const field of ['apiVersion', 'kind', 'name', 'uid'] as const)
      at.require(['ownerReferences', i, field], owner[field]);
    at.demand(['ownerReferences', i, 'apiVersion'], owner.apiVersion, ownerVersion);
  });
  // The server drops an exact repeat before it looks.
  const [controller, ...others] = owners.filter((owner) => owner.controller);
  if (others.some((other) => !same(other, controller))) {
    at.report(['ownerReferences'], 'two owners are both the controller', 'Set controller: true on only one');
  }
}

function asPrefix(rule: Constraint, { name }: ObjectMeta): Constraint {
  return (prefix, minor) =>
    rule(name || prefix.length > 253 ? prefix.replace(/-$/, 'x') : `${prefix.slice(0, 58)}xxxxx`, minor);
}

/** The metadata of any object, built-in or not. */
export function checkMetadata({ object, kind, namespace, schema }: Resource, at: Place): void {
  const meta = object.metadata;
  const isFree = FREELY_NAMED.has(kind) || (!schema && !isCustomKind(kind));
  const rule = ownValue(NAMES, kind) ?? (isFree ? pathSegment : dnsName);
  // The server makes up a name for a LimitRange, but kubectl cannot apply one without.
  const level = kind === 'LimitRange' ? 'broken' : 'rejected';
  if (meta.name === undefined && meta.generateName === undefined)
    at.report(['name'], 'the object has no name', 'Add metadata.name', level);
  at.demand(['name'], meta.name, rule);
  if (meta.generateName !== undefined) at.demand(['generateName'], meta.generateName, asPrefix(rule, meta));
  if (namespace) at.demand(['namespace'], meta.namespace, dnsLabel);
  checkLabelsAndAnnotations(meta, at);
  if (meta.finalizers) checkFinalizers(meta, !schema || LAX_GROUPS.test(object.apiVersion) ? labelKey : finalizer, at);
  if (meta.ownerReferences) checkOwners(meta.ownerReferences, at);
}

/** The metadata of a template for claims, which may have nothing but labels and annotations. */
export function checkTemplateMetadata(meta: ObjectMeta, at: Place): void {
  const others = fieldsIn(meta).filter((field) => field !== 'labels' && field !== 'annotations');
  checkLabelsAndAnnotations(meta, at, ['metadata']);
  forbid(meta, others, 'in a template for claims', at, ['metadata']);
}

/** The operators that take a list of values, and those that take none. */
export function checkOperatorValues(requirement: { operator?: string; values?: string[] }, at: Place): void {
  const { operator } = requirement;
  if (operator === 'In' || operator === 'NotIn') need(requirement, 'values', `with operator ${operator}`, at);
  if (operator === 'Exists' || operator === 'DoesNotExist')
    forbid(requirement, ['values'], `with operator ${operator}`, at);
}

export const metadata: ValueRule = {
  id: 'invalid-metadata',
  level: 'rejected',
  summary: 'A name, namespace, label, annotation or label selector is not allowed.',
  shapes: {
    LabelSelector: { fields: { matchLabels: labels } },
    LabelSelectorRequirement: {
      fields: {
        key: [required, labelKey],
        operator: [required, oneOf('In', 'NotIn', 'Exists', 'DoesNotExist')],
        values: { each: labelValue },
      },
      check: checkOperatorValues,
    },
    NamespaceSpec: { fields: { finalizers: { each: finalizer } } },
  },
};
