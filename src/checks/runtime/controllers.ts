import { cached, groupBy } from '../../json/collections';
import { valueAt } from '../../json/paths';
import { recordOf } from '../../json/values';
import { everFires, parseCron } from '../../kubernetes/cron';
import { NAME_LABEL, START_AFTER_ANNOTATION, WORKLOAD_LABEL } from '../../kubernetes/labels';
import { MAX_CONTROLLER_NAME } from '../../kubernetes/names';
import { describeResource, isKind, keyOf, Resource } from '../../kubernetes/resource';
import { ManifestIndex, PodSource } from '../../model/manifest-index';
import { replicaRange } from '../../model/scaling';
import { kindRule, podRule, quote, Rule } from '../rule';
import { surgesFirst } from './pod-parts';

const nameTooLong: Rule = {
  id: 'name-too-long',
  level: 'broken',
  summary: "A StatefulSet's name is over 52 characters, so it makes no pods.",
  kinds: ['StatefulSet'],
  check({ name }, report) {
    if (name.length <= MAX_CONTROLLER_NAME || name.length > 63) return;
    report(
      ['metadata', 'name'],
      `the name has ${name.length} characters, which overflows a label of each pod`,
      `Shorten it to ${MAX_CONTROLLER_NAME}`,
    );
  },
};

/** A selector of the user's own is the user's to keep apart from other workloads. */
function hasOwnSelector({ object }: Resource): boolean {
  return Object.keys(recordOf(valueAt(object, ['spec', 'selector', 'matchLabels']))).join() !== NAME_LABEL;
}

/** For each of this library's workloads, an earlier one with whose pods its own are mixed up. */
function clashes(index: ManifestIndex): Map<Resource, PodSource> {
  const ours = index.workloads.filter(
    ({ pods: { labels }, object }) => labels[WORKLOAD_LABEL] && labels[NAME_LABEL] && !object.metadata.ownerReferences,
  );
  const found = new Map<Resource, PodSource>();
  for (const namesakes of groupBy(ours, ({ namespace, pods }) => `${namespace}/${pods.labels[NAME_LABEL]}`).values()) {
    if (namesakes.length === 1) continue;
    const firstOfWorkload = new Map<string, PodSource>();
    let firstWithOurSelector: PodSource | undefined;
    for (const workload of namesakes) {
      const twin = cached(firstOfWorkload, workload.pods.labels[WORKLOAD_LABEL], () => workload);
      const other = hasOwnSelector(workload) ? (firstWithOurSelector ?? twin) : namesakes[0];
      if (other !== workload) found.set(workload, other);
      if (!hasOwnSelector(workload)) firstWithOurSelector ??= workload;
    }
  }
  return found;
}

const nameClash: Rule = {
  id: 'workload-name-clash',
  level: 'broken',
  summary: "Two of this library's workloads share a name in one namespace, so each selects the other's pods.",
  needsPods: true,
  check(resource, report, index) {
    const first = index.derive(clashes, () => clashes(index)).get(resource);
    if (!first) return;
    // An old hashed Job may stand beside its successor in a listing, and one file may be given twice.
    const isCopy = keyOf(first) === keyOf(resource) || (first.kind === 'Job' && resource.kind === 'Job');
    if (isCopy && !resource.entry.construct) return;
    const other = first.entry.construct ?? describeResource(first);
    report(
      ['metadata', 'name'],
      `${other} also has pods named ${quote(first.pods.labels[NAME_LABEL])}`,
      'Give one of them another name',
    );
  },
};

const neverFires = kindRule(
  {
    id: 'schedule-never-fires',
    level: 'broken',
    summary: 'A schedule names a date that does not exist.',
    kinds: ['CronJob'],
  },
  ({ object: { spec } }, report) => {
    const { schedule } = parseCron(spec.schedule ?? '');
    if (schedule && !everFires(schedule)) {
      report(
        ['spec', 'schedule'],
        `the schedule ${quote(spec.schedule)} never comes`,
        'Give a day that the month has; to turn the task off, use suspend',
      );
    }
  },
);

const everyMinute = kindRule(
  {
    id: 'schedule-every-minute',
    level: 'risky',
    summary: 'A schedule names one hour or day and leaves the minute open, so it runs sixty times an hour.',
    kinds: ['CronJob'],
  },
  ({ object: { spec } }, report) => {
    const { schedule } = parseCron(spec.schedule ?? '');
    // A span of hours, such as 9-17, reads as meant.
    const [minute, hour, ...rest] = schedule && spec.schedule ? spec.schedule.trim().split(/\s+/) : [];
    const oneDate = hour === '*' && (schedule?.days.size === 1 || schedule?.weekdays.size === 1);
    if (minute !== '*' || hour.includes('-') || (schedule?.hours.size === 24 && !oneDate)) return;
    const fix = `Write "${['0', oneDate ? '0' : hour, ...rest].join(' ')}" to run once`;
    report(
      ['spec', 'schedule'],
      `the schedule ${quote(spec.schedule)} runs sixty times in each hour that it names`,
      fix,
    );
  },
);

const unknownMedium = podRule(
  { id: 'unknown-medium', level: 'broken', summary: 'An empty directory has a medium that no node knows.' },
  ({ pods }, report) => {
    pods.spec.volumes?.forEach(({ emptyDir }, i) => {
      if (emptyDir?.medium === undefined || /^(Memory|HugePages(-.+)?)$/.test(emptyDir.medium)) return;
      report(
        ['volumes', i, 'emptyDir', 'medium'],
        `no node knows the medium ${quote(emptyDir.medium)}`,
        'Write "Memory", or leave it out for disk',
      );
    });
  },
);

/** Whether a rollout that stalls at its first new pod has by then stopped every old one. */
function stopsAllFirst(workload: PodSource, index: ManifestIndex): boolean {
  if (isKind(workload, 'Deployment') && workload.object.spec.strategy.type === 'Recreate') return true;
  if (isKind(workload, 'StatefulSet') && workload.object.spec.updateStrategy.type === 'OnDelete') return false;
  return (
    isKind(workload, 'Deployment', 'StatefulSet') &&
    replicaRange(index, workload).max === 1 &&
    !surgesFirst(workload, index)
  );
}

const waitsWhileDown: Rule = {
  id: 'waits-while-down',
  level: 'risky',
  summary: 'A workload waits for a Job, and stops its only pods before it does, so a failed Job leaves it down.',
  kinds: ['Deployment', 'StatefulSet'],
  check(resource, report, index) {
    const jobs = resource.object.metadata.annotations?.[START_AFTER_ANNOTATION];
    if (!jobs || !stopsAllFirst(resource as PodSource, index)) return;
    report(
      ['metadata', 'annotations', START_AFTER_ANNOTATION],
      `under kubectl or Helm, the old pods stop before ${quote(jobs)} has finished, and nothing runs if it fails`,
      'Deploy with "cdk8s-workloads apply" or Argo CD, which wait for the Job first, and waive this',
    );
  },
};

export const CONTROLLER_RULES = [waitsWhileDown, nameTooLong, nameClash, neverFires, unknownMedium, everyMinute];
