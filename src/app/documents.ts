import { ApiObject, App, Chart, YamlOutputType } from 'cdk8s';
import { IConstruct } from 'constructs';
import { Manifest } from '../json/manifest';
import { recordOf, textOf } from '../json/values';
import { treeOf } from './app-objects';
import { appState } from './app-state';
import { oncePerPass, render, unwatched, withoutChecks } from './synth-pass';

/** One object of the output, and the construct that it comes from. */
export interface Document {
  readonly json: Manifest;
  /** A chart, for an object that its own `toJson` adds or renames. */
  readonly source: ApiObject | Chart;
}

export const nameIn = (json: Manifest): string | undefined => textOf(recordOf(json.metadata).name);
export const namespaceIn = (json: Manifest): string | undefined => textOf(recordOf(json.metadata).namespace);

const documentOf = (source: ApiObject): Document => ({ json: render(source), source });

/** What a `WorkloadApp` writes for a chart, whose objects are given in their order. */
export function documentsOf(chart: Chart, objects: readonly ApiObject[]): Document[] {
  return rewritesObjects(chart) ? rewritten(chart) : objects.map(documentOf);
}

/** All that the app writes, in the order of its tree. */
export function allDocuments(root: IConstruct): Document[] {
  const { constructs, charts, objects } = treeOf(root);
  const rewriting = new Set<IConstruct>(charts.filter(rewritesObjects));
  if (rewriting.size === 0) return objects.map(documentOf);
  return constructs.flatMap((construct) => {
    if (ApiObject.isApiObject(construct)) return rewriting.has(construct.chart) ? [] : documentOf(construct);
    return rewriting.has(construct) ? rewritten(construct as Chart) : [];
  });
}

/** Whether a chart has a `toJson` of its own. cdk8s heeds one for every output type but the folders. */
function rewritesObjects(chart: Chart): boolean {
  const isHeeded = (chart.node.root as App).yamlOutputType !== YamlOutputType.FOLDER_PER_CHART_FILE_PER_RESOURCE;
  return appState(chart).exactWriter && isHeeded && unwatched(chart, 'toJson') !== unwatched(Chart.prototype, 'toJson');
}

function rewritten(chart: Chart): Document[] {
  return oncePerPass(chart, chart, () => {
    const keyOf = (json: Manifest): string => [json.kind, namespaceIn(json), nameIn(json)].join('/');
    const objects = chart.node.findAll().filter((construct) => ApiObject.isApiObject(construct));
    const sources = new Map(objects.map((object) => [keyOf(render(object)), object]));
    const manifests = withoutChecks(chart, () => chart.toJson() as (Manifest | undefined)[]);
    return manifests.flatMap((json) => (json ? [{ json, source: sources.get(keyOf(json)) ?? chart }] : []));
  });
}
