import { listOf, ownValue } from '../json/values';
import { Address, addressesIn, serviceAt } from '../model/addresses';
import { ManifestIndex, PodSource } from '../model/manifest-index';
import { referencesFrom } from '../model/references';

type Variables = ReadonlyMap<string, string>;

/** Only what is plainly a URL, or a host and a port: other text may be a password. */
const URL_OR_HOST_AND_PORT = /^(?:\w[\w+.-]*(?::\w+)?:\/\/(?:.*@)?[^/?#@]+|[a-z\d.-]+:\d+$)/;
const HOST = /^[a-z\d][a-z\d.-]{0,252}$/;
const HOST_VARIABLE = /(?:^|(?<=_|PG))HOST(NAME)?$/i;
const CREDENTIAL = /(PASS(WORD|WD)?|SECRET|TOKEN|KEY)$/i;
/** A program's own address, or one that it never calls. */
const NOT_CALLED = /(^|_)(BIND|LISTEN|ADVERTISED?|PUBLIC|EXTERNAL|VIRTUAL|SITE|ROOT|REDIRECT|CALLBACK)_/i;
const LOCAL = /^(0|127)\.|^localhost|^kubernetes\.default(\.|$)/;
/** More hosts than this in one ConfigMap are an address book. */
const MOST_HOSTS = 8;

function addressesOf(name: string, value: string, variables: Variables): Address[] {
  if (CREDENTIAL.test(name) || NOT_CALLED.test(name)) return [];
  if (HOST_VARIABLE.test(name) && HOST.test(value)) {
    return [{ host: value, port: Number(variables.get(name.replace(HOST_VARIABLE, 'PORT'))) || undefined }];
  }
  const withoutCredentials = URL_OR_HOST_AND_PORT.exec(value)?.[0].replace(/\/\/.*@/, '//');
  return withoutCredentials ? addressesIn(withoutCredentials, name) : [];
}

function outsideHostsIn(index: ManifestIndex, namespace: string, variables: Variables): Address[] {
  return [...variables]
    .flatMap(([name, value]) => addressesOf(name, value, variables))
    .filter(({ host }) => host.includes('.') && !LOCAL.test(host) && !serviceAt(index, namespace, host));
}

/** The hosts in a workload's environment that are no given Service. A Secret is never looked into. */
export function outsideHostsOf(index: ManifestIndex, client: PodSource): Address[] {
  const { namespace, pods } = client;
  const plain = pods.containers.flatMap(({ container }) => {
    const variables = listOf(container.env).map(({ name = '', value = '' }): [string, string] => [name, value]);
    return outsideHostsIn(index, namespace, new Map(variables));
  });
  const configured = referencesFrom(client).flatMap(({ kind, use, name, keys }) => {
    const source = kind === 'ConfigMap' && use === 'env' ? index.find(kind, namespace, name) : undefined;
    const data = source?.object.data;
    if (!data) return [];
    if (keys.length > 0)
      return outsideHostsIn(index, namespace, new Map(keys.map((key) => [key, ownValue(data, key) ?? ''])));
    const all = index.deriveFor(outsideHostsOf, source, () =>
      outsideHostsIn(index, namespace, new Map(Object.entries(data))),
    );
    return all.length <= MOST_HOSTS ? all : [];
  });
  return [...plain, ...configured];
}

/** The Service that a host of the form `name.namespace.svc` names. */
export function serviceNamedBy(host: string): { namespace: string; name: string } | undefined {
  const [, name, namespace] = /([a-z\d-]+)\.([a-z\d-]+)\.svc(\.|$)/.exec(host) ?? [];
  return name ? { namespace, name } : undefined;
}
