import { memoized } from '../../json/collections';
import type { LifecycleHandler } from '../../kubernetes/types';
import { podRule, quote } from '../rule';
import { hasProps } from './pod-parts';

const SECONDS: Record<string, number> = { '': 1, s: 1, m: 60, h: 3600 };
const SHELL = /^(\S*\/)?(ba|a|da)?sh -\w*c /;
const SLEEP = /^(?:exec )?(?:\S*\/)?sleep (\d{1,9}(?:\.\d+)?)([smh]?)$/;

/** How long a hook is certain to sleep. A script with a loop or a condition may not get that far. */
function secondsAsleep({ sleep, exec }: LifecycleHandler): number {
  if (sleep) return sleep.seconds ?? 0;
  return secondsInCommand((exec?.command ?? []).join(' '));
}

const secondsInCommand = memoized((line: string): number => {
  const script = line.replace(SHELL, '');
  if (/\b(if|while|until|for|case|exit)\b|\|\|/.test(script)) return 0;
  const pauses = script.split(/&&|[;\n]/).map((command) => SLEEP.exec(command.trim()));
  return pauses.reduce((sum, pause) => sum + (pause ? Number(pause[1]) * SECONDS[pause[2]] : 0), 0);
});

const hookOutlastsGrace = podRule(
  {
    id: 'hook-outlasts-grace',
    level: 'risky',
    summary:
      'A `preStop` hook sleeps through the whole grace period, so the program is killed and cannot finish its work.',
  },
  (workload, report) => {
    const { terminationGracePeriodSeconds: grace = 30 } = workload.pods.spec;
    for (const { container, path } of workload.pods.containers) {
      const hook = container.lifecycle?.preStop;
      const seconds = hook ? secondsAsleep(hook) : 0;
      // The server itself refuses a longer `sleep` action.
      if (seconds === 0 || seconds < grace || (hook?.sleep && seconds > grace)) continue;
      report(
        [...path, 'lifecycle', 'preStop'],
        `container ${quote(container.name)} sleeps for ${seconds} seconds before it is told to stop, and is killed after ${grace}`,
        hasProps(workload)
          ? `Raise terminationGracePeriod above ${seconds} seconds, or shorten shutdownDelay or preStop`
          : `Raise terminationGracePeriodSeconds above ${seconds}, or sleep less`,
      );
    }
  },
);

const tcpHook = podRule(
  { id: 'tcp-hook', level: 'broken', summary: 'A hook is a `tcpSocket`, which the server accepts and no node runs.' },
  ({ pods }, report) => {
    const fix = 'Use exec, httpGet or sleep';
    for (const { container, path } of pods.containers) {
      const { postStart, preStop } = container.lifecycle ?? {};
      if (postStart?.tcpSocket)
        report(
          [...path, 'lifecycle', 'postStart', 'tcpSocket'],
          'this hook always fails, and the container is then killed',
          fix,
        );
      if (preStop?.tcpSocket)
        report([...path, 'lifecycle', 'preStop', 'tcpSocket'], 'this hook always fails', fix, 'risky');
    }
  },
);

export const HOOK_RULES = [tcpHook, hookOutlastsGrace];
