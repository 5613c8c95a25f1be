import { ApiObject } from 'cdk8s';
import { Finish, lazy } from '../../app/finished-object';
import { Manifest } from '../../json/manifest';
import { copy, unlessEmpty } from '../../json/values';
import { METRICS_LABEL } from '../../kubernetes/labels';
import { derivedName } from '../../kubernetes/names';
import { podTemplateOf } from '../../kubernetes/pods';
import { Labels } from '../../kubernetes/selector';
import type { Container, PodTemplateSpec } from '../../kubernetes/types';
import type { Written } from '../../kubernetes/written';
import { METRICS_PORT_NAME, MetricsOptions, serviceMonitorManifest } from '../../network/metrics';
import { ObjectOptions } from '../../network/object-options';
import { ContainerPort, findPort } from '../../network/port';
import { serviceHost, serviceManifest } from '../../network/service';
import { portsOf } from '../../pod/container';
import { imageFrom, withDefaults } from '../../pod/inherit';
import { allowLowPorts, needsLowPorts } from '../../pod/low-ports';
import { PodModel } from '../../pod/pod-model';
import { spreadFields } from '../../pod/spread';
import { refusal } from '../../props/refusal';
import type { BatchJob } from '../batch-job';
import { StartOrder } from '../jobs/start-order';
import { Connections } from '../traffic/connections';
import { ReplicatedProps, WorkloadProps } from '../workload-props';
import { withChecksum } from './checksum';
import { addConfigFiles } from './config-files';
import { Identity } from './identity';
import { Permissions } from './permissions';
import { PodLabels } from './pod-labels';
import { WorkloadShape } from './shape';

/** One controller's pods. */
export interface TemplateOptions {
  readonly labels: Labels;
  /** Given for replicas that should be kept apart. */
  readonly spread?: { readonly mode?: string; readonly among: Labels };
  readonly restartPolicy?: string;
  readonly mainOverrides?: Written<Container>;
}

/** Everything that the kinds of workload have in common, kept out of their public API. */
export class WorkloadCore {
  public readonly pod: PodModel;
  public readonly labels: PodLabels;
  public readonly permissions: Permissions;
  public readonly connections: Connections;
  public readonly startOrder: StartOrder;
  public readonly configMap?: ApiObject;
  public readonly metricsService?: ApiObject;
  public readonly serviceMonitor?: ApiObject;
  private readonly props: WorkloadProps;
  private readonly metricsPort?: ContainerPort;

  constructor(
    public readonly identity: Identity,
    props: ReplicatedProps,
    private readonly shape: WorkloadShape,
  ) {
    const { scope, name, settings } = identity;
    this.props = withDefaults(props, settings.workloadDefaults);
    const pod = shape.pod ? withDefaults(shape.pod, settings.workloadDefaults) : this.props;
    this.pod = new PodModel(scope, pod, { ...shape, name, ...settings });
    this.labels = new PodLabels(identity, this.props, shape);
    this.permissions = new Permissions(identity, this.props);
    this.configMap = addConfigFiles(identity, this.pod.files);
    this.connections = new Connections(identity, this.pod, this.labels.group, this.permissions);
    const { startAfterImage } = this.props;
    this.startOrder = new StartOrder(identity, this.permissions, {
      image: startAfterImage && imageFrom(settings.workloadDefaults?.imageRegistry, startAfterImage),
      mayBeIdle: shape.mayBeIdle ?? (props.scaledExternally === true || props.autoscaling?.minReplicas === 0),
    });
    if (props.metrics) {
      const named = this.pod.ports.find((port) => port.name === METRICS_PORT_NAME);
      this.metricsPort = findPort(scope, 'the pod to scrape', this.pod.ports, props.metrics.port ?? named?.name);
      [this.metricsService, this.serviceMonitor] = this.addMetrics(props.metrics, this.metricsPort);
    }
  }

