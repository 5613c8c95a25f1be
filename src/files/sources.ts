import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { shellWord } from '../json/shell';
import { isRecord, listOf, recordOf, textOf } from '../json/values';
import { Document, readDocuments } from './documents';

// Files that look like manifests, and that another tool must turn into manifests first.

const KUSTOMIZATION = /^(kustomization\.ya?ml|Kustomization)$/;
const CHART = 'Chart.yaml';
const HELM_LINE = /^(Pulled|Digest|NAME|WARNING|Error): |^(walk|coalesce)\.go:|^(level|time)=|^Release "/m;

const pipe = (command: string): string => `Run ${command} and pipe it in, with - as the path`;

/** What a folder's kustomization or chart says of how to read it. */
interface Source {
  /** Why the folder cannot be read as it is. */
  readonly problem?: string;
  /** The only files and folders in it that count. */
  readonly listed?: readonly string[];
}

/** Whether a file of this name has a say in how its folder is read. */
export function governsFolder(name: string): boolean {
  return name === CHART || KUSTOMIZATION.test(name);
}

export function sourceIn(folder: string, names: readonly string[]): Source {
  const kustomization = names.find((name) => KUSTOMIZATION.test(name));
  const source = kustomization ? kustomized(folder, kustomization) : {};
  if (source.problem || !names.includes(CHART)) return source;
  const hasTemplates = names.includes('templates');
  if (hasTemplates ? !hasActions(join(folder, 'templates')) : !hasDependencies(folder)) return source;
  const command = `helm template ${hasTemplates ? '' : '--dependency-update '}${shellWord(folder)}`;
  return { problem: `${folder}: this is a Helm chart, whose templates must be rendered first. ${pipe(command)}.` };
}

const documentsIn = (file: string): Document[] => readDocuments(readFileSync(file, 'utf8').replaceAll('\r', ''));

/** A kustomization needs no building if it changes nothing, and takes in nothing from outside its folder. */
function kustomized(folder: string, name: string): Source {
  const documents = documentsIn(join(folder, name));
  // Flux has a kind of that name, which is an ordinary object.
  if (documents.some(({ value }) => textOf(recordOf(value).apiVersion)?.includes('.fluxcd.io/'))) return {};
  const lists = documents.map(({ value }) => recordOf(value).resources).filter((list) => Array.isArray(list));
  const listed = lists.flatMap(listOf);
  const isLocal = (path: unknown): path is string =>
    typeof path === 'string' && !/^\/|\.\./.test(path) && existsSync(join(folder, path));
  const onlyLists = ({ value, fault }: Document): boolean =>
    !fault &&
    Object.keys(recordOf(value)).every((field) => ['apiVersion', 'kind', 'metadata', 'resources'].includes(field));
  if (documents.every(onlyLists) && listed.every(isLocal)) return lists.length > 0 ? { listed } : {};
  const command = `kubectl kustomize ${shellWord(folder)}`;
  return { problem: `${folder}: this is a kustomization, which must be built first. ${pipe(command)}.` };
}

function hasDependencies(chart: string): boolean {
  return documentsIn(join(chart, CHART)).some(({ value }) => listOf(recordOf(value).dependencies).length > 0);
}

/** The chart that `cdk8s synth --format helm` writes may have none, and then reads as it is. */
function hasActions(templates: string): boolean {
  return readdirSync(templates, { withFileTypes: true }).some((entry) => {
    const path = join(templates, entry.name);
    return entry.isDirectory() ? hasActions(path) : entry.isFile() && readFileSync(path, 'utf8').includes('{{');
  });
}

/** The one thing to say of a file that is encrypted, unrendered, or has a tool's own lines in it. */
export function unusableFile(file: string, documents: readonly Document[]): string | undefined {
  if (documents.some(({ value }) => isEncrypted(value))) {
    return `${file}: it is encrypted with SOPS. ${pipe(`sops --decrypt ${file === '<stdin>' ? 'FILE' : shellWord(file)}`)}.`;
  }
  for (const { text, line, fault } of documents) {
    if (
      fault &&
      /(^|[:-])\s*\{\{|^[^"'#]*\}\}/m.test(
        text
          .split('\n')
          .slice(Math.max(0, fault.line - 1), fault.line + 1)
          .join('\n'),
      )
    ) {
      return `${file}:${line + fault.line}: this is a template that was not rendered. ${pipe('helm template CHART')}.`;
    }
  }
  const [first] = documents;
  if (
    documents.length > 1 &&
    first.line === 1 &&
    HELM_LINE.test(first.text) &&
    !/^(apiVersion|kind):/m.test(first.text)
  ) {
    const remedy = /^NAME: /m.test(first.text)
      ? pipe('helm template in place of --dry-run')
      : "Remove it, as sed -n '/^---/,$p' does";
    return `${file}:1: the text before the first --- is Helm's own output, and no manifest. ${remedy}.`;
  }
  return undefined;
}

/** An operator in the cluster decrypts a SopsSecret, so that is applied as it is. */
function isEncrypted(value: unknown): boolean {
  return isRecord(value) && isRecord(value.sops) && 'mac' in value.sops && value.kind !== 'SopsSecret';
}
