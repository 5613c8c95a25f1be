import { Construct } from 'constructs';
import { OLDEST_MINOR, parseKubernetesVersion } from '../manifest/version';

/** Settings that an app, a chart or a workload hands down to everything in it. The nearest one counts. */
export interface InheritedSettings {
  /**
   * The oldest Kubernetes release that the output must work on, from `'1.27'` to `'1.37'`.
   * @default - the enclosing chart's or app's, else '1.27'
   */
  readonly kubernetesVersion?: string;
  /**
   * The cluster's DNS domain.
   * @default - the enclosing chart's or app's, else 'cluster.local'
   */
  readonly clusterDomain?: string;
  /**
   * Whether the library adds its labels, account, security, resources, probe, spread, budget and checksum.
   *
   * Turn it off to adopt a running workload with no restart: the output then holds only what the props say.
   * @default - the enclosing chart's or app's, else true
   */
  readonly defaults?: boolean;
}

/** The settings in force at one construct. */
export interface Settings {
  /** The target release: 27 is Kubernetes 1.27. */
  readonly minor: number;
  readonly clusterDomain: string;
  readonly defaults: boolean;
}

const CONTEXT_KEY = 'cdk8s-workloads/settings';
const ROOT: Settings = { minor: OLDEST_MINOR, clusterDomain: 'cluster.local', defaults: true };

export function settingsOf(construct: Construct): Settings {
  return construct.node.tryGetContext(CONTEXT_KEY) ?? ROOT;
}

/** Call it before the construct has children. */
export function applySettings(construct: Construct, own: InheritedSettings): Settings {
  const outer = settingsOf(construct);
  const settings: Settings = {
    minor: own.kubernetesVersion === undefined ? outer.minor : parseKubernetesVersion(own.kubernetesVersion),
    clusterDomain: own.clusterDomain ?? outer.clusterDomain,
    defaults: own.defaults ?? outer.defaults,
  };
  construct.node.setContext(CONTEXT_KEY, settings);
  return settings;
}
