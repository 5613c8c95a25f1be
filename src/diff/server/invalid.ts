import { RATCHETED_RULES, updateFaults } from '../../checks/custom/judgement';
import { checkResource } from '../../checks/engine';
import { Fault } from '../../checks/fault';
import { Finding } from '../../checks/finding';
import { ADMISSION_RULES, policyFaults } from '../../checks/policies/rules';
import { shellWord } from '../../json/shell';
import { WAIVER_PREFIX } from '../../kubernetes/labels';
import { isKind, Resource } from '../../kubernetes/resource';
import { hasNodePorts } from '../../kubernetes/server-defaults';
import { ManifestIndex } from '../../model/manifest-index';
import { Change, change, knownNamespace, Update } from '../change';
import { kubectl, recreateFix, REPLACE_FIX } from '../commands';
import { discreetly } from '../describe/secrecy';

/** Rules that see the object that an update replaces, and so are asked apart. */
const JUDGED_AS_UPDATES = [...RATCHETED_RULES, ...ADMISSION_RULES];

/** The rules of `check` by which the server refuses an object, against the objects that it then has. */
export class Validator {
  constructor(
    public readonly index: ManifestIndex,
    private readonly skip: readonly string[] = [],
  ) {}

  public onCreate(resource: Resource): Change[] {
    return this.findingsOn(resource).map((finding) => toChange(finding, resource));
  }

  public onUpdate(update: Update): Change[] {
    const { before, applied } = update;
    const judged = [...(updateFaults(before, applied, this.index) ?? []), ...policyFaults(applied, this.index, before)];
    return [...this.invalidAfter(update), ...this.refusalsAmong(judged, update)];
  }

  /** The findings that would keep the merged object from being created, and that hold for an update too. */
  private invalidAfter(update: Update): Change[] {
    const findings = this.findingsOn(update.applied, JUDGED_AS_UPDATES).filter((one) => !holdsOnlyAtCreation(one));
    if (findings.length === 0) return [];
    const identity = ({ rule, path, message }: Finding): string => `${rule} ${path} ${message}`;
    const earlier = new Set(this.findingsOn(update.before).map(identity));
    const isValidAlone = this.findingsOn(update.after).length === 0;
    return findings
      .filter((finding) => !isTolerated(finding, earlier.has(identity(finding)), update))
      .map((finding) => (isValidAlone ? { ...finding, fix: `${clashFix(finding, update)}.` } : finding))
      .map((finding) => toChange(finding, update.after));
  }

  private refusalsAmong(faults: readonly Fault[], { before, after }: Update): Change[] {
    const isWaived = (rule: string): boolean =>
      this.skip.includes(rule) || Boolean(after.object.metadata.annotations?.[WAIVER_PREFIX + rule]?.trim());
    const refusals = faults.filter(({ rule, level }) => level === 'rejected' && !isWaived(rule));
    return refusals.map((fault) => {
      const { path, message, fix } = discreetly(fault, [before, after]);
      return change('rejected', after, path, message, fix);
    });
  }

  private findingsOn(resource: Resource, without: readonly string[] = []): Finding[] {
    return checkResource(resource, this.index, 'rejected', [...this.skip, ...without]);
  }
}

function toChange({ kind, name, path, message, fix }: Finding, resource: Resource): Change {
  return { effect: 'rejected', kind, namespace: knownNamespace(resource), name, path, message, fix };
}

function holdsOnlyAtCreation({ kind, path }: Finding): boolean {
  if (kind === 'Ingress') return path.includes('kubernetes.io/ingress.class');
  return kind === 'CronJob' && path === 'metadata.name';
}

/** Where a rule came later than its field, the server lets an object keep the value that it has. */
const TOLERATED_PATH =
  /^spec\.(timeZone|tls\[\d+\]\.secretName|externalIPs\[\d+\])$|\.matchExpressions\[\d+\]\.values|\.ipBlock\./;

function isTolerated({ rule, path, message }: Finding, isOld: boolean, { before, isLive }: Update): boolean {
  if (isKind(before, 'CronJob') && path === 'spec.schedule' && /zone|TZ/.test(message))
    return before.object.spec.schedule?.includes('TZ') ?? false;
  // What a server holds already, it has found valid under its own release and settings.
  return isOld && (TOLERATED_PATH.test(path) || (isLive && rule.startsWith('invalid-') && before.schema !== undefined));
}

/** The way past a value that only the live object has. */
function clashFix({ path }: Finding, { applied, after, method, lost }: Update): string {
  if (isKind(applied, 'Service') && applied.object.spec.clusterIP === 'None' && hasNodePorts(applied.object.spec.type))
    return `A headless Service stays headless. ${recreateFix(after)}`;
  if (lost.length > 0) return REPLACE_FIX;
  const lead = 'The live object still has a value that clashes';
  const [, field] = /^spec\.(strategy|updateStrategy)\.rollingUpdate$/.exec(path) ?? [];
  if (!field) return `${lead}. ${REPLACE_FIX}`;
  if (method === 'client-side') return `${lead}. Set ${path} to null in this apply`;
  const patch = { spec: { [field]: { type: field === 'strategy' ? 'Recreate' : 'OnDelete', rollingUpdate: null } } };
  return `${lead}. First run ${kubectl('patch', after, '--type=merge', '-p', shellWord(JSON.stringify(patch)))}`;
}
