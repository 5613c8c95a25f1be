import { ApiObject } from 'cdk8s';
import type { IConstruct } from 'constructs';
import { Finish } from '../../app/finished-object';
import { render } from '../../app/synth-pass';
import { copy } from '../../json/values';
import { declaredPorts, podTemplateOf } from '../../kubernetes/pods';
import { Labels } from '../../kubernetes/selector';
import { hasNodePorts } from '../../kubernetes/server-defaults';
import type { ServiceSpec } from '../../kubernetes/types';
import { Endpoint } from '../../network/connection';
import { PodPort } from '../../network/policy';
import { findPort } from '../../network/port';
import { serviceManifest, servicePorts, serviceType } from '../../network/service';
import { HeadlessServiceOptions, ServiceOptions, ServicePort } from '../../network/service-options';
import { refusal } from '../../props/refusal';
import { WorkloadCore } from '../core/workload-core';

/** A Service in front of a workload's pods, as clients, routes and policies see it. */
export class Front {
  public readonly name: string;
  public readonly ports: readonly ServicePort[];
  private readonly headless: boolean;
  /** The numbers behind the target ports that we, and not the user, gave by name. */
  private readonly numbers = new Map<number | string | undefined, number>();

  /**
   * A target port's name follows each pod, so old and new pods both serve while the number changes. `byName` is false
   * where running pods may lack the name.
   */
  constructor(
    private readonly core: WorkloadCore,
    private readonly options: ServiceOptions & HeadlessServiceOptions,
    { byName = true } = {},
  ) {
    const { scope, name, settings } = core.identity;
    const served = core.servedPorts;
    this.name = options.name ?? name;
    this.headless = options.type === 'Headless';
    const ports = copy(servicePorts(scope, options, served));
    const named = byName && settings.defaults && !this.headless && !options.ports;
    if (named) for (const port of served) if (port.name !== undefined) this.numbers.set(port.name, port.port);
    this.ports = named ? ports.map((port, i) => ({ ...port, targetPort: served[i].name ?? port.targetPort })) : ports;
  }

  /** Writes the Service, and lets in what comes through its node ports. */
  public addService(id: string, selector: Labels): ApiObject {
    const { identity, connections } = this.core;
    if (hasNodePorts(serviceType(this.options))) connections.expose(this.ports.map((port) => this.podPort(port)));
    const manifest = serviceManifest(identity.scope, selector, this.ports, this.options);
    return identity.add(id, manifest, this.options, [this.dropLostNames]);
  }

  /** Writes a ClusterIP Service with the same ports in front of other pods. */
  public addTwin(id: string, name: string, selector: Labels): ApiObject {
    const { identity } = this.core;
    const ports = this.ports.map((port) => ({ ...port, nodePort: undefined }));
    return identity.add(id, serviceManifest(identity.scope, selector, ports), { name }, [this.dropLostNames]);
  }

  /** The pod's port behind one of the Service's. */
  public podPort({ port, targetPort = port, protocol }: ServicePort): PodPort {
    const declared = this.core.pod.ports.find(({ name }) => name === targetPort);
    return { port: declared?.port ?? targetPort, name: this.headless ? undefined : declared?.name, protocol };
  }

  /** One port of the Service, as a client sees it. */
  public endpoint(client: IConstruct, wanted: number | string | undefined): Endpoint {
    const { name } = this.core.identity;
    const found = findPort(client, `"${name}"`, this.ports, wanted);
    const podPort = this.podPort(found);
    return {
      name: found === this.ports[0] ? name : `${name}-${found.name}`,
      host: this.core.hostOf(this.name),
      // Nothing maps ports in front of a headless Service.
      port: this.headless && typeof podPort.port === 'number' ? podPort.port : found.port,
      peer: this.core.connections.peer,
      podPorts: [podPort],
    };
  }

  /** An override or a patch may have renamed the container's port, which then goes by its number. */
  private readonly dropLostNames: Finish = (json) => {
    const controller = this.core.identity.scope.node.defaultChild;
    const pods = this.numbers.size > 0 && ApiObject.isApiObject(controller) && podTemplateOf(render(controller));
    if (!pods) return;
    const declared = declaredPorts(pods);
    for (const port of (json.spec as ServiceSpec | undefined)?.ports ?? []) {
      const number = this.numbers.get(port.targetPort);
      const stands = declared.some(({ name, containerPort }) => name === port.targetPort && containerPort === number);
      if (number !== undefined && !stands) port.targetPort = number;
    }
  };
}

/** The pods' ports that `allowFrom` opens: those that it names, or else those that the workload serves. */
export function admittedPorts(
  core: WorkloadCore,
  own: Front | undefined,
  named: readonly PodPort[] | undefined,
): PodPort[] {
  const front = own ?? new Front(core, {});
  if (!named && front.ports.length === 0) {
    throw refusal(
      core.identity.scope,
      'allowFrom() has no port to open',
      'Give the workload a `port`, or list `ports`',
    );
  }
  if (!named) return front.ports.map((port) => front.podPort(port));
  return named.flatMap(({ port: wanted, protocol }) => {
    const fits = (port: { port: number; name?: string; protocol?: string }): boolean =>
      (port.port === wanted || port.name === wanted) &&
      (protocol === undefined || protocol === (port.protocol ?? 'TCP'));
    const declared = core.pod.ports.filter(fits);
    if (declared.length > 0) return declared;
    const served = front.ports.filter(fits).map((port) => front.podPort(port));
    if (served.length > 0) return served;
    if (typeof wanted === 'number') return [{ port: wanted, protocol }];
    throw refusal(
      core.identity.scope,
      `there is no ${protocol ? `${protocol} ` : ''}port named "${wanted}"`,
      'Give its number, or name it on the container',
    );
  });
}
