import { FieldPath } from '../../json/paths';
import { containersOf } from '../../kubernetes/pods';
import { isInt32 } from '../../kubernetes/scalars';
import type { PodTemplateSpec, SeccompProfile } from '../../kubernetes/types';
import { quote } from '../rule';
import { allOf, matching, must, relativePath } from './constraints';
import { Place } from './place';

const APP_ARMOR = 'container.apparmor.security.beta.kubernetes.io/';
const POD_SECCOMP = 'seccomp.security.alpha.kubernetes.io/pod';
const CONTAINER_SECCOMP = 'container.seccomp.security.alpha.kubernetes.io/';
const DELETION_COST = 'controller.kubernetes.io/pod-deletion-cost';
const MIRROR = 'kubernetes.io/config.mirror';

const seccomp = allOf(
  matching(
    /^((runtime|docker)\/default|unconfined|localhost\/.*)$/s,
    Infinity,
    'runtime/default, unconfined or localhost/<file>',
  ),
  (profile, minor) => relativePath(profile.replace(/^localhost\//, ''), minor),
);
const appArmor = matching(
  /^(runtime\/default|unconfined|localhost\/.*|)$/s,
  Infinity,
  'runtime/default, unconfined or localhost/<profile>',
);
const deletionCost = must(
  'a whole number of up to 32 bits',
  (text) => /^(0|-\d+|[1-9]\d*)$/.test(text) && isInt32(Number(text)),
);

const pathOf = (key: string): FieldPath => ['metadata', 'annotations', key];

/** A profile as an annotation writes it. */
function annotationFor({ type, localhostProfile }: SeccompProfile): string | undefined {
  if (type === 'Localhost') return `localhost/${localhostProfile ?? ''}`;
  if (type === 'RuntimeDefault') return 'runtime/default';
  return type === 'Unconfined' ? 'unconfined' : undefined;
}

/** Where a profile stands both in a field and in its old annotation, the two must agree. */
function checkAgreement({ metadata: { annotations = {} }, spec }: PodTemplateSpec, at: Place): void {
  const compare = (key: string, profile: SeccompProfile | undefined): void => {
    const meant = annotations[key] !== undefined && profile && annotationFor(profile);
    if (!meant) return;
    const agrees = must(
      `${meant}, as in the securityContext, or remove it`,
      (text) => text.replace(/^docker\//, 'runtime/') === meant,
    );
    at.demand(pathOf(key), annotations[key], agrees);
  };
  compare(POD_SECCOMP, spec.securityContext?.seccompProfile);
  for (const {
    container: { name, securityContext },
  } of containersOf(spec)) {
    compare(CONTAINER_SECCOMP + name, securityContext?.seccompProfile);
    // In a Pod, a container's annotation first becomes that container's field.
    const isCopied = at.kind === 'Pod' && annotations[APP_ARMOR + name] !== '';
    const inherited = isCopied ? undefined : spec.securityContext?.appArmorProfile;
    if (spec.os?.name !== 'windows') compare(APP_ARMOR + name, securityContext?.appArmorProfile ?? inherited);
  }
}

/** The annotations of a pod that the server reads. */
export function checkPodAnnotations(template: PodTemplateSpec, at: Place): void {
  const {
    metadata: { annotations },
    spec,
  } = template;
  if (!annotations) return;
  const names = new Set(containersOf(spec).map(({ container }) => container.name));
  for (const [key, value] of Object.entries(annotations)) {
    if (key === POD_SECCOMP || key.startsWith(CONTAINER_SECCOMP)) at.demand(pathOf(key), value, seccomp);
    if (key === DELETION_COST) at.demand(pathOf(key), value, deletionCost);
    if (key === MIRROR && !spec.nodeName)
      at.report(pathOf(key), 'only a pod with a nodeName can be a mirror', 'Remove it');
    if (!key.startsWith(APP_ARMOR)) continue;
    const name = key.slice(APP_ARMOR.length);
    at.demand(pathOf(key), value, appArmor);
    if (!names.has(name))
      at.report(pathOf(key), `the pod has no container ${quote(name)}`, 'Name one of its containers');
  }
  checkAgreement(template, at);
}
