import { listOf } from '../../json/values';
import { declaredPorts } from '../../kubernetes/pods';
import { describeResource } from '../../kubernetes/resource';
import { hasNodePorts } from '../../kubernetes/server-defaults';
import type { ServicePort } from '../../kubernetes/types';
import { makerOf } from '../../model/made-objects';
import { ManifestIndex, PodSource } from '../../model/manifest-index';
import { referencesTo } from '../../model/references';
import { backendsOf, findServicePort, hasSelector, isHeadless, portNumber, Service } from '../../model/services';
import { Change, change } from '../change';
import { counterpart, isRunning, Sides } from '../sides';
import { callsTo, describeCaller } from './calls';

/** Who still asks for a Service after the apply. */
interface User {
  /** `Ingress web still uses`. */
  readonly stillUses: string;
  readonly port?: number | string;
  /** It has an address, where the others name the Service in a field. */
  readonly isCaller: boolean;
  readonly isOld: boolean;
}

const running = (index: ManifestIndex, service: Service): PodSource[] => backendsOf(index, service).filter(isRunning);

export const facesOutside = ({ object: { spec } }: Service): boolean => hasNodePorts(spec.type);

function usersOf(sides: Sides, service: Service): User[] {
  const named = referencesTo(sides.after, service).filter(({ reference }) => !reference.optional);
  return [
    ...named.map(({ user, reference: { port } }) => ({
      stillUses: `${describeResource(user)} still uses`,
      port,
      isCaller: false,
      isOld: false,
    })),
    ...callsTo(sides, service).map((call) => ({
      stillUses: `${describeCaller(call)} still ${call.isOld ? 'use' : 'uses'}`,
      port: call.port,
      isCaller: true,
      isOld: call.isOld,
    })),
  ];
}

const keepFix = (what: string, user?: User): string =>
  user?.isOld
    ? `Keep ${what} until those pods are replaced, and remove it in a later apply`
    : `Keep ${what} until its clients have moved`;

function declares(backend: PodSource, port: number | undefined, protocol: string | undefined): boolean {
  return declaredPorts(backend.pods).some((one) => one.containerPort === port && one.protocol === protocol);
}

function namesakeIn(service: Service, { port, protocol }: ServicePort): ServicePort | undefined {
  return listOf(service.object.spec.ports).find((other) => other.port === port && other.protocol === protocol);
}

function lostPorts(sides: Sides, old: Service, service: Service): Change[] {
  const ports = listOf(old.object.spec.ports);
  return ports.flatMap((given) => {
    const { port, name, protocol } = given;
    const losesNumber = !namesakeIn(service, given);
    const losesName = name !== undefined && !findServicePort(service, name);
    if (!losesNumber && !losesName) return [];
    // The address of a headless Service leads straight to the pods, whatever ports it lists.
    const isDirect = (): boolean =>
      isHeadless(service) && running(sides.after, service).every((backend) => declares(backend, port, protocol));
    // An address names no protocol, and TCP is by far the likeliest.
    const isMeant = protocol === 'TCP' || !ports.some((other) => other.port === port && other.protocol === 'TCP');
    const asksForNumber = (user: User): boolean =>
      user.port === port || (user.port === undefined && user.isOld && ports.length === 1);
    const user = usersOf(sides, old).find((one) =>
      typeof one.port === 'string'
        ? losesName && one.port === name
        : losesNumber && isMeant && asksForNumber(one) && !(one.isCaller && isDirect()),
    );
    const isPublic =
      losesNumber && (old.object.spec.type === 'LoadBalancer' || old.object.spec.externalIPs !== undefined);
    if (!user && !isPublic) return [];
    const which = `${protocol === 'TCP' ? '' : `${protocol} `}port ${port}${name ? ` ("${name}")` : ''}`;
    const message = `the Service loses ${which}, which ${user?.stillUses ?? 'clients outside the cluster use'}`;
    return [change('outage', service, ['spec', 'ports'], message, keepFix('the port', user))];
  });
}

const target = (backend: PodSource, { targetPort, protocol }: ServicePort): number | undefined =>
  portNumber(backend, targetPort, protocol);

/** Pods need not declare a port that is given by number, so silence proves nothing. */
const isSilent = (backend: PodSource): boolean =>
  backend.partlyKnown === true || declaredPorts(backend.pods).length === 0;

