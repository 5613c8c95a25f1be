import { ApiObject, App, Chart } from 'cdk8s';
import { IConstruct } from 'constructs';
import { checkResources, stopsDeployment } from '../checks/engine';
import { Finding } from '../checks/finding';
import { formatFinding } from '../checks/format';
import { itemsOf, Manifest } from '../json/manifest';
import { recordOf } from '../json/values';
import { WAIVER_PREFIX } from '../kubernetes/labels';
import { toResource } from '../kubernetes/resource';
import { NEWEST_MINOR } from '../kubernetes/version';
import { ManifestIndex } from '../model/manifest-index';
import { placementOf } from '../model/placement';
import { ignoredOn } from '../props/ignored';
import { treeOf } from './app-objects';
import { appState } from './app-state';
import { excludedConstructs } from './check-settings';
import { waiverFor } from './checks';
import { argumentFindings, helmFindings } from './construct-findings';
import { goesToHelm } from './destination';
import { allDocuments, Document } from './documents';
import { originOf } from './origin';
import { settingsOf } from './settings';
import { inPass, oncePerPass, render, watchSynth } from './synth-pass';

/** Has everything in `scope` checked whenever its app is synthesised. */
export function checkAtSynth(scope: IConstruct): void {
  const { root } = scope.node;
  const state = appState(root);
  if (state.checked.size === 0) root.node.addValidation({ validate: () => (state.checksWait ? [] : validate(root)) });
  state.checked.add(scope);
  watchSynth(scope);
}

/** Prints the warnings that are new, and returns what stops synth. */
export function validate(root: IConstruct): string[] {
  const { findings } = inPass(root, () => checkApp(root));
  const { warned } = appState(root);
  for (const text of findings.filter((finding) => !stopsDeployment(finding)).map(formatFinding)) {
    if (!warned.has(text)) console.warn(text);
    warned.add(text);
  }
  // cdk8s puts the validator's own path before each error, so all go as one, under a heading.
  const errors = findings.filter(stopsDeployment).map(formatFinding);
  const heading = `${errors.length} ${errors.length === 1 ? 'finding stops' : 'findings stop'} synth:`;
  return errors.length === 0 ? [] : [[heading, ...errors].join('\n')];
}

/** The app's objects, and the findings on those that are covered. Call it in a pass. */
export function checkApp(root: IConstruct, coverAll = false): { index: ManifestIndex; findings: Finding[] } {
  return oncePerPass(root, checkApp, () => {
    const { checked, exactWriter, checkSettings } = appState(root);
    const documents = allDocuments(root).flatMap(unpacked);
    const index = indexOf(root, documents);
    const excluded = excludedConstructs(root);
    const skip = checkSettings?.skip ?? [];
    const isCovered = (construct?: IConstruct): boolean =>
      construct !== undefined && (checked.has(construct) || isCovered(construct.node.scope));
    const isJudged = (construct: IConstruct): boolean => !excluded.has(construct) && (coverAll || isCovered(construct));
    const wanted = (construct: IConstruct, findings: Finding[]): Finding[] =>
      located(construct, findings).filter(({ rule }) => !skip.includes(rule) && !waiverFor(construct, rule));
    const helmEvaluates = !exactWriter && goesToHelm((root as App).outdir ?? '');

    const ofArguments = treeOf(root)
      .constructs.filter((construct) => ignoredOn(construct).length > 0 && !excluded.has(construct))
      .flatMap((construct) => wanted(construct, argumentFindings(construct)));
    const judged = [...documents.keys()].filter((i) => isJudged(documents[i].source));
    const resources = judged.map((i) => index.resources[i]);
    const ofObjects = checkResources(resources, index, { skip }).flatMap((found, i) => {
      if (found.length === 0 && !helmEvaluates) return found;
      const document = documents[judged[i]];
      const { json, source } = document;
      const unwaived = located(source, found).filter(({ rule }) => !applyWaiver(document, rule));
      return helmEvaluates ? [...unwaived, ...wanted(source, helmFindings(ownerOf(source), json))] : unwaived;
    });
    return { index, findings: [...ofArguments, ...ofObjects] };
  });
}

function unpacked(document: Document): Document[] {
  const items = itemsOf(document.json);
  return (
    items?.flatMap((item) => unpacked({ json: recordOf(item) as Manifest, source: document.source })) ?? [document]
  );
}

function indexOf(root: IConstruct, documents: readonly Document[]): ManifestIndex {
  const { exactWriter, checkSettings } = appState(root);
  const existing = checkSettings?.existing ?? [];
  const entries = documents.map(({ json, source }) => ({
    object: json,
    construct: ownerOf(source).node.path,
    plainWriter: !exactWriter,
  }));
  const placement = placementOf([...entries, ...existing], checkSettings?.namespace);
  return new ManifestIndex(
    entries.map((entry, i) => toResource(entry, settingsOf(documents[i].source).minor, placement)),
    // The cluster may be newer than the oldest release that the app supports.
    existing.map((entry) => toResource(entry, NEWEST_MINOR, placement)),
  );
}

function located(construct: IConstruct, findings: Finding[]): Finding[] {
  return findings.map((finding) => ({ ...finding, ...originOf(construct) }));
}

/** The construct that the user wrote: our workload or cdk8s-plus's resource, not the object inside it. */
function ownerOf(source: Document['source']): IConstruct {
  const parent = source.node.scope!;
  if (!ApiObject.isApiObject(source) || Chart.isChart(parent)) return source;
  return source.node.id === 'Resource' || appState(parent).checked.has(parent) ? parent : source;
}

/** Whether a waiver covers the finding. If so, the object takes it along as an annotation. */
function applyWaiver({ json, source }: Document, rule: string): boolean {
  const reason = waiverFor(source, rule);
  if (reason === undefined || !settingsOf(source).defaults) return reason !== undefined;
  if (ApiObject.isApiObject(source) && json === render(source)) {
    // Once for cdk8s's writer, which renders again, and once for this pass.
    source.metadata.addAnnotation(WAIVER_PREFIX + rule, reason);
    json.metadata = (source.toJson() as Manifest).metadata;
  } else {
    const metadata = recordOf(json.metadata);
    json.metadata = { ...metadata, annotations: { ...recordOf(metadata.annotations), [WAIVER_PREFIX + rule]: reason } };
  }
  return true;
}
