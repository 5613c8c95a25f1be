import { ManifestIndex } from '../manifest/manifest-index';
import { Entry, formatPath } from '../manifest/object';
import { Finding } from './finding';
import { RUNTIME_RULES } from './runtime/rules';
import { SERVER_RULES } from './server/rules';

export interface CheckOptions {
  /** The release that an object is meant for. */
  readonly minorOf: (entry: Entry) => number;
  /** Objects left out are still there for others to refer to. Without it, all are checked. */
  readonly covers?: (entry: Entry) => boolean;
  /** Waivers beyond the object's own annotations. */
  readonly isWaived?: (entry: Entry, rule: string) => boolean;
}

export const RULES = [...SERVER_RULES, ...RUNTIME_RULES];

/** Runs every rule over a set of objects. */
export function checkManifests(entries: readonly Entry[], options: CheckOptions): Finding[] {
  const index = new ManifestIndex(entries);
  const findings: Finding[] = [];
  for (const entry of entries) {
    if (options.covers?.(entry) === false) continue;
    const { kind, metadata } = entry.object;
    for (const rule of RULES) {
      if (rule.kinds?.includes(kind) === false) continue;
      rule.check(entry.object, {
        entry,
        index,
        minor: options.minorOf(entry),
        report(path, message, fix) {
          if (options.isWaived?.(entry, rule.id)) return;
          findings.push({
            rule: rule.id,
            level: rule.level,
            kind,
            namespace: metadata?.namespace,
            name: metadata?.name ?? '',
            path: formatPath(path),
            message,
            fix,
            file: entry.file,
            line: entry.lineOf?.(path),
            constructPath: entry.construct,
          });
        },
      });
    }
  }
  return findings;
}
