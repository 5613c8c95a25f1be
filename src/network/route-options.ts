import { ObjectOptions } from './object-options';

/** A URL path, and the port that serves it. */
export interface RoutePath {
  /** The path, such as `/api`. */
  readonly path: string;
  /**
   * How the path is compared. An HTTPRoute reads `ImplementationSpecific` as a regular expression.
   * @default 'Prefix'
   */
  readonly pathType?: 'Prefix' | 'Exact' | 'ImplementationSpecific';
  /**
   * The number or name of the Service's port.
   * @default - its first
   */
  readonly port?: number | string;
}

/** The requests that reach a web app from outside. */
export interface RouteOptions extends ObjectOptions {
  /**
   * The host name to serve.
   * @default - any
   */
  readonly host?: string;
  /**
   * Several host names, in place of `host`.
   * @default - any
   */
  readonly hosts?: string[];
  /**
   * The paths to serve on each host. A string is a prefix.
   * @default ['/']
   */
  readonly paths?: (string | RoutePath)[];
  /**
   * The namespace of the proxy's pods. Under `isolateNetwork`, only they are let in.
   * @default - any address is let in, since a proxy may run outside the pod network
   */
  readonly clientNamespace?: string;
}

/** An Ingress in front of a web app. */
export interface IngressOptions extends RouteOptions {
  /**
   * The IngressClass that serves it.
   * @default - the cluster's default class
   */
  readonly className?: string;
  /**
   * The Secret with the certificate for the hosts.
   * @default - no TLS
   */
  readonly tlsSecretName?: string;
}

/** A Gateway API HTTPRoute in front of a web app. The cluster needs that API's definitions. */
export interface HttpRouteOptions extends RouteOptions {
  /** The name of the Gateway to attach to. */
  readonly gateway: string;
  /**
   * The Gateway's namespace.
   * @default - the workload's
   */
  readonly gatewayNamespace?: string;
  /**
   * The Gateway's listener.
   * @default - all that allow the route
   */
  readonly listener?: string;
}
