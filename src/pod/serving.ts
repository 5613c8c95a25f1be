import { Duration } from 'cdk8s';
import type { IConstruct } from 'constructs';
import { memoized } from '../json/collections';
import { ContainerPort } from '../network/port';
import { ServicePort } from '../network/service-options';
import { refuseBoth } from '../props/refusal';
import { secondsOf } from '../props/units';
import { mainTcpPort, portsOf } from './container';
import { ContainerOptions, Sidecar } from './container-options';
import { HealthCheck } from './health-check';
import { Hook } from './hook';
import { PodOptions } from './pod-options';
import { isNative } from './sidecars';

/** What a workload behind a Service is told. */
export interface ServingOptions {
  /**
   * How long a pod keeps serving after it leaves its Service, while proxies catch up. Zero turns it off.
   *
   * Below Kubernetes 1.30 this runs the image's own `sleep`. An image without one stops at once.
   * @default - 5 seconds; below Kubernetes 1.30, none for a store or under `Recreate`
   */
  readonly shutdownDelay?: Duration;
}

interface Served extends PodOptions, ServingOptions {
  readonly service?: { readonly ports?: ServicePort[] };
  readonly rollout?: { readonly strategy?: string };
}

interface Target {
  readonly minor: number;
  readonly defaults: boolean;
}

const DEFAULT_DELAY_SECONDS = 5;
const DEFAULT_GRACE_SECONDS = 30;
/** The least that a process needs to finish its requests, once the delay is over. */
const STOP_SECONDS = 5;
const SLEEP_HOOK_MINOR = 30;

/** Makes a web app's pod get traffic only while all that serves it is running. */
export function asServed(scope: IConstruct, options: Served, target: Target): PodOptions {
  // Its rollout has a gap whatever its pods do, and a correction that restarted them would cause one.
  const hasGap = options.rollout?.strategy === 'Recreate';
  const delay = delayOf(scope, options, target.defaults && (target.minor >= SLEEP_HOOK_MINOR || !hasGap));
  const pause = pauseOf(delay, target);
  if (!target.defaults) return { ...options, preStop: options.preStop ?? pause };

  const serve = (sidecar: Sidecar): Sidecar => {
    const served = servedPortsOf(sidecar, options);
    // A native sidecar outlasts the main container by itself.
    if (served.length === 0 && isNative(scope, sidecar, target)) return sidecar;
    return guarded(sidecar, mainTcpPort({ image: sidecar.image, ports: served }), pause);
  };
  return {
    ...guarded(options, mainTcpPort(options), pause),
    sidecars: hasGap ? options.sidecars : options.sidecars?.map(serve),
    terminationGracePeriod: graceOf(options, delay, delay + STOP_SECONDS > DEFAULT_GRACE_SECONDS),
  };
}

/** The same for a store, as far as that leaves the pods of a running one as they are. */
export function asServedStore(scope: IConstruct, options: Served, target: Target): PodOptions {
  const canSleep = target.minor >= SLEEP_HOOK_MINOR;
  const delay = delayOf(scope, options, target.defaults && canSleep);
  // The server refuses a longer sleep, so no running store has one.
  const tooLong = target.defaults && canSleep && delay > DEFAULT_GRACE_SECONDS;
  return {
    ...guarded(options, target.defaults ? mainTcpPort(options) : undefined, pauseOf(delay, target)),
    terminationGracePeriod: graceOf(options, delay, tooLong),
  };
}

function delayOf(scope: IConstruct, options: Served, byDefault: boolean): number {
  refuseBoth(scope, options, 'shutdownDelay', 'preStop');
  const grace = secondsOf(scope, 'terminationGracePeriod', options.terminationGracePeriod) ?? DEFAULT_GRACE_SECONDS;
  const cutShort = Number(options.podOverrides?.terminationGracePeriodSeconds ?? Infinity) < DEFAULT_DELAY_SECONDS;
  const fallback = byDefault && grace > DEFAULT_DELAY_SECONDS && !cutShort ? DEFAULT_DELAY_SECONDS : 0;
  return secondsOf(scope, 'shutdownDelay', options.shutdownDelay) ?? fallback;
}

const sleepHook = memoized((delay: number) => Hook.sleep(Duration.seconds(delay)));
const sleepCommand = memoized((delay: number) => Hook.exec(['sleep', String(delay)]));

function pauseOf(delay: number, { minor }: Target): Hook | undefined {
  if (delay <= 0) return undefined;
  return minor >= SLEEP_HOOK_MINOR ? sleepHook(delay) : sleepCommand(delay);
}

function graceOf(options: Served, delay: number, raise: boolean): Duration | undefined {
  return options.terminationGracePeriod ?? (raise ? Duration.seconds(delay + DEFAULT_GRACE_SECONDS) : undefined);
}

/** Gives a container a probe of the port and the pause, where it has none of its own. */
function guarded<T extends ContainerOptions>(container: T, port: number | undefined, pause: Hook | undefined): T {
  const unprobed = port !== undefined && !container.healthCheck;
  return {
    ...container,
    readiness: container.readiness ?? (unprobed ? HealthCheck.tcp({ port }) : undefined),
    preStop: container.preStop ?? pause,
  };
}

/** The sidecar's ports that the Service leads to. */
function servedPortsOf(sidecar: Sidecar, { service }: Served): ContainerPort[] {
  return portsOf(sidecar).filter(({ port, name, protocol = 'TCP' }) =>
    service?.ports?.some((served) => {
      const target = served.targetPort ?? served.port;
      return (target === port || target === name) && (served.protocol ?? 'TCP') === protocol;
    }),
  );
}
