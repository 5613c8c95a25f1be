import { IConstruct } from 'constructs';
import { skipFault, waiverFault } from '../checks/engine';
import { Finding } from '../checks/finding';
import { RuleInfo } from '../checks/rule';
import { Manifest } from '../json/manifest';
import { Ignored, ignoredOn } from '../props/ignored';

const IGNORED_PROP: RuleInfo = {
  id: 'ignored-prop',
  level: 'risky',
  summary: 'Something that the program gives to a construct has no effect. Only synth finds it.',
};

const HELM_TEMPLATE_TEXT: RuleInfo = {
  id: 'helm-template-text',
  level: 'risky',
  summary: 'Under `cdk8s synth --format helm`, a plain `App` writes `{{` where Helm takes it for a template.',
};

/** The rules that look at the program, and not only at the objects that it writes. */
export const CONSTRUCT_RULES: readonly RuleInfo[] = [IGNORED_PROP, HELM_TEMPLATE_TEXT];

/** What is wrong with a rule to skip, or with a waiver if a reason is given, and how to mend it. */
export function ruleFault(rule: string, reason?: string): [string, string] | undefined {
  if (!CONSTRUCT_RULES.some(({ id }) => id === rule)) {
    return reason === undefined ? skipFault(rule) : waiverFault(rule, reason);
  }
  return reason?.trim() === ''
    ? [`the waiver of "${rule}" gives no reason`, 'Say why the finding is acceptable']
    : undefined;
}

function findingOn(construct: IConstruct, { id, level }: RuleInfo, { message, fix }: Ignored): Finding {
  return {
    rule: id,
    level,
    kind: construct.constructor.name,
    name: construct.node.id,
    path: '',
    message: `${message}.`,
    fix: `${fix}.`,
    constructPath: construct.node.path || 'app',
  };
}

/** What a construct found in its own arguments, each once. */
export function argumentFindings(construct: IConstruct): Finding[] {
  const distinct = new Map(ignoredOn(construct).map((one) => [one.message, one]));
  return [...distinct.values()].map((one) => findingOn(construct, IGNORED_PROP, one));
}

/** For an object that cdk8s's own writer puts in a Helm chart. */
export function helmFindings(owner: IConstruct, json: Manifest): Finding[] {
  if (!JSON.stringify(json).includes('{{')) return [];
  const message = `its ${json.kind} holds "{{", which Helm will evaluate as a template`;
  return [findingOn(owner, HELM_TEMPLATE_TEXT, { message, fix: 'Use WorkloadApp, which keeps such text as text' })];
}
