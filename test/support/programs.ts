import { join } from 'node:path';
import ts from 'typescript';
import * as library from '../../src';
import { planImport } from '../../src/import/plan';
import { programOf } from '../../src/import/program';
import * as router from '../../src/sharding';
import { parse } from './synth';

const ROOT = join(__dirname, '..', '..');

/** The errors from compiling programs, given by name, under `strict`. One compiler run takes seconds, so pass many. */
export function compileErrors(programs) {
  const files = new Map(
    Object.entries(programs).map(([name, text]) => [join(ROOT, 'test', `${name}.virtual.ts`), text]),
  );
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.Node16,
    types: ['node', 'jest'],
    typeRoots: [join(ROOT, 'node_modules/@types')],
    paths: {
      'cdk8s-workloads': [join(ROOT, 'src/index.ts')],
      'cdk8s-workloads/sharding': [join(ROOT, 'src/sharding/index.ts')],
    },
  };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (path) => files.get(path) ?? readFile(path);
  const program = ts.createProgram([...files.keys()], options, host);
  return [...files.keys()]
    .map((path) => program.getSourceFile(path))
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
    .map((diagnostic) => ts.formatDiagnostic(diagnostic, host));
}

/** Runs a program's text, and returns the objects that its `app.synth()` would write. */
export function runProgram(text, env = {}) {
  let yaml;
  class WorkloadApp extends library.WorkloadApp {
    synth() {
      yaml = this.synthYaml();
    }
  }
  const modules = { 'cdk8s-workloads': { ...library, WorkloadApp }, 'cdk8s-workloads/sharding': router };
  const { outputText } = ts.transpileModule(text, {
    compilerOptions: { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS },
  });
  new Function('require', 'exports', 'process', outputText)((name) => modules[name] ?? require(name), {}, { env });
  return parse(yaml);
}

export function importObjects(objects) {
  const plan = planImport(objects.map((object) => ({ object, file: 'in.yaml' })));
  return { plan, program: programOf(plan) };
}
