import { groupBy } from '../json/collections';
import { valueAt } from '../json/paths';
import { same } from '../json/values';
import { isCustom, isKind, keyOf, Kind, Resource, ResourceOf } from '../kubernetes/resource';
import { ManifestIndex, PodSource } from '../model/manifest-index';
import { HTTP_ROUTE } from '../model/reference-table';
import { referencesTo } from '../model/references';
import { scalerOf } from '../model/scaling';
import { backendsOf, isHeadless, routeBackends } from '../model/services';
import { secrecyOf } from './secrets';
import { isWellFormed } from './subject';

/** The objects that belong to one workload and to no other. */
export interface Companions {
  readonly service?: ResourceOf<'Service'>;
  readonly ingress?: ResourceOf<'Ingress'>;
  /** A HorizontalPodAutoscaler or a KEDA ScaledObject. */
  readonly autoscaler?: Resource;
  readonly budget?: ResourceOf<'PodDisruptionBudget'>;
  readonly account?: ResourceOf<'ServiceAccount'>;
  /** The claim of a web app that has one pod. */
  readonly claim?: ResourceOf<'PersistentVolumeClaim'>;
  /** Further Services and routes. They are worth lifting only if they need no patch. */
  readonly extras?: readonly Resource[];
  /** Whether anything in the input sets the number of pods. */
  readonly isScaled?: boolean;
}

const onlyOne = <T>(items: readonly T[]): T | undefined => (new Set(items).size === 1 ? items[0] : undefined);

/** Whether props can hold all of an object. */
export function isUsable(resource: Resource): boolean {
  const isWhole = isCustom(resource) ? resource.problems.length === 0 : isWellFormed(resource);
  return isWhole && resource.name !== '' && secrecyOf(resource) === 'none';
}

export class CompanionFinder {
  private readonly services;
  private readonly budgets;
  private readonly routes;
  private readonly accountUsers;

  constructor(private readonly index: ManifestIndex) {
    const usable = <K extends Kind>(kind: K): ResourceOf<K>[] => index.ofKind(kind).filter(isUsable);
    this.services = groupBy(usable('Service'), (service) => onlyOne(backendsOf(index, service)));
    this.budgets = groupBy(
      usable('PodDisruptionBudget'),
      ({ namespace, object }) => object.spec.selector && onlyOne(index.select(namespace, object.spec.selector)),
    );
    this.routes = groupBy<Resource, string>(
      [...usable('Ingress'), ...usable(HTTP_ROUTE)],
      (route) => `${route.namespace}/${onlyOne(routeBackends(route).map(({ service }) => service))}`,
    );
    this.accountUsers = groupBy(index.workloads, (workload) => keyOf(accountOf(workload)));
  }

  public of(workload: PodSource): Companions {
    const { kind, namespace } = workload;
    // A construct puts all its objects in the namespace as its chart writes it, which may be not at all.
    const near = <R extends Resource>(resource: R | undefined): R | undefined =>
      resource && isUsable(resource) && resource.object.metadata.namespace === workload.object.metadata.namespace
        ? resource
        : undefined;
    const isReplicated = kind === 'Deployment' || kind === 'StatefulSet';
    const services = kind.endsWith('Job') ? [] : (this.services.get(workload) ?? []).filter(near);
    const service = ownService(workload, services);
    // A store's routes lead to a Service that it adds for them, which an imported one lacks.
    const takesRoutes = service !== undefined && kind !== 'StatefulSet';
    const routes = takesRoutes ? (this.routes.get(`${namespace}/${service.name}`) ?? []).filter(near) : [];
    const ingress = kind === 'Deployment' ? routes.find((route) => isKind(route, 'Ingress')) : undefined;
    const scaler = isReplicated ? scalerOf(this.index, workload)?.resource : undefined;
    const budgets = isReplicated ? (this.budgets.get(workload) ?? []).filter(near) : [];
    const selector: unknown = valueAt(workload.object, ['spec', 'selector']);
    const budget = budgets.find(({ object }) => same(object.spec.selector, selector));
    const account = accountOf(workload);
    const isOnlyUser = this.accountUsers.get(keyOf(account))!.length === 1;
    return {
      service,
      ingress,
      autoscaler: /^(autoscaling\/v2|keda\.sh\/v1alpha1)$/.test(scaler?.object.apiVersion ?? '')
        ? near(scaler)
        : undefined,
      budget,
      account: isOnlyUser ? near(this.index.find('ServiceAccount', namespace, account.name)) : undefined,
      claim: service && !scaler && !budget ? near(this.ownClaim(workload)) : undefined,
      extras: [...services, ...routes].filter((extra) => extra !== service && extra !== ingress),
      isScaled: scaler !== undefined,
    };
  }

  /** The claim, if the workload is laid out as a `StatefulWebApp` lays itself out. */
  private ownClaim(workload: PodSource): Companions['claim'] {
    const [volume] = workload.pods.spec.volumes ?? [];
    if (!isKind(workload, 'Deployment') || !volume) return undefined;
    const { replicas, strategy } = workload.object.spec;
    const claimName = `${workload.name}-${volume.name}`;
    if (replicas !== 1 || strategy.type !== 'Recreate' || !same(volume.persistentVolumeClaim, { claimName }))
      return undefined;
    const claim = this.index.find('PersistentVolumeClaim', workload.namespace, claimName);
    return claim && referencesTo(this.index, claim).length === 1 ? claim : undefined;
  }
}

function accountOf({ namespace, pods }: PodSource): { kind: Kind; namespace: string; name: string } {
  return { kind: 'ServiceAccount', namespace, name: pods.spec.serviceAccountName ?? '' };
}

function ownService(workload: PodSource, services: ResourceOf<'Service'>[]): Companions['service'] {
  if (!isKind(workload, 'StatefulSet')) return services.find(({ name }) => name === workload.name) ?? services[0];
  return services.find((service) => service.name === workload.object.spec.serviceName && isHeadless(service));
}
