import { ApiObject, App, Chart, Names, YamlOutputType } from 'cdk8s';
import { IConstruct } from 'constructs';
import { cached, groupBy } from '../json/collections';
import { listTree, Tree } from './app-objects';

// The order of charts and objects is cdk8s's own, worked out once for the app where cdk8s does it once for each chart.

export interface Ordering {
  readonly charts: readonly Chart[];
  /** Whether any chart depends on another, which makes cdk8s number their files. */
  readonly numbered: boolean;
  readonly objectsOf: (chart: Chart) => ApiObject[];
}

export function orderingOf({ constructs: all, charts, objects }: Tree): Ordering {
  const edges = new Map<IConstruct, Set<IConstruct>>();
  const link = (source: IConstruct, target: IConstruct): unknown => cached(edges, source, () => new Set()).add(target);
  let numbered = false;

  for (const construct of all) construct.node.dependencies.forEach((target) => link(construct, target));
  for (const chart of charts) {
    chart.node.children.filter((child) => Chart.isChart(child)).forEach((child) => link(chart, child));
  }
  const declared = (): [IConstruct, IConstruct][] =>
    all
      .filter((source) => edges.has(source))
      .flatMap((source) => [...edges.get(source)!].map((target): [IConstruct, IConstruct] => [source, target]));
  for (const [source, target] of declared()) {
    if (Chart.of(source) === Chart.of(target)) continue;
    link(Chart.of(source), Chart.of(target));
    numbered = true;
  }
  for (const [source, target] of declared()) {
    // Across charts, the order of objects follows from the order of charts, unless one chart holds the other.
    const [from, to] = [Chart.of(source), Chart.of(target)];
    if (outermostChart(from) !== outermostChart(to)) continue;
    const needs = ownObjects(source, from);
    for (const needed of ownObjects(target, to)) needs.forEach((object) => object !== needed && link(object, needed));
  }

  const inTreeOrder = edges.size === 0 ? groupBy(objects, ({ chart }) => chart) : undefined;
  return {
    numbered,
    charts: inTreeOrder ? charts : topology(all, edges).filter((construct) => Chart.isChart(construct)),
    objectsOf: (chart) =>
      inTreeOrder?.get(chart) ??
      topology(chart.node.findAll(), edges).filter((construct) => isObjectOf(construct, chart)),
  };
}

/** The order in which `kubectl apply -f` meets the charts. */
export function chartsInApplyOrder(root: IConstruct): readonly Chart[] {
  const { charts, numbered } = orderingOf(listTree(root));
  if (numbered || (root as App).yamlOutputType === YamlOutputType.FILE_PER_APP) return charts;
  const files = new Map(
    charts.map((chart) => [chart, Names.toDnsLabel(chart) + ((root as App).outputFileExtension ?? '')]),
  );
  return [...charts].sort((a, b) => (files.get(a)! < files.get(b)! ? -1 : 1));
}

function outermostChart({ node }: Chart): Chart | undefined {
  return node.scopes.find((scope) => Chart.isChart(scope));
}

function isObjectOf(construct: IConstruct, chart: Chart): construct is ApiObject {
  return ApiObject.isApiObject(construct) && construct.chart === chart;
}

function ownObjects(scope: IConstruct, chart: Chart): ApiObject[] {
  return scope.node.findAll().filter((construct) => isObjectOf(construct, chart));
}

/** Each construct after what it needs, starting from those that nothing needs. */
function topology(constructs: IConstruct[], edges: Map<IConstruct, Set<IConstruct>>): IConstruct[] {
  const inScope = new Set(constructs);
  const targetsOf = (source: IConstruct): IConstruct[] =>
    [...(edges.get(source) ?? [])].filter((target) => inScope.has(target));
  const needed = new Set(constructs.flatMap(targetsOf));
  const sorted = new Set<IConstruct>();
  const trail: IConstruct[] = [];
  const visit = (construct: IConstruct): void => {
    if (sorted.has(construct)) return;
    if (trail.includes(construct)) {
      const cycle = [...trail.slice(trail.indexOf(construct)), construct];
      throw new Error(`Dependency cycle detected: ${cycle.map(({ node }) => node.path).join(' => ')}`);
    }
    trail.push(construct);
    targetsOf(construct).forEach(visit);
    trail.pop();
    sorted.add(construct);
  };
  constructs.filter((construct) => !needed.has(construct)).forEach(visit);
  // Whatever is left is part of a cycle.
  constructs.forEach(visit);
  return [...sorted];
}
