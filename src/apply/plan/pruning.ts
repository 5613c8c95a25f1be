import { anyKeepMark } from '../../kubernetes/keep-marks';
import { CONFIG_FILES_LABEL } from '../../kubernetes/labels';
import { keyOf, Resource } from '../../kubernetes/resource';
import { referencesFrom } from '../../model/references';
import { annotationOf, labelOf, nameOf } from '../objects';
import { Run } from '../run';
import { isConfig, stillNeeded } from './history';
import { definedKinds } from './input';
import { otherOwnerOf } from './other-tools';

export const KEEP_ANNOTATION = 'cdk8s-workloads/keep';

/** What becomes of the members that the input no longer has. */
export interface Pruning {
  /** Those that go, if the user accepts that. */
  readonly leaving: readonly Resource[];
  /** Those that stay, and why. */
  readonly kept: ReadonlyMap<Resource, string>;
  /** Those of `kept` that go as soon as no revision needs them. */
  readonly forRollback: readonly Resource[];
}

/** Why an object is never pruned as it now is, if it is not. */
export function protectionOf(member: Resource, setId: string): string | undefined {
  if ((annotationOf(member, KEEP_ANNOTATION) ?? 'false') !== 'false') return `it has the annotation ${KEEP_ANNOTATION}`;
  // Config files carry the other tools' marks because those tools cannot tell when the last pod is done with them.
  const mark = labelOf(member, CONFIG_FILES_LABEL) === undefined && anyKeepMark(member.object.metadata);
  if (mark) return `it has the annotation ${mark}`;
  const [owner] = member.object.metadata.ownerReferences ?? [];
  const other = owner ? `${owner.kind} ${owner.name}` : otherOwnerOf(member, setId);
  return other && `it belongs to ${other}`;
}

/** Finds what would go with a Namespace or a definition, among the objects that are to stay. */
export function contentsAmong(staying: readonly Resource[]): (container: Resource) => Resource | undefined {
  const byNamespace = new Map(staying.map((resource) => [resource.namespace, resource]));
  const byKind = new Map(staying.map((resource) => [resource.kind, resource]));
  return (container) => {
    if (container.kind === 'Namespace') return byNamespace.get(container.name);
    const [kind] = definedKinds([container]).keys();
    return byKind.get(kind);
  };
}

export async function planPruning(
  { cluster, set }: Run,
  members: readonly Resource[],
  input: readonly Resource[],
  excluded: ReadonlySet<string>,
): Promise<Pruning> {
  const wanted = new Set(input.map(keyOf));
  const dropped = members.filter((member) => !wanted.has(keyOf(member)));
  const kept = new Map<Resource, string>();
  const keep = (reasonFor: (member: Resource) => string | undefined): void => {
    for (const member of dropped) {
      const reason = kept.get(member) ?? reasonFor(member);
      if (reason) kept.set(member, reason);
    }
  };
  const leaving = (): Resource[] => dropped.filter((member) => !kept.has(member));

  keep((member) => (excluded.has(keyOf(member)) ? 'its file is excluded' : protectionOf(member, set.id)));
  keep(({ kind, name }) => (kind === 'Namespace' && name === set.namespace ? 'the set is recorded in it' : undefined));
  const contentOf = contentsAmong([...input, ...kept.keys()]);
  keep((member) => {
    const content = contentOf(member);
    return content && `${nameOf(content)} would go with it`;
  });

  // Config that the new objects still ask for is not kept in silence: its going is the diff's to judge.
  const asked = new Set(input.flatMap(referencesFrom).map(keyOf));
  const config = leaving().filter((member) => isConfig(member) && !asked.has(keyOf(member)));
  const reasons = await stillNeeded(cluster, config, leaving());
  keep((member) => reasons.get(keyOf(member)));
  return { leaving: leaving(), kept, forRollback: config.filter((member) => kept.has(member)) };
}
