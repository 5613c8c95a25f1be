import { parseImage } from '../../kubernetes/image';
import type { Container, PodSpec, VolumeMount } from '../../kubernetes/types';
import { podRule, quote } from '../rule';
import { addsCapability, hasProps, isNonRoot, userOf, volumesThatRootMounts } from './pod-parts';

/** What one of Docker's official images needs in order to start, as its Dockerfile and entry point have it. */
interface StockImage {
  /** The first argument under which the entry point still starts the server. So does any flag. */
  readonly program: RegExp;
  /** Folders of the image that it writes to, and any user may. */
  readonly shared?: readonly string[];
  /** Folders of the image that it writes to, and only root may. */
  readonly roots?: readonly string[];
  /** A volume of the image, which only root and the image's own user, 999, may write to. */
  readonly data?: string;
  /** Its main configuration file. One of the user's own may name other folders. */
  readonly config?: string;
  /** Started as root, it changes to a user of its own. */
  readonly stepsDown?: boolean;
  /** A capability that is set on its program's file, which does not run without it. */
  readonly capability?: string;
}

const IMAGE_USER = 999;
const APACHE_AND_PHP: StockImage = { program: /^apache2/, shared: ['/run/apache2'], stepsDown: true };
const IMAGES = new Map<string, StockImage>([
  ['caddy', { program: /^caddy$/, capability: 'NET_BIND_SERVICE' }],
  [
    'httpd',
    {
      program: /^httpd/,
      roots: ['/usr/local/apache2/logs'],
      config: '/usr/local/apache2/conf/httpd.conf',
      stepsDown: true,
    },
  ],
  [
    'mariadb',
    { program: /^(mariadbd|mysqld)$/, shared: ['/run/mysqld', '/tmp'], data: '/var/lib/mysql', stepsDown: true },
  ],
  ['mongo', { program: /^mongod$/, shared: ['/tmp'], data: '/data/db', stepsDown: true }],
  ['mysql', { program: /^mysqld$/, shared: ['/run/mysqld', '/tmp'], stepsDown: true }],
  [
    'nginx',
    { program: /^nginx/, roots: ['/var/cache/nginx', '/run'], config: '/etc/nginx/nginx.conf', stepsDown: true },
  ],
  ['postgres', { program: /^postgres$/, shared: ['/run/postgresql'], stepsDown: true }],
  ['rabbitmq', { program: /^rabbitmq-server$/, stepsDown: true }],
  ['wordpress', APACHE_AND_PHP],
  ['php', APACHE_AND_PHP],
]);
const OFFICIAL =
  /^(?:(?:(?:index\.)?docker\.io|mirror\.gcr\.io|public\.ecr\.aws\/docker)\/)?(?:library\/)?([a-z]+)(?:[:@]|$)/;

/** What the container's image needs, if it is a stock image that runs its own server. */
function stockImageOf({ image = '', command, args = [] }: Container): { name: string; needs: StockImage } | undefined {
  const name = OFFICIAL.exec(image)?.[1] ?? '';
  const needs = IMAGES.get(name);
  if (!needs) return undefined;
  const hasApache = name === 'php' ? image.includes('apache') : !/fpm|cli/.test(image);
  if (needs === APACHE_AND_PHP && !hasApache) return undefined;
  // With a command of the user's, the entry point does not run, and the manifest alone says what does.
  const startsServer =
    command === undefined && (args.length === 0 || args[0].startsWith('-') || needs.program.test(args[0]));
  return startsServer ? { name, needs } : undefined;
}

/** In all of these images, /var/run is a link to /run. */
const folderOf = ({ mountPath = '' }: VolumeMount): string => mountPath.replace(/^\/var(?=\/run(\/|$))|\/$/g, '');

function isMounted(path: string, { volumeMounts = [] }: Container): boolean {
  return volumeMounts.some((mount) => `${path}/`.startsWith(`${folderOf(mount)}/`));
}

