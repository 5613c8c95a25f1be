import { hasKeepMark } from '../../kubernetes/keep-marks';
import { Resource } from '../../kubernetes/resource';
import { DiffOptions, Tool } from '../options';

/** What a tool does with one object of NEW. */
export interface Handling {
  /** `create` is refused over a namesake. */
  readonly method: 'client-side' | 'server-side' | 'replace' | 'create';
  readonly skips?: 'always' | 'if-present';
  /** When it deletes the object and makes it anew. */
  readonly recreates?: 'always' | 'if-refused';
  readonly isHook?: boolean;
}

interface Occasion {
  readonly serverSide: boolean;
  /** The namesake in OLD. */
  readonly before?: Resource;
  readonly isFirstApply: boolean;
}

interface ToolRules {
  /** Its name in an object's managedFields. */
  readonly manager: string;
  handling(resource: Resource, occasion: Occasion): Handling;
  /** Whether an object stays when it has gone from the manifests. */
  keeps(resource: Resource): boolean;
}

/** The comma-separated words of an annotation. */
function words({ object }: Resource, annotation: string): string[] {
  const listed = object.metadata.annotations?.[annotation]?.split(',') ?? [];
  return listed.map((word) => word.trim()).filter(Boolean);
}

const methodOf = (serverSide: boolean): Handling['method'] => (serverSide ? 'server-side' : 'client-side');

const helmHooks = (resource: Resource): string[] => words(resource, 'helm.sh/hook');

/** With no policy, the last run's object is deleted before the next. */
function clearsLastRun(policies: string[]): boolean {
  return policies.length === 0 || policies.some((policy) => /^(before-?hook-?creation|hook-?succeeded)$/i.test(policy));
}

const helm: ToolRules = {
  manager: 'helm',
  handling(resource, { serverSide, isFirstApply }) {
    const method = methodOf(serverSide);
    const hooks = helmHooks(resource);
    if (hooks.length === 0) return { method };
    const event = isFirstApply ? 'install' : 'upgrade';
    if (!hooks.includes(`pre-${event}`) && !hooks.includes(`post-${event}`)) return { method, skips: 'always' };
    if (clearsLastRun(words(resource, 'helm.sh/hook-delete-policy')) && resource.kind !== 'CustomResourceDefinition')
      return { method, isHook: true, recreates: 'always' };
    return { method: serverSide ? method : 'create', isHook: true };
  },
  keeps: (resource) => helmHooks(resource).length > 0 || hasKeepMark(resource.object.metadata, 'helm'),
};

const syncOptions = (resource: Resource): string[] => words(resource, 'argocd.argoproj.io/sync-options');

/** Argo CD reads Helm's hooks where an object has none of its own. */
function argoHooks(resource: Resource): string[] {
  const own = words(resource, 'argocd.argoproj.io/hook');
  return own.length > 0 ? own : helmHooks(resource).filter((hook) => hook !== 'crd-install');
}

const argocd: ToolRules = {
  manager: 'argocd-controller',
  handling(resource, { serverSide }) {
    const has = (option: string): boolean => syncOptions(resource).includes(option);
    const isServerSide = has('ServerSideApply=true') || (serverSide && !has('ServerSideApply=false'));
    const method = has('Replace=true') ? 'replace' : methodOf(isServerSide);
    const hooks = argoHooks(resource);
    if (hooks.length > 0) {
      const runs = hooks.some((hook) => /^((Pre|Post)?Sync|(pre|post)-(install|upgrade))$/.test(hook));
      if (!runs) return { method, skips: 'always' };
      const policies = ['argocd.argoproj.io', 'helm.sh'].flatMap((by) => words(resource, `${by}/hook-delete-policy`));
      if (clearsLastRun(policies)) return { method, isHook: true, recreates: 'always' };
    }
    const forced = method === 'replace' ? 'always' : 'if-refused';
    return { method, isHook: hooks.length > 0, recreates: has('Force=true') ? forced : undefined };
  },
  keeps: (resource) =>
    argoHooks(resource).some((hook) => hook !== 'Skip') || hasKeepMark(resource.object.metadata, 'argocd'),
};

/** Flux takes each of its settings as an annotation or as a label. */
function fluxSetting(resource: Resource | undefined, name: string): string | undefined {
  const key = `kustomize.toolkit.fluxcd.io/${name}`;
  const metadata = resource?.object.metadata;
  return (metadata?.annotations?.[key] ?? metadata?.labels?.[key])?.toLowerCase();
}

const isLeftAlone = (resource: Resource | undefined): boolean =>
  fluxSetting(resource, 'reconcile') === 'disabled' || fluxSetting(resource, 'ssa') === 'ignore';

const flux: ToolRules = {
  manager: 'kustomize-controller',
  handling(resource, { before }) {
    const method = 'server-side';
    if (isLeftAlone(resource) || isLeftAlone(before)) return { method, skips: 'always' };
    if (fluxSetting(resource, 'ssa') === 'ifnotpresent') return { method, skips: 'if-present' };
    const isForced = [resource, before].some((one) => fluxSetting(one, 'force') === 'enabled');
    return { method, recreates: isForced ? 'if-refused' : undefined };
  },
  keeps: (resource) => isLeftAlone(resource) || hasKeepMark(resource.object.metadata, 'flux'),
};

const RULES: Readonly<Record<Tool, ToolRules>> = { helm, argocd, flux };
const TOOLS = Object.keys(RULES) as Tool[];

export function handlingOf(resource: Resource, tool: Tool | undefined, occasion: Occasion): Handling {
  return tool ? RULES[tool].handling(resource, occasion) : { method: methodOf(occasion.serverSide) };
}

export function isKept(resource: Resource, tool: Tool | undefined): boolean {
  return tool !== undefined && RULES[tool].keeps(resource);
}

export function managerOf({ fieldManager, tool }: DiffOptions): string {
  return fieldManager ?? (tool ? RULES[tool].manager : 'kubectl');
}

/** Argo CD alone prunes before it applies. */
export function isPrunedFirst(resource: Resource, tool: Tool | undefined): boolean {
  return tool === 'argocd' && !syncOptions(resource).includes('PruneLast=true');
}

/** Within a kind, Argo CD and Flux go by name. The others keep the order of the files. */
export function inOrderOf(tool: Tool | undefined, resources: readonly Resource[]): readonly Resource[] {
  if (tool !== 'argocd' && tool !== 'flux') return resources;
  const wave = (resource: Resource): number =>
    tool === 'argocd' ? Number(words(resource, 'argocd.argoproj.io/sync-wave')[0]) || 0 : 0;
  return [...resources].sort((a, b) => wave(a) - wave(b) || Number(a.name > b.name) - Number(a.name < b.name));
}

function hint(tools: Tool[]): string | undefined {
  return tools.length === 0 ? undefined : `Its annotations mean nothing to kubectl: see --tool ${tools.join('|')}`;
}

/** Points to the tools that would not prune an object. */
export function keepingHint(resource: Resource): string | undefined {
  return hint(TOOLS.filter((tool) => isKept(resource, tool)));
}

/** Points to the tools that would not simply apply an object. */
export function handlingHint(resource: Resource): string | undefined {
  return hint(
    TOOLS.filter((tool) => {
      const { skips, recreates, isHook, method } = handlingOf(resource, tool, {
        serverSide: true,
        isFirstApply: false,
      });
      return skips ?? recreates ?? (isHook || method !== 'server-side');
    }),
  );
}