  /** Whether a default that was added later may change these pods. It must restart no store and run no Job again. */
  public get takesCorrections(): boolean {
    return this.identity.settings.defaults && !this.shape.isStore && !this.shape.runsToCompletion;
  }

  /** The main container's ports. One that serves only metrics stays off a Service that may face the world. */
  public get servedPorts(): ContainerPort[] {
    return portsOf(this.pod.options).filter(({ port }, i) => i === 0 || port !== this.metricsPort?.port);
  }

  public template({ labels, spread, restartPolicy, mainOverrides }: TemplateOptions): Written<PodTemplateSpec> {
    const { settings } = this.identity;
    const mode = spread
      ? (spread.mode ?? settings.workloadDefaults?.spread ?? (settings.defaults ? 'AntiAffinity' : 'None'))
      : 'None';
    const apart = spreadFields(mode, copy(spread?.among ?? {}), this.props.affinity);
    const image = mainOverrides?.image && imageFrom(settings.workloadDefaults?.imageRegistry, mainOverrides.image);
    const overrides = mainOverrides && copy({ ...mainOverrides, image });
    return {
      metadata: unlessEmpty({
        name: this.props.podTemplateName,
        labels: unlessEmpty(labels),
        annotations: this.props.podAnnotations,
      }),
      spec: lazy(() => {
        const { accountName, mountsToken } = this.permissions;
        const fields = {
          ...apart,
          restartPolicy,
          serviceAccountName: accountName,
          automountServiceAccountToken: mountsToken,
        };
        return this.pod.toJson({
          env: this.connections.env,
          fields,
          mainOverrides: overrides,
          wait: this.startOrder.wait,
        });
      }),
    };
  }

  /** Holds new pods back until the Job has completed. */
  public startAfter(job: BatchJob): void {
    if (!job?._asPrerequisite) {
      throw refusal(
        this.identity.scope,
        'startAfter() was given no BatchJob of this release or a later one',
        'Give one',
      );
    }
    this.startOrder.add(job._asPrerequisite);
  }

  /** Adds an object that makes pods. The first is the workload's default child. */
  public addController(id: string, manifest: Manifest, own: ObjectOptions = {}, steps: Finish[] = []): ApiObject {
    const { scope, settings } = this.identity;
    const live = [this.shape.liveConfigMap, this.startOrder.recordsName];
    const counts = (name: string): boolean =>
      settings.defaults ? !live.includes(name) : name === this.configMap?.name;
    const metadata = {
      name: own.name,
      labels: { ...this.props.labels, ...own.labels },
      annotations: { ...this.props.annotations, ...own.annotations },
    };
    const controller = this.identity.add(id, manifest, metadata, [
      this.withLowPorts,
      withChecksum(scope, counts),
      ...steps,
      this.startOrder.finish,
    ]);
    scope.node.defaultChild ??= controller;
    return controller;
  }

  public hostOf(service: string): string {
    return serviceHost(service, this.identity.namespace, this.identity.settings.clusterDomain);
  }

  /** After the user's patches, which may have changed the user or the network. */
  private readonly withLowPorts: Finish = (json) => {
    const { allowLowPorts: wanted, security } = this.pod.options;
    const isCustom = security && !security._parts.level;
    const pods = podTemplateOf(json);
    if (pods && (wanted ?? (this.takesCorrections && !isCustom && needsLowPorts(pods)))) allowLowPorts(pods.spec);
  };

  private addMetrics(options: MetricsOptions, { port }: ContainerPort): [ApiObject, ApiObject] {
    const { identity } = this;
    const labels = { [METRICS_LABEL]: identity.name };
    const service = serviceManifest(identity.scope, this.labels.group, [{ name: METRICS_PORT_NAME, port }], {
      type: 'Headless',
    });
    this.connections.expose([{ port }], options.clientNamespace);
    return [
      identity.add('MetricsService', service, { name: derivedName(identity.name, 'metrics'), labels }),
      identity.add('ServiceMonitor', serviceMonitorManifest(identity.scope, options, labels), options),
    ];
  }
}
