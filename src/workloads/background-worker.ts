import { Construct } from 'constructs';
import { DeployedProps, DeployedWorkload } from './deployed-workload';

/** Properties of a `BackgroundWorker`. */
export interface BackgroundWorkerProps extends DeployedProps {}

/** Equal pods that nothing connects to, such as a queue's consumers: a Deployment with no Service. */
export class BackgroundWorker extends DeployedWorkload {
  constructor(scope: Construct, id: string, props: BackgroundWorkerProps) {
    super(scope, id, props, 1);
  }
}
