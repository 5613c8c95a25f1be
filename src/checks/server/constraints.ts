import { memoized } from '../../json/collections';
import { contains, hasHostBits, parseCidr, parseIp } from '../../kubernetes/addresses';
import { isDnsLabel } from '../../kubernetes/names';
import { amountOf, UNIT } from '../../kubernetes/quantity';
import { Constraint, Demands } from './shape';

/** From this release on, addresses with leading zeros and CIDRs with host bits are refused. */
const STRICT_ADDRESSES = 36;
const LABEL = '[a-z\\d](?:[a-z\\d-]*[a-z\\d])?';
const SUBDOMAIN = new RegExp(`^${LABEL}(?:\\.${LABEL})*$`);
const NAME_PART = /^[A-Za-z\d](?:[\w.-]*[A-Za-z\d])?$/;

export const must =
  <T = string>(description: string, holds: (value: T, minor: number) => boolean): Constraint<T> =>
  (value, minor) =>
    holds(value, minor) ? undefined : description;

export const matching = (pattern: RegExp, max: number, description: string): Constraint =>
  must(description, (text) => text.length <= max && pattern.test(text));

export function oneOf(...allowed: string[]): Constraint {
  const description = `${allowed.length > 1 ? 'one of ' : ''}${allowed.map((word) => word || '""').join(', ')}`;
  return must(description, (value) => allowed.includes(value));
}
export const between = (min: number, max: number): Constraint<number> =>
  must(`from ${min} to ${max}`, (value) => value >= min && value <= max);
export const atLeast = (min: number): Constraint<number> => must(`${min} or more`, (value) => value >= min);
export const atMostItems = (max: number): Constraint<readonly unknown[]> =>
  must(`a list of at most ${max}`, (list) => list.length <= max);
export const orEmpty =
  (constraint: Constraint): Constraint =>
  (value, minor) =>
    value === '' ? undefined : constraint(value, minor);
export const allOf =
  <T>(...all: Constraint<T>[]): Constraint<T> =>
  (value, minor) =>
    all.reduce<string | undefined>((fault, one) => fault ?? one(value, minor), undefined);

/** A rule that the server relaxed: `old` holds before `minor`. */
export const relaxedIn =
  <T>(minor: number, old: Constraint<T>, relaxed: Constraint<T>): Constraint<T> =>
  (value, target) => {
    const fault = target < minor ? old(value, target) : undefined;
    return relaxed(value, target) ?? (fault && `${fault} before Kubernetes 1.${minor}`);
  };

export const notEmpty = must('a name that is not empty', (text) => text !== '');
export const notBlank = must('more than spaces', (text) => text.trim() !== '');
export const oneLine = must('one line of text', (text) => /^[^\n\r]+$/.test(text.trim()));
export const distinct = must<readonly unknown[]>(
  'a list with no repeats',
  (list) => new Set(list).size === list.length,
);
export const starAlone = must<readonly string[]>(
  'a list of "*" alone, or one without it',
  (list) => list.length < 2 || !list.includes('*'),
);

export const nonNegative = atLeast(0);
export const nonNegativeQuantity = must('0 or more', (quantity) => !quantity.startsWith('-'));
export const positiveQuantity = must('more than 0', (quantity) => amountOf(quantity) > 0n);
export const wholeQuantity = must('a whole number', (quantity) => amountOf(quantity) % UNIT === 0n);
export const userId = between(0, 2 ** 31 - 1);
export const fileMode = must<number>(
  'a file mode from 0 to 0777 (511 in decimal)',
  (mode) => mode >= 0 && mode <= 0o777,
);

