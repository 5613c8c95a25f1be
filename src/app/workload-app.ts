import { App, AppProps } from 'cdk8s';
import { applySettings, InheritedSettings } from './settings';
import { checkAtSynth } from './synth-checks';

/** Properties of a `WorkloadApp`. */
export interface WorkloadAppProps extends AppProps, InheritedSettings {}

/** A cdk8s app that checks every object in it before a file is written. */
export class WorkloadApp extends App {
  constructor(props: WorkloadAppProps = {}) {
    super(props);
    applySettings(this, props);
    checkAtSynth(this);
  }
}
