import { IConstruct } from 'constructs';
import { Entry } from '../json/manifest';
import { isDnsLabel } from '../kubernetes/names';
import { reportIgnored } from '../props/ignored';
import { refusal } from '../props/refusal';
import { treeOf } from './app-objects';
import { appState } from './app-state';
import { ruleFault } from './construct-findings';

/** What `cdk8s-workloads check` takes as options, for the checks at synth. None of them changes the output. */
export interface CheckSettings {
  /**
   * Where objects that name no namespace will go, as with `kubectl apply --namespace`. It is written into none of them.
   * @default - any namespace
   */
  readonly namespace?: string;
  /**
   * Files and folders with objects that the cluster already has, such as definitions, policies and Secrets.
   *
   * They are consulted, and never judged or written.
   * @default - none
   */
  readonly existing?: string[];
  /**
   * The ids of rules whose findings are not wanted anywhere in the app.
   * @default - none
   */
  readonly skip?: string[];
  /**
   * Globs of construct paths, such as `'shop/ingress-nginx'`. What those constructs write is consulted, and not judged.
   * @default - none
   */
  readonly exclude?: string[];
}

export function applyCheckSettings(app: IConstruct, settings: CheckSettings): void {
  const { namespace, existing = [], skip = [], exclude = [] } = settings;
  if (namespace !== undefined && !isDnsLabel(namespace)) {
    const problem = `checks.namespace is ${JSON.stringify(namespace)}`;
    throw refusal(app, problem, 'Give up to 63 lower-case letters, digits and hyphens');
  }
  const fault = skip.map((rule) => ruleFault(rule)).find(Boolean);
  if (fault) throw refusal(app, ...fault);
  if (exclude.includes('')) throw refusal(app, 'checks.exclude holds an empty glob', 'Remove it');
  appState(app).checkSettings = { namespace, existing: read(app, existing), skip: [...skip], exclude: [...exclude] };
}

function read(app: IConstruct, paths: readonly string[]): Entry[] {
  if (paths.length === 0) return [];
  const { readManifests } = require('../files/read') as typeof import('../files/read');
  const { entries, errors } = readManifests(paths);
  if (errors.length === 0) return entries;
  throw refusal(
    app,
    `checks.existing cannot be read: ${errors.join(' ').slice(0, -1)}`,
    'Mend that, or remove the path',
  );
}

/** The constructs that `exclude` names, with all that is in them. */
export function excludedConstructs(root: IConstruct): Set<IConstruct> {
  const excluded = new Set<IConstruct>();
  for (const glob of appState(root).checkSettings?.exclude ?? []) {
    const matches = (require('picomatch') as typeof import('picomatch'))(glob.replace(/(?<=.)\/$/, ''), { dot: true });
    const named = treeOf(root).constructs.filter(({ node }) => node.scope && (matches(node.path) || matches(node.id)));
    if (named.length === 0) {
      const fix = 'Give a construct\'s path as findings show it, such as "chart/id"';
      reportIgnored(root, `checks.exclude holds ${JSON.stringify(glob)}, which matches no construct`, fix);
    }
    for (const construct of named) construct.node.findAll().forEach((inside) => excluded.add(inside));
  }
  return excluded;
}
