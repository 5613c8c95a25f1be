import { Finding } from '../checks/finding';
import { cached } from '../json/collections';
import { Entry } from '../json/manifest';
import { formatPath } from '../json/paths';
import { same } from '../json/values';
import { POD_SECURITY_LABEL } from '../kubernetes/labels';
import { derivedName, kebabCase } from '../kubernetes/names';
import { describeResource, Resource, writtenNamespace } from '../kubernetes/resource';
import { isKindName } from '../kubernetes/secrets';
import { NEWEST_MINOR } from '../kubernetes/version';
import { ManifestIndex } from '../model/manifest-index';
import { CompanionFinder } from './companions';
import { wantedObjects } from './input';
import { among } from './leftovers';
import { isLiftable, liftWorkload } from './lift-workload';
import { plainStatements } from './plain-objects';
import { secrecyOf, SecretVariables } from './secrets';
import { isWellFormed, leastOf } from './subject';
import { Outcome, verify } from './verify';
import { judge } from './waivers';

export interface ImportOptions {
  /** The program's target release. Without it, the oldest that the objects allow. */
  readonly minor?: number;
  /** Where objects that name no namespace go. */
  readonly namespace?: string;
  /** Rules that the program skips as a whole, in place of waiving each finding. */
  readonly skip?: readonly string[];
}

export interface ChartPlan {
  readonly namespace?: string;
  /** The Namespace, if the chart's own props can write it. */
  namespaceObject?: Resource;
  readonly outcomes: Outcome[];
}

/** Everything that the program will say. */
export interface Plan {
  readonly charts: ChartPlan[];
  /** The oldest release for which the objects have no more findings than for the newest. */
  readonly minor: number;
  readonly skip: readonly string[];
  /** For each statement, the findings that would stop synth. */
  readonly waivers: Map<Outcome, Finding[]>;
  /** The environment variables that hold the Secrets' values, each with what it is. */
  readonly variables: ReadonlyMap<string, string>;
  readonly notes: string[];
  /** What the program does not reproduce. */
  readonly losses: string[];
}

const MAX_ID = 253;

function isPlainNamespace(resource: Resource): boolean {
  if (resource.kind !== 'Namespace' || !isWellFormed(resource)) return false;
  const least = leastOf(resource);
  const level = among('restricted', 'baseline', 'privileged')(least.metadata?.labels?.[POD_SECURITY_LABEL]);
  const metadata = { name: resource.name, labels: level && { [POD_SECURITY_LABEL]: level } };
  return /^[a-z\d-]{1,63}$/.test(resource.name) && same(least, { apiVersion: 'v1', kind: 'Namespace', metadata });
}

class Planner {
  public readonly charts = new Map<string | undefined, ChartPlan>();
  public readonly variables = new SecretVariables();
  public readonly losses: string[] = [];
  /** For each id in each chart, how many have asked for it. */
  private readonly ids = new Map<string, number>();

  constructor(index: ManifestIndex, minor = NEWEST_MINOR) {
    const companions = new CompanionFinder(index);
    const lifted = new Map<Resource, Outcome>();
    for (const workload of index.workloads.filter(isLiftable)) {
      const outcome = liftWorkload(workload, companions.of(workload), this.idFor(workload, workload.name));
      if (!outcome || (outcome.statement.minor ?? minor) > minor) continue;
      for (const { resource } of outcome.statement.targets) lifted.set(resource, outcome);
    }
    for (const resource of index.resources) {
      const outcome = lifted.get(resource);
      if (isPlainNamespace(resource)) this.chartOf(resource.name).namespaceObject = resource;
      else if (!outcome) this.addPlain(resource);
      else if (outcome.statement.targets[0].resource === resource) this.add(outcome);
    }
  }

  private addPlain(resource: Resource): void {
    const lose = (what: string): unknown =>
      this.losses.push(`${describeResource(resource)} (${resource.entry.file}) ${what}.`);
    if (secrecyOf(resource) === 'keys') {
      const cause = isKindName(resource.object.kind)
        ? "part of a Secret's value may stand where a key should"
        : 'its kind is missing or malformed, so it may be a Secret';
      lose(`is left out: ${cause}. Run check to see the line`);
      return;
    }
    const id = this.idFor(resource, `${resource.name}-${resource.object.kind}`);
    let outcome: Outcome | undefined;
    for (const statement of plainStatements(resource, id, this.variables)) {
      if (outcome?.lost.length !== 0) outcome = verify(statement, writtenNamespace(resource));
    }
    if (outcome) this.add(outcome);
    if (!outcome) lose('is left out: cdk8s cannot hold it. Run check to see what it lacks');
    else if (outcome.lost.length > 0)
      lose(`differs in ${outcome.lost.map(formatPath).join(', ')}. Run check to see why`);
  }

  private add(outcome: Outcome): void {
    this.chartOf(writtenNamespace(outcome.statement.targets[0].resource)).outcomes.push(outcome);
  }

  private chartOf(namespace: string | undefined): ChartPlan {
    return cached(this.charts, namespace, () => ({ namespace, outcomes: [] }));
  }

  private idFor(resource: Resource, words: string): string {
    const wanted = derivedName(kebabCase(words) || 'object', '', MAX_ID);
    const key = `${writtenNamespace(resource)}/${wanted}`;
    const count = (this.ids.get(key) ?? 0) + 1;
    this.ids.set(key, count);
    return count === 1 ? wanted : this.idFor(resource, derivedName(wanted, String(count), MAX_ID));
  }
}

/** Decides how each object is written, and proves each decision by building it. */
export function planImport(entries: readonly Entry[], { minor, namespace, skip = [] }: ImportOptions = {}): Plan {
  const { resources, notes } = wantedObjects(entries, namespace);
  const { charts: byNamespace, variables, losses } = new Planner(new ManifestIndex(resources), minor);
  // What stands in no namespace comes first, since the others may need it.
  const charts = [...byNamespace.values()].sort(
    (a, b) => Number(b.namespace === undefined) - Number(a.namespace === undefined),
  );
  const verdict = judge(
    charts.flatMap((chart) => chart.outcomes),
    charts.flatMap((chart) => chart.namespaceObject ?? []),
    { minor, skip },
  );
  return { charts, skip, variables: variables.meanings, notes, losses, ...verdict };
}
