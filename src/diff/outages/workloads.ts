import { valueAt } from '../../json/paths';
import { shellWord } from '../../json/shell';
import { describeResource, Resource } from '../../kubernetes/resource';
import { scalerOf } from '../../model/scaling';
import { backendsOf, Service } from '../../model/services';
import { Change, change, isPairOf, Update } from '../change';
import { kubectl, namespaceFlag } from '../commands';
import { DiffOptions } from '../options';
import { unavoidableGap } from '../restarts';
import { Rollout } from '../rollout';
import { Outcome } from '../server/outcome';
import { isRunning, servicesOf, Sides } from '../sides';

/** A Service of the workload's behind which no other pod stays up. */
function emptiedService(workload: Resource, sides: Sides): Service | undefined {
  const staysUp = (service: Service): boolean =>
    sides.during.deriveFor(emptiedService, service, () =>
      backendsOf(sides.during, service).some((backend) => isRunning(backend) && !sides.rolloutOf(backend)?.stopsAllBy),
    );
  return servicesOf(sides.during, workload).find((service) => !staysUp(service));
}

function stoppedPods(update: Update, rollout: Rollout, sides: Sides): Change[] {
  const service =
    rollout.stopsAllBy && !unavoidableGap(update, rollout, sides) && emptiedService(update.applied, sides);
  if (!service) return [];
  const strategy = update.applied.kind === 'Deployment' ? 'strategy' : 'updateStrategy';
  const behind = `behind ${describeResource(service)} before a new one starts`;
  const told = (message: string, fix: string, ...path: string[]): Change[] => [
    change('outage', update.after, ['spec', ...path], message, `${fix}, or accept the gap`),
  ];
  if (rollout.stopsAllBy === 'Recreate')
    return told(`Recreate stops every pod ${behind}`, 'Use RollingUpdate', strategy, 'type');
  if (rollout.stopsAllBy === 'only pod')
    return told(`it stops the only pod ${behind}`, 'Run a second pod first', 'replicas');
  return told(
    `maxUnavailable lets every pod stop ${behind}`,
    'Lower maxUnavailable',
    strategy,
    'rollingUpdate',
    'maxUnavailable',
  );
}

/** How to give up `replicas` and keep the count. */
function handOverFix({ after, method }: Update, count: number, { tool }: DiffOptions): string {
  if (method === 'client-side' && tool !== 'helm')
    return `First remove replicas from kubectl's record, with ${kubectl('apply edit-last-applied', after)}`;
  if (method !== 'server-side') return 'Keep replicas, or accept the dip';
  const { apiVersion, kind } = after.object;
  const owned = JSON.stringify({ apiVersion, kind, metadata: { name: after.name }, spec: { replicas: count } });
  const apply = ['kubectl apply --server-side --field-manager=handover', ...namespaceFlag(after), '-f -'].join(' ');
  return `First let another manager hold the present count: \`echo ${shellWord(owned)} | ${apply}\``;
}

function fallingCount(update: Update, sides: Sides, options: DiffOptions): Change[] {
  if (!isPairOf(update, 'Deployment', 'StatefulSet', 'ReplicaSet')) return [];
  const { before, after, applied, last, isLive } = update;
  const [count = 1, left = 1] = [before.object.spec.replicas, applied.object.spec.replicas];
  const [oldScaler, scaler] = [scalerOf(sides.before, before), scalerOf(sides.after, applied)];
  const told = (message: string, fix: string): Change[] => [
    change('outage', after, ['spec', 'replicas'], message, fix),
  ];

  const isDropped = valueAt(after.entry.object, ['spec', 'replicas']) == null && left === 1;
  // A file does not tell how far a scaler has raised the count.
  const mayBeRaised = !isLive && oldScaler !== undefined && valueAt(last, ['spec', 'replicas']) != null;
  if (isDropped && (count > 1 || mayBeRaised)) {
    const message = `removing replicas resets the count to one pod${scaler ? ', until the autoscaler raises it' : ''}`;
    return told(
      message,
      scaler ? handOverFix(update, count, options) : 'Keep replicas, or write the count that you want',
    );
  }
  if (!scaler || oldScaler || scaler.max >= Math.min(count, left)) return [];
  const message = `${describeResource(scaler.resource)} takes over, and lowers the count from ${count} to at most ${scaler.max}`;
  return told(message, `Let it go up to ${count} or more`);
}

/** Outages that one workload's own update causes. */
export function workloadOutages(outcome: Outcome, sides: Sides, options: DiffOptions): Change[] {
  if (outcome.fate !== 'updated') return [];
  const rollout = sides.rolloutOf(outcome.result);
  return [
    ...(rollout ? stoppedPods(outcome.update, rollout, sides) : []),
    ...fallingCount(outcome.update, sides, options),
  ];
}
