import { shellWord } from '../json/shell';
import { Resource } from '../kubernetes/resource';
import { knownNamespace } from './change';

/** The flag that leads kubectl to an object's namespace, where that is known. */
export function namespaceFlag(resource: Resource): string[] {
  const namespace = knownNamespace(resource);
  return namespace ? ['-n', shellWord(namespace)] : [];
}

/** A command on one object, between backticks, as fixes hold commands. */
export function kubectl(verb: string, resource: Resource, ...flags: string[]): string {
  const target = shellWord(`${resource.object.kind.toLowerCase()}/${resource.name}`);
  return `\`${['kubectl', verb, target, ...namespaceFlag(resource), ...flags].join(' ')}\``;
}

/** The way past whatever a merge gets wrong. */
export const REPLACE_FIX = 'Put this object alone in a file, and run `kubectl replace --save-config -f FILE`';

export function recreateFix(resource: Resource): string {
  return `Give it a new name, or first run ${kubectl('delete', resource)}`;
}