export const dnsLabel = must('at most 63 lower-case letters, digits and inner hyphens', isDnsLabel);
export const dnsName = matching(
  SUBDOMAIN,
  253,
  'a DNS name: at most 253 lower-case letters, digits, inner hyphens and dots',
);
export const letterLabel = allOf(dnsLabel, matching(/^[a-z]/, 63, 'a name that starts with a letter'));
export const serviceName = relaxedIn(36, letterLabel, dnsLabel);
export const anyCaseLabel = matching(
  /^[a-z]([a-z\d-]*[a-z\d])?$/i,
  63,
  'at most 63 letters, digits and inner hyphens, with a letter first',
);
export const driverName = must(
  'a DNS name of at most 63 characters',
  (name, minor) => name.length <= 63 && !dnsName(name.toLowerCase(), minor),
);
export const signerName = must('a domain and a name, such as example.com/signer', (text, minor) => {
  const [domain, name = '', ...more] = text.split('/');
  const isDomain =
    domain.length <= 253 && domain.includes('.') && domain.split('.').every((label) => !dnsLabel(label, minor));
  return (
    isDomain && more.length === 0 && text.length <= 571 && name.split('.').every((label) => !dnsName(label, minor))
  );
});
export const controllerName = (max: number): Constraint =>
  must(`a domain and a path of at most ${max} characters, such as example.com/controller`, (text, minor) => {
    const [, domain] = /^([^/]+)\/[\w/.~%!$&'()*+,;=:-]+$/.exec(text) ?? [];
    return text.length <= max && domain !== undefined && !dnsName(domain, minor);
  });
export const pathSegment = must('a name with no "/" or "%", and not "." or ".."', (name) => !/^\.\.?$|[/%]/.test(name));

export const labelValue = orEmpty(matching(NAME_PART, 63, 'at most 63 letters, digits and inner "-", "_" or "."'));
const isLabelKey = memoized((key: string): boolean => {
  const slash = key.indexOf('/');
  const name = key.slice(slash + 1);
  const hasGoodPrefix = slash < 0 || (slash <= 253 && SUBDOMAIN.test(key.slice(0, slash)));
  return name.length <= 63 && NAME_PART.test(name) && hasGoodPrefix;
});
export const labelKey = must(
  'a name of at most 63 letters, digits and inner "-", "_" or ".", with an optional "dns.name/" before it',
  isLabelKey,
);
export const anyCaseKey: Constraint = (key, minor) => labelKey(key.toLowerCase(), minor);
export const labels: Demands<Record<string, string>> = [{ keys: labelKey }, { values: labelValue }];
export const configKey = matching(
  /^(?!\.\.|\.$)[\w.-]+$/,
  253,
  'at most 253 letters, digits, "-", "_" or ".", and not start with ".."',
);

export const portNumber = between(1, 65535);
export const portName = matching(
  /^(?=.*[a-z])[a-z\d]+(-[a-z\d]+)*$/,
  15,
  'at most 15 lower-case letters, digits and single inner hyphens, with a letter among them',
);
export const portOrName: Constraint<number | string> = (port, minor) => {
  if (typeof port === 'number') return portNumber(port, minor);
  return /^\d+$/.test(port) ? 'a number without quotes' : portName(port, minor);
};
export const protocol = oneOf('TCP', 'UDP', 'SCTP');

export const ip = must('an IP address', (text, minor) => parseIp(text, minor < STRICT_ADDRESSES) !== undefined);
export const cidr = must('a CIDR such as 192.0.2.0/24, with no bits set past its prefix', (text, minor) => {
  const block = parseCidr(text, minor < STRICT_ADDRESSES);
  return block !== undefined && (minor < STRICT_ADDRESSES || !hasHostBits(block));
});

/** Unspecified, loopback and link-local addresses. */
const SPECIAL_RANGES = '0.0.0.0/32 127.0.0.0/8 169.254.0.0/16 224.0.0.0/24 ::/127 fe80::/10 ff02::/16'.split(' ');
export const routableIp = allOf(
  ip,
  must('an address that is not loopback or link-local', (text) => {
    const address = parseIp(text, true);
    return !address || !SPECIAL_RANGES.some((range) => contains(parseCidr(range)!, address));
  }),
);

export const noBacksteps = must('a path with no ".." in it', (path) => !path.split('/').includes('..'));
export const relativePath = allOf(
  must('a relative path', (path) => !path.startsWith('/')),
  noBacksteps,
);
export const absolutePath = must('a path that starts with "/"', (path) => path.startsWith('/'));

export const countOrPercent = must<number | string>(
  'a number of 0 or more without quotes, or a percentage such as 25%',
  (value) => (typeof value === 'number' ? value >= 0 : /^\d+%$/.test(value)),
);
export const countOrShare = allOf(
  countOrPercent,
  must<number | string>('100% at most', (value) => typeof value === 'number' || parseInt(value, 10) <= 100),
);
export const isZero = (countOrPercentage: number | string | undefined): boolean =>
  parseInt(String(countOrPercentage), 10) === 0;
