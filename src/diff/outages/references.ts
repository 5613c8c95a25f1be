import { describeResource, isCustom, keyOf, Resource, ResourceId } from '../../kubernetes/resource';
import { isProvided, madeBy, makerOf } from '../../model/made-objects';
import { Use } from '../../model/reference-table/rows';
import { keysOf, referencesTo, Usage } from '../../model/references';
import { Change, change } from '../change';
import { Outcome } from '../server/outcome';
import { isRunning, Sides } from '../sides';

const NO_POD = 'no new pod can start';

/** What follows when the object of a use goes. The other uses do no harm. */
const CONSEQUENCES: Partial<Record<Use, string>> = {
  mount: NO_POD,
  env: NO_POD,
  account: 'no new pod can be made',
  driver: 'the volume cannot be mounted',
  pull: 'private images cannot be pulled',
  tls: 'its hosts lose their certificate',
  route: 'requests fail',
  role: 'its subjects lose their permissions',
  class: 'it stops working',
  parent: 'it stops working',
  config: 'it stops working',
};

function isHarmed({ user, reference }: Usage, sides: Sides): boolean {
  if (reference.optional || !CONSEQUENCES[reference.use] || sides.isFinished(user)) return false;
  const pods = sides.after.podsOf(user);
  if (pods && !isRunning(pods)) return false;
  // A claim that is bound needs its class no more.
  const isOfStorage = reference.kind === 'StorageClass' || reference.kind === 'VolumeAttributesClass';
  return !isOfStorage || sides.outcomeOf(user)?.fate === 'created';
}

/** Who needs an object after the apply. Pods that a hold keeps on their old template need what that names. */
function usagesOf(target: ResourceId, sides: Sides): (Usage & { isHeld?: boolean })[] {
  const held = referencesTo(sides.before, target).filter(({ user }) => sides.rolloutOf(user)?.keepsOldTemplate);
  const all = [...referencesTo(sides.after, target), ...held.map((usage) => ({ ...usage, isHeld: true }))];
  return all.filter((usage) => isHarmed(usage, sides));
}

/** A pod template keeps an account's name when NEW merely leaves it out. */
function isLeftOver({ user, reference }: Usage, sides: Sides): boolean {
  const outcome = sides.outcomeOf(user);
  if (reference.use !== 'account' || outcome?.fate !== 'updated') return false;
  return user.pods !== undefined && outcome.update.after.pods?.spec.serviceAccountName === undefined;
}

function outage(
  subject: Resource,
  what: string,
  usages: ReturnType<typeof usagesOf>,
  sides: Sides,
  fix?: string,
): Change[] {
  const [first] = usages;
  if (!first) return [];
  const others = new Set(usages.map(({ user }) => keyOf(user))).size - 1;
  const user = `${first.isHeld ? 'the held-back pods of ' : ''}${describeResource(first.user)}${others > 0 ? ` and ${others} more` : ''}`;
  const verb = first.isHeld || others > 0 ? 'use' : 'uses';
  const consequence = first.reference.use === 'class' && first.user.pods ? NO_POD : CONSEQUENCES[first.reference.use];
  const usual = isLeftOver(first, sides)
    ? 'A name that is left out stays in the template: set serviceAccountName to default'
    : 'Keep it until nothing uses it';
  return [change('outage', subject, [], `${what}, and ${user} still ${verb} it, so ${consequence}`, fix ?? usual)];
}

function isMissing(target: ResourceId, { after }: Sides): boolean {
  return target.kind !== 'Service' && !after.get(target) && !isProvided(target) && !makerOf(after, target);
}

function lostKeys(before: Resource, result: Resource, sides: Sides): Change[] {
  const kept = new Set(keysOf(result));
  const lost = new Set(keysOf(before).filter((key) => !kept.has(key)));
  if (lost.size === 0) return [];
  const usages = usagesOf(result, sides).filter(({ reference }) => reference.keys.some((key) => lost.has(key)));
  const key = usages[0]?.reference.keys.find((one) => lost.has(one));
  return outage(result, `the key ${key} is removed`, usages, sides);
}

function outagesOf(outcome: Outcome, sides: Sides): Change[] {
  if (outcome.fate === 'updated' || outcome.fate === 'recreated')
    return lostKeys(outcome.before, outcome.result, sides);
  if (outcome.fate === 'refused' && isMissing(outcome.after, sides)) {
    const { after } = outcome;
    return outage(after, 'it is refused', usagesOf(after, sides), sides, 'Mend that refusal before you apply anything');
  }
  if (outcome.fate !== 'pruned') return [];
  const gone = outcome.before;
  // cert-manager leaves its Secrets behind.
  const products = isCustom(gone) && !gone.kind.startsWith('cert-manager.io/') ? madeBy(gone) : [];
  return [
    ...(isMissing(gone, sides) ? outage(gone, 'it is deleted', usagesOf(gone, sides), sides) : []),
    ...products
      .filter((product) => isMissing(product, sides))
      .flatMap((product) =>
        outage(gone, `${product.kind} ${product.name} goes with it`, usagesOf(product, sides), sides),
      ),
  ];
}

/** Objects and keys that go while another object names them. Services have their own account. */
export function referenceOutages(outcomes: readonly Outcome[], sides: Sides): Change[] {
  return outcomes.flatMap((outcome) => outagesOf(outcome, sides));
}
