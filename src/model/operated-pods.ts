import { FieldPath, valueAt } from '../json/paths';
import { isRecord, recordOf } from '../json/values';
import { Decoder } from '../kubernetes/decode';
import { PodTemplate, podTemplate } from '../kubernetes/pods';
import { Resource } from '../kubernetes/resource';
import type { PodTemplateSpec } from '../kubernetes/types';
import { isUnknownKind, knownKind, subjectOf } from './known-kinds';
import type { PodSource } from './manifest-index';

const USUAL_PLACE = ['spec', 'template'];

/** A custom resource as the source of its controller's pods, if it has any. */
export function withOperatedPods(resource: Resource): PodSource | undefined {
  const known = knownKind(resource.kind);
  const path = isUnknownKind(resource.kind) ? USUAL_PLACE : known?.template;
  const template = path && templateAt(resource, path);
  const labels = known?.podLabels?.(subjectOf(resource));
  const pods = template ?? (labels && podTemplate([], labels, {}));
  if (!pods) return undefined;
  const object = { ...resource.object, spec: recordOf(resource.object.spec) };
  return { ...resource, object, pods, operated: true, partlyKnown: !template || !known };
}

function templateAt({ object, minor }: Resource, path: FieldPath): PodTemplate | undefined {
  const written: unknown = valueAt(object, path);
  if (!isRecord(written)) return undefined;
  const { metadata, spec } = new Decoder(minor).struct(written, 'PodTemplateSpec') as PodTemplateSpec;
  return spec?.containers && podTemplate(path, metadata.labels, spec);
}
