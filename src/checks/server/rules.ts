import { copy } from '../../json/values';
import { withoutGated } from '../../kubernetes/feature-gates';
import { isKind, Resource } from '../../kubernetes/resource';
import type { StatefulSet } from '../../kubernetes/types';
import { admissionPolicies } from './admission-policies';
import { autoscalers } from './autoscalers';
import { certificates } from './certificates';
import { classes } from './classes';
import { config } from './config';
import { containers } from './containers';
import { controllers } from './controllers';
import { definitions } from './definitions';
import { devices } from './devices';
import { endpoints } from './endpoints';
import { flowControl } from './flow-control';
import { ingresses } from './ingresses';
import { jobs } from './jobs';
import { leases } from './leases';
import { checkMetadata, metadata } from './metadata';
import { networkPolicies } from './network-policies';
import { nodes } from './nodes';
import { AddFinding, Place } from './place';
import { pods } from './pods';
import { quotas } from './quotas';
import { rbac } from './rbac';
import { resources } from './resources';
import { scheduling } from './scheduling';
import { security } from './security';
import { services } from './services';
import { ValueRule } from './shape';
import { storage } from './storage';
import { volumes } from './volumes';
import { Walker } from './walker';
import { webhooks } from './webhooks';

/** The server's rules on values, one topic a file. */
export const VALUE_RULES: readonly ValueRule[] = [
  ...[metadata, controllers, jobs, pods, containers, resources, security, scheduling, volumes],
  ...[services, endpoints, ingresses, networkPolicies, autoscalers, config, storage, rbac, certificates],
  ...[quotas, classes, leases, nodes, devices, definitions, webhooks, admissionPolicies, flowControl],
];

/** Kinds that a cluster's own programs write. They hold types that have rules, under rules of their own. */
const UNCHECKED_KINDS = new Set(['VolumeAttachment', 'ResourceSlice']);

const walker = new Walker(VALUE_RULES);

/** A claim template takes the place of a volume of its name, which the server then never looks at. */
function withoutShadowedVolumes(statefulSet: StatefulSet): StatefulSet {
  const claims = new Set(statefulSet.spec.volumeClaimTemplates?.map(({ metadata }) => metadata.name));
  if (!statefulSet.spec.template.spec.volumes?.some(({ name }) => claims.has(name))) return statefulSet;
  const result = copy(statefulSet);
  const pod = result.spec.template.spec;
  pod.volumes = pod.volumes?.map((volume) => (claims.has(volume.name) ? { name: volume.name } : volume));
  return result;
}

/** What of an object the server validates. */
function validatedPart(resource: Resource): Record<string, unknown> {
  const object = isKind(resource, 'StatefulSet') ? withoutShadowedVolumes(resource.object) : resource.object;
  const gated = resource.problems.filter(({ kind }) => kind === 'gated').map(({ path }) => path);
  return gated.length > 0 ? withoutGated(object, gated) : object;
}

/** Holds an object to the server's rules on values. */
export function checkValues(resource: Resource, add: AddFinding): void {
  const { schema, kind } = resource;
  const at = new Place(resource, metadata, add);
  at.enter('metadata');
  checkMetadata(resource, at);
  at.leave();
  if (schema?.isStable && !UNCHECKED_KINDS.has(kind)) walker.walk(validatedPart(resource), schema.type, at);
}
