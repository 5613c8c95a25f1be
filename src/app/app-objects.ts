import { ApiObject, Chart } from 'cdk8s';
import { IConstruct } from 'constructs';
import { textOf } from '../json/values';
import { Rendered } from './finished-object';
import { oncePerPass, render } from './synth-pass';

/** The constructs of an app in their order, and those of them that are charts or objects. */
export interface Tree {
  readonly constructs: IConstruct[];
  readonly charts: Chart[];
  readonly objects: ApiObject[];
}

export function listTree(root: IConstruct): Tree {
  const tree: Tree = { constructs: root.node.findAll(), charts: [], objects: [] };
  for (const construct of tree.constructs) {
    if (ApiObject.isApiObject(construct)) tree.objects.push(construct);
    else if (Chart.isChart(construct)) tree.charts.push(construct);
  }
  return tree;
}

/** The tree of the construct's app, listed once for each pass. */
export function treeOf(construct: IConstruct): Tree {
  return oncePerPass(construct, treeOf, () => listTree(construct.node.root));
}

/** The app's objects of one of these kinds. */
export function objectsOfKind(construct: IConstruct, ...kinds: string[]): ApiObject[] {
  return treeOf(construct).objects.filter(({ kind }) => kinds.includes(kind));
}

/** A ConfigMap or a Secret, as it is written. */
export type Config = Rendered & Partial<Record<'data' | 'binaryData' | 'stringData', Record<string, string>>>;

const keyOf = (kind: unknown, namespace: unknown, name: unknown): string =>
  [kind, namespace, name].map(textOf).join('/');

/** A ConfigMap or a Secret that the same app writes. */
export function findConfig(
  construct: IConstruct,
  kind: string,
  namespace: string | undefined,
  name: string,
): Config | undefined {
  const configs = oncePerPass(construct, findConfig, () => {
    const objects = objectsOfKind(construct, 'ConfigMap', 'Secret').map((object) => render(object) as Rendered);
    return new Map(
      objects.map((object) => [keyOf(object.kind, object.metadata?.namespace, object.metadata?.name), object]),
    );
  });
  return configs.get(keyOf(kind, namespace, name));
}