/** The folders that the server writes to as it starts, and may not. */
function closedFolders(needs: StockImage, container: Container, spec: PodSpec): string[] {
  if (needs.config && isMounted(needs.config, container)) return [];
  const { shared = [], roots = [], data } = needs;
  const isReadOnly = container.securityContext?.readOnlyRootFilesystem === true;
  const isStranger = isNonRoot(container, spec);
  const closed = [
    ...(isReadOnly ? shared : []),
    ...(isReadOnly || isStranger ? roots : []),
    ...(data && isStranger && userOf(container, spec) !== IMAGE_USER ? [data] : []),
  ];
  return closed.filter((folder) => !isMounted(folder, container));
}

function lackingCapabilities(needs: StockImage, container: Container, spec: PodSpec): string[] {
  const dropped = container.securityContext?.capabilities?.drop?.map((name) => name.toUpperCase()) ?? [];
  const changesUser = needs.stepsDown && !isNonRoot(container, spec);
  const needed = [...(changesUser ? ['SETUID', 'SETGID'] : []), ...(needs.capability ? [needs.capability] : [])];
  return needed.filter(
    (name) => (dropped.includes('ALL') || dropped.includes(name)) && !addsCapability(container, name),
  );
}

const POSTGRES_DATA = '/var/lib/postgresql/data';
/** The image's own user, on Debian and on Alpine. */
const POSTGRES_USERS = [IMAGE_USER, 70];

/** Before version 18, the data folder is itself a mount point, and initdb must own it. */
function postgresLacksOwnFolder(
  container: Container,
  spec: PodSpec,
  prepared: ReadonlySet<string | undefined>,
): boolean {
  const { image = '', env = [], envFrom, volumeMounts = [] } = container;
  const major = parseInt(parseImage(image)?.tag ?? '', 10);
  const chosen = env.find(({ name }) => name === 'PGDATA');
  const mayBeElsewhere = chosen ? chosen.value !== POSTGRES_DATA : envFrom !== undefined || !(major < 18);
  if (mayBeElsewhere || !isNonRoot(container, spec)) return false;
  const mount = volumeMounts.find((candidate) => folderOf(candidate) === POSTGRES_DATA);
  return mount ? !prepared.has(mount.name) : !POSTGRES_USERS.includes(userOf(container, spec) ?? 0);
}

const BASELINE = 'Set security: Security.baseline()';

const stockImage = podRule(
  {
    id: 'stock-image-security',
    level: 'risky',
    summary: 'A well-known image, such as nginx, mysql or postgres, does not start under the given security settings.',
  },
  (workload, report) => {
    const { spec } = workload.pods;
    let prepared: ReadonlySet<string | undefined> | undefined;
    for (const { container, path } of workload.pods.containers) {
      const stock = stockImageOf(container);
      if (!stock) continue;
      const fail = (why: string, propFix: string, plainFix: string): void =>
        report(
          [...path, 'image'],
          `the stock ${stock.name} image will not start: ${why}`,
          hasProps(workload) ? propFix : plainFix,
        );
      prepared ??= volumesThatRootMounts(spec);
      const folders = closedFolders(stock.needs, container, spec);
      const capabilities = lackingCapabilities(stock.needs, container, spec);
      if (folders.length > 0) {
        fail(
          `it cannot write to ${folders.join(' and ')}`,
          `${BASELINE}, or writablePaths: ${quote(folders)}`,
          'Mount an emptyDir there, or let the image run as its own user with a writable root',
        );
      } else if (capabilities.length > 0) {
        fail(
          `it lacks ${capabilities.join(' and ')}`,
          `${BASELINE}, or add that to the security's capabilities`,
          'Add that to capabilities.add',
        );
      } else if (stock.name === 'postgres' && postgresLacksOwnFolder(container, spec, prepared)) {
        const subfolder = `PGDATA to ${POSTGRES_DATA}/pgdata`;
        fail(
          `its user does not own ${POSTGRES_DATA}`,
          `${BASELINE}, or set the variable ${subfolder}`,
          `Set the variable ${subfolder}`,
        );
      } else if (isNonRoot(container, spec) && userOf(container, spec) === undefined && !hasProps(workload)) {
        fail(
          'its user is root, which runAsNonRoot forbids',
          BASELINE,
          'Add runAsUser, unless the platform assigns one',
        );
      }
    }
  },
);

export const STOCK_IMAGE_RULES = [stockImage];