/** Why a port that led to its pods does not lead to those of the rollout's start, or of its end. */
function targetFault(
  sides: Sides,
  old: Service,
  service: Service,
  earlier: ServicePort,
  port: ServicePort,
): [string, string] | undefined {
  const [oldPods, pods] = [running(sides.before, old), running(sides.after, service)];
  const isOpen = (backend: PodSource, given: ServicePort): boolean =>
    declares(backend, target(backend, given), given.protocol);
  const lead = `port ${port.port} leads to ${port.targetPort}`;
  const isUnknown = pods.some((backend) =>
    typeof port.targetPort === 'number' ? isSilent(backend) : backend.partlyKnown,
  );
  if (
    oldPods.some((backend) => isOpen(backend, earlier)) &&
    !pods.some((backend) => isOpen(backend, port)) &&
    !isUnknown
  )
    return [`${lead}, which the pods do not have`, "Point it at one of the pods' ports"];

  const replaced = running(sides.during, service).filter((backend) => sides.rolloutOf(backend)?.changesTemplate);
  const misses = (backend: PodSource): boolean =>
    target(backend, earlier) !== undefined &&
    target(backend, port) !== target(backend, earlier) &&
    !isOpen(backend, port);
  // A pod that lacks a named port is only left out, where one that lacks a number refuses its share of the requests.
  const fails =
    typeof port.targetPort === 'number'
      ? replaced.some(misses)
      : replaced.length === running(sides.during, service).length && replaced.every(misses);
  if (replaced.length === 0 || !fails) return undefined;
  return [
    `${lead} at once, which the running pods do not have, so requests fail until they are replaced`,
    typeof port.targetPort === 'number'
      ? "Give the pods' present port a name and roll that out, point targetPort at the name, and only then change its number"
      : "Point targetPort at the port's number until the new pods run, and at the name in a later apply",
  ];
}

function lostTargets(sides: Sides, old: Service, service: Service): Change[] {
  const isRouted = (): boolean =>
    referencesTo(sides.after, service).some(({ reference }) => reference.port !== undefined);
  if (isHeadless(service) && !isRouted()) return [];
  return listOf(service.object.spec.ports).flatMap((port, i) => {
    const earlier = namesakeIn(old, port);
    const fault = earlier && targetFault(sides, old, service, earlier, port);
    return fault ? [change('outage', service, ['spec', 'ports', i, 'targetPort'], ...fault)] : [];
  });
}

/** Why a Service that had pods has none, for good or for a while. */
function podsFault(sides: Sides, oldPods: PodSource[], service: Service): [string, string] | undefined {
  if (running(sides.after, service).length === 0) {
    const refused = oldPods.find((backend) => sides.isRefused(backend));
    if (refused) {
      return [
        `the Service loses its pods for good: it takes its new selector, while ${describeResource(refused)} is refused and keeps its labels`,
        'Mend that refusal before you apply anything',
      ];
    }
    const cause = hasSelector(service) ? 'no running pod matches its selector any more' : 'it has no selector any more';
    return [
      `the Service loses its pods: ${cause}`,
      `Keep ${describeResource(oldPods[0])} running, with labels that the selector matches`,
    ];
  }
  const stays = (backend: PodSource): boolean => isRunning(counterpart(sides.after, backend) ?? backend);
  if (running(sides.during, service).some(stays)) return undefined;
  return [
    'the Service has no pods until the new ones are ready, since it selects none that stay',
    'Bring the new pods up first, and switch over in a second step',
  ];
}

function outagesOf(sides: Sides, old: Service): Change[] {
  const service = counterpart(sides.after, old);
  if (!service) {
    const [user] = makerOf(sides.after, old) ? [] : usersOf(sides, old);
    return user
      ? [change('outage', old, [], `the Service is deleted, and ${user.stillUses} it`, keepFix('it', user))]
      : [];
  }
  if (service.object.spec.type === 'ExternalName') return [];
  const ports = lostPorts(sides, old, service);
  const oldPods = running(sides.before, old).filter((backend) => backend.kind !== 'Job' && backend.kind !== 'CronJob');
  if (oldPods.length === 0) return ports;
  const fault = podsFault(sides, oldPods, service);
  return fault
    ? [change('outage', service, ['spec', 'selector'], ...fault), ...ports]
    : [...ports, ...lostTargets(sides, old, service)];
}

/** Services that go, or that lose a port or their pods, while somebody asks for them. */
export function serviceOutages(sides: Sides): Change[] {
  return sides.before.ofKind('Service').flatMap((old) => outagesOf(sides, old));
}
