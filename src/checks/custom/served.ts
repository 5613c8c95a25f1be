import { groupOf } from '../../json/manifest';
import { nearest } from '../../json/spelling';
import { isCustomKind, Resource } from '../../kubernetes/resource';
import { ManifestIndex } from '../../model/manifest-index';
import { quote, Report, Rule } from '../rule';
import {
  definitionOf,
  DefinitionResource,
  givenDefinition,
  kindDefinedBy,
  servedVersions,
  versionOf,
} from './definitions';

function checkVersion(resource: Resource, definition: DefinitionResource, report: Report): void {
  const served = servedVersions(definition);
  if (served.some(({ name }) => name === versionOf(resource.object))) return;
  const best = served.find(({ storage }) => storage) ?? served.at(-1);
  report(
    ['apiVersion'],
    `the definition ${quote(definition.name)} does not serve the version ${quote(versionOf(resource.object))}`,
    best
      ? `Write apiVersion: ${groupOf(resource.object)}/${best.name}`
      : 'Set served: true on a version of the definition',
  );
}

/** The given definition whose kind is one edit from this one, or is this one with other capitals or in the plural. */
function definitionMeant(
  { kind }: Resource,
  index: ManifestIndex,
): { meant?: DefinitionResource; isCertain?: boolean } {
  const all = index.ofKind('CustomResourceDefinition');
  const clashes = ({ object: { spec } }: DefinitionResource): boolean =>
    [spec.names.kind?.toLowerCase(), spec.names.plural].some((name) => `${spec.group}/${name}` === kind.toLowerCase());
  // No other definition can take such a name in that group.
  const clashing = all.find(clashes);
  if (clashing) return { meant: clashing, isCertain: true };
  const near = nearest(kind, all.map(kindDefinedBy), 1);
  return { meant: near ? givenDefinition(near, index) : undefined };
}

function checkSpelling(resource: Resource, report: Report, index: ManifestIndex): void {
  const { meant, isCertain } = index.deriveFor(definitionMeant, resource.kind, () => definitionMeant(resource, index));
  if (!meant) return;
  const { group, names } = meant.object.spec;
  const isKindWrong = names.kind !== resource.object.kind;
  report(
    [isKindWrong ? 'kind' : 'apiVersion'],
    `no given definition has the kind ${quote(resource.object.kind)} in the group ${quote(groupOf(resource.object))}`,
    isKindWrong ? `Write kind: ${names.kind}` : `Write apiVersion: ${group}/${versionOf(resource.object)}`,
    isCertain ? 'rejected' : 'risky',
  );
}

export const notServed: Rule = {
  id: 'version-not-served',
  level: 'rejected',
  summary: "A custom resource's definition does not serve its version, or spells its kind otherwise.",
  concerns: isCustomKind,
  check(resource, report, index) {
    const definition = givenDefinition(resource.kind, index);
    if (definition) checkVersion(resource, definition, report);
    else if (!definitionOf(resource, index)) checkSpelling(resource, report, index);
  },
};
