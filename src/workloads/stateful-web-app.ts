import { ApiObject } from 'cdk8s';
import { Construct } from 'constructs';
import { ownValue } from '../json/values';
import { NEVER_PRUNED } from '../kubernetes/keep-marks';
import { derivedName } from '../kubernetes/names';
import { refusal } from '../props/refusal';
import { claimTemplate, DEFAULT_CLAIM_NAME, StorageOptions } from '../storage/claims';
import { Volume } from '../storage/volume';
import { Identity } from './core/identity';
import { manifestOf } from './core/manifest';
import { withShape, WorkloadShape } from './core/shape';
import { addDeployment } from './deployed-workload';
import { DeploymentRollout } from './rollouts/rollout';
import { WebAppOptions, webFront, webPod } from './traffic/web-app';
import { Workload } from './workload';
import { SelectingProps } from './workload-props';

/** Properties of a `StatefulWebApp`. */
export interface StatefulWebAppProps extends SelectingProps, WebAppOptions {
  /** Its claim, which is named `<workload>-<name>`. A larger `size` is a plain apply, where the class can expand. */
  readonly storage: StorageOptions;
  /**
   * How the pod is replaced.
   * @default - `Recreate`: the old pod stops before the new one starts
   */
  readonly rollout?: DeploymentRollout;
}

/** Helm, Argo CD and Flux then leave the claim in place when the app goes, as Kubernetes leaves a store's. */
const KEEP = { ...NEVER_PRUNED, 'argocd.argoproj.io/sync-options': 'Prune=false,Delete=false' };

function claimName(workload: string, { name = DEFAULT_CLAIM_NAME }: StorageOptions): string {
  return derivedName(workload, name);
}

function statefulShape(identity: Identity, props: StatefulWebAppProps): WorkloadShape {
  const { scope } = identity;
  if (!props.storage)
    throw refusal(scope, 'there is no storage', "Give one such as { size: '5Gi', mountPath: '/data' }");
  const { name = DEFAULT_CLAIM_NAME, mountPath, subPath } = props.storage;
  if (ownValue(props.volumes, name)) {
    throw refusal(scope, `the claim and another volume are both named "${name}"`, 'Rename one of them');
  }
  if (mountPath !== undefined && ownValue(props.mounts, mountPath)) {
    throw refusal(scope, `the claim and another volume are both mounted at "${mountPath}"`, 'Move one of them');
  }
  const volumes = { [name]: Volume.claim(claimName(identity.name, props.storage)), ...props.volumes };
  const mounts = { ...(mountPath !== undefined && { [mountPath]: { volume: name, subPath } }), ...props.mounts };
  return { pod: webPod(identity, { ...props, volumes, mounts }) };
}

/**
 * One pod with a claim of its own, behind a Service.
 *
 * It is a Deployment beside a plain claim, because Kubernetes never lets a StatefulSet's claim template grow.
 */
export class StatefulWebApp extends Workload {
  /** The DNS name of its Service. */
  public readonly host: string;
  /** The PersistentVolumeClaim. */
  public readonly claim: ApiObject;
  /** The Deployment. */
  public readonly deployment: ApiObject;
  /** The Service. */
  public readonly service: ApiObject;
  /** The Ingress. */
  public readonly ingress?: ApiObject;
  /** The HTTPRoute. */
  public readonly httpRoute?: ApiObject;

  constructor(scope: Construct, id: string, props: StatefulWebAppProps) {
    super(scope, id, withShape(props, statefulShape));
    const { identity, labels } = this._core;
    const { storage, ingress, httpRoute } = props;
    this.claim = identity.add('Claim', manifestOf('PersistentVolumeClaim', { spec: claimTemplate(storage).spec }), {
      name: claimName(this.name, storage),
      labels: storage.labels,
      annotations: { ...(identity.settings.defaults && KEEP), ...storage.annotations },
    });
    this.deployment = addDeployment(this._core, 'Deployment', {
      labels: labels.of(this.name, labels.selector),
      spread: { mode: 'None', among: labels.selector },
      replicas: 1,
      // A rolling update lets two pods write to the volume on one node, and waits for itself on two.
      rollout: { ...props.rollout, strategy: props.rollout?.strategy ?? 'Recreate' },
    });

    const { front, byName } = webFront(this._core, props);
    const selector = props.service?.selector ?? props.selector ?? labels.group;
    this.service = front.addService('Service', selector);
    this.host = this._core.hostOf(front.name);
    this._exposure.serving = { selector, front, byName };
    this.ingress = ingress && this._exposure.addIngress('Ingress', ingress);
    this.httpRoute = httpRoute && this._exposure.addHttpRoute('HttpRoute', httpRoute);
  }
}
