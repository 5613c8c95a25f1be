import { IConstruct } from 'constructs';
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const traces = new WeakMap<IConstruct, { stack?: string }>();

/** Remembers where the user wrote `new`. The trace is only turned into text if a finding needs it. */
export function recordOrigin(construct: IConstruct): void {
  const trace = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 1;
  Error.captureStackTrace(trace, construct.constructor);
  Error.stackTraceLimit = limit;
  traces.set(construct, trace);
}

/** The line of the user's program that made the nearest of our constructs. */
export function originOf(construct: IConstruct): { file: string; line: number } | undefined {
  const owner = construct.node.scopes.findLast((scope) => traces.has(scope));
  const [, place, line] =
    /\n\s*at (?:[^(\n]*\()?(.+):(\d+):\d+\)?$/.exec((owner && traces.get(owner)?.stack) ?? '') ?? [];
  // Under Python, the caller is jsii's own program.
  if (!place || /^node:|[\\/]lib[\\/]program\.js$/.test(place)) return undefined;
  return { file: relative('', place.startsWith('file:') ? fileURLToPath(place) : place), line: Number(line) };
}
