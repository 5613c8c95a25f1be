import { App, AppProps, YamlOutputType } from 'cdk8s';
import { toHelmSafeYaml, toYaml } from '../files/yaml-writer';
import { checkProps } from '../props/arguments';
import { refusal } from '../props/refusal';
import { treeOf } from './app-objects';
import { appState } from './app-state';
import { applyCheckSettings, CheckSettings } from './check-settings';
import { goesToHelm, goesToStandardOutput } from './destination';
import { Document } from './documents';
import { Ordering, orderingOf } from './ordering';
import { writeFiles } from './output-files';
import { inApplyOrder, layOut } from './output-layout';
import { applySettings, InheritedSettings } from './settings';
import { checkAtSynth, validate } from './synth-checks';
import { withoutChecks } from './synth-pass';

/** Properties of a `WorkloadApp`. */
export interface WorkloadAppProps extends AppProps, InheritedSettings {
  /**
   * What the checks at synth know of the cluster, and what they leave out.
   * @default - they know only the app, and judge all of it
   */
  readonly checks?: CheckSettings;
  /**
   * Under `cdk8s synth --format helm`, let Helm evaluate `{{ }}` in any text, such as `{{ .Release.Name }}`.
   * @default - false: such text reaches the cluster as it is written
   */
  readonly helmTemplates?: boolean;
}

/** A cdk8s app that checks every object in it, and writes YAML that kubectl reads back exactly. */
export class WorkloadApp extends App {
  private readonly recordsMetadata: boolean;
  private readonly helmTemplates: boolean;

  constructor(props: WorkloadAppProps = {}) {
    super(props);
    checkProps(this, props);
    // cdk8s keeps its own copy of this private.
    this.recordsMetadata = props.recordConstructMetadata ?? process.env.CDK8S_RECORD_CONSTRUCT_METADATA === 'true';
    this.helmTemplates = props.helmTemplates ?? false;
    appState(this).exactWriter = true;
    applySettings(this, props);
    applyCheckSettings(this, props.checks ?? {});
    checkAtSynth(this);
  }

  /** Writes the files that a plain `App` would, in an order that an empty cluster takes. If it fails, it writes none. */
  public override synth(): void {
    const ordering = validated(this);
    const type = goesToStandardOutput(this.outdir) ? YamlOutputType.FILE_PER_APP : this.yamlOutputType;
    const write = goesToHelm(this.outdir) && !this.helmTemplates ? toHelmSafeYaml : toYaml;
    const { files, folders } = layOut(this, ordering, type);
    // Each starts with a separator, so that the files can be joined.
    const textOf = (documents: Document[]): string =>
      yamlOf(documents, write)
        .map((yaml) => SEPARATOR + yaml)
        .join('');
    const contents = new Map([...files].map(([name, documents]) => [name, textOf(documents)]));
    if (this.recordsMetadata) contents.set('construct-metadata.json', constructMetadata(ordering));
    writeFiles(this.outdir, contents, folders);
  }

  /** All objects of the app, as one YAML text. */
  public override synthYaml(): string {
    return yamlOf(inApplyOrder(validated(this)), toYaml).join(SEPARATOR);
  }
}

const SEPARATOR = '---\n';

/** Our checks run last and on a new rendering, since another validator may still change an object. */
function validated(app: App): Ordering {
  const others = withoutChecks(app, () =>
    app.node
      .findAll()
      .flatMap(({ node }) => node.validate().map((error) => (node.path ? `[${node.path}] ${error}` : error))),
  );
  appState(app).pass?.clear();
  const errors = [...validate(app), ...others];
  if (errors.length > 0) throw new Error(`Validation failed with the following errors:\n  ${errors.join('\n  ')}`);
  return orderingOf(treeOf(app));
}

function yamlOf(documents: readonly Document[], write: (object: object) => string): string[] {
  return documents.map(({ json, source }) => {
    try {
      return write(json);
    } catch (error) {
      throw refusal(source, (error as Error).message, 'Give a finite number');
    }
  });
}

/** What cdk8s-cli reads for a plugin's report. It is an empty List too, or kubectl and Helm would fail on the file. */
function constructMetadata({ charts, objectsOf }: Ordering): string {
  const resources = Object.fromEntries(charts.flatMap(objectsOf).map(({ name, node }) => [name, { path: node.path }]));
  return JSON.stringify({ apiVersion: 'v1', kind: 'List', items: [], version: '1.0.0', resources });
}
