import { FieldPath, valueAt } from '../../json/paths';
import { listOf } from '../../json/values';
import { isLatest, parseImage } from '../../kubernetes/image';
import { handlersOf } from '../../kubernetes/pods';
import { amountOf, UNIT } from '../../kubernetes/quantity';
import { Resource } from '../../kubernetes/resource';
import type { EnvVar } from '../../kubernetes/types';
import { podRule, quote, Rule } from '../rule';
import { claimTemplatesOf } from './pod-parts';

const MEBIBYTE = 1024n * 1024n * UNIT;

function bytesIn(text: string): string {
  const bytes = parseFloat(text) / 1000;
  return bytes > 0.45 && bytes < 0.55 ? 'half a byte' : `${bytes} bytes`;
}

/** The sizes in an object that may have been written with an "m", with the words that say whose each is. */
function sizesOf(resource: Resource): [FieldPath, string][] {
  const { pods, kind } = resource;
  const sizes: [FieldPath, string][] = [];
  const claim = ['spec', 'resources', 'requests', 'storage'];
  if (kind === 'PersistentVolumeClaim') sizes.push([claim, 'the claim requests']);
  if (kind === 'PersistentVolume') sizes.push([['spec', 'capacity', 'storage'], 'the volume offers']);
  if (!pods) return sizes;
  const spec = [...pods.path, 'spec'];
  claimTemplatesOf(resource).forEach((_, i) =>
    sizes.push([['spec', 'volumeClaimTemplates', i, ...claim], 'the claim requests']),
  );
  listOf(pods.spec.volumes).forEach(
    ({ name, emptyDir }, i) =>
      emptyDir?.sizeLimit &&
      sizes.push([[...spec, 'volumes', i, 'emptyDir', 'sizeLimit'], `volume ${quote(name)} is limited to`]),
  );
  for (const { container, path } of pods.containers) {
    for (const [field, verb] of [
      ['requests', 'requests'],
      ['limits', 'is limited to'],
    ] as const) {
      for (const name of ['memory', 'ephemeral-storage']) {
        if (/[\dmk]$/.test(container.resources[field]?.[name] ?? ''))
          sizes.push([
            [...spec, ...path, 'resources', field, name],
            `container ${quote(container.name)} ${verb} ${name}`,
          ]);
      }
    }
  }
  return sizes;
}

const millibytes: Rule = {
  id: 'memory-in-millibytes',
  level: 'broken',
  summary: 'A size such as `512m` means thousandths of a byte.',
  check(resource, report) {
    for (const [path, whose] of sizesOf(resource)) {
      // As written: the server itself turns 1.1Gi into a large number of millibytes, and 2000m into 2.
      const written = valueAt(resource.entry.object, path);
      if (
        typeof written !== 'string' ||
        !/^[\d.]+m$/.test(written) ||
        amountOf(written) >= MEBIBYTE ||
        amountOf(written) === 0n
      )
        continue;
      report(path, `${whose} "${written}", which is ${bytesIn(written)}`, `Write "${written.slice(0, -1)}Mi"`);
    }
  },
};

const tinyMemoryLimit = podRule(
  {
    id: 'memory-limit-too-small',
    level: 'broken',
    summary: 'A memory limit is 2 MiB or less, as when its unit is missing.',
  },
  ({ pods, entry }, report) => {
    for (const { container, path } of pods.containers) {
      const place = [...path, 'resources', 'limits', 'memory'];
      const limit = container.resources.limits?.memory;
      if (!limit || amountOf(limit) <= 0n || amountOf(limit) > 2n * MEBIBYTE) continue;
      const written = valueAt(entry.object, [...pods.path, 'spec', ...place]);
      if (typeof written === 'string' && written.endsWith('m')) continue;
      report(
        place,
        `container ${quote(container.name)} is limited to ${quote(written)} of memory, in which no process starts`,
        /[MK]i?$/i.test(limit) ? 'Raise it' : 'Add the unit, as in "512Mi"',
      );
    }
  },
);

const invalidImage = podRule(
  {
    id: 'invalid-image',
    level: 'broken',
    summary: 'An image reference has capitals, spaces or other characters that no node accepts.',
  },
  ({ pods }, report) => {
    for (const {
      container: { image },
      path,
    } of pods.containers) {
      if (image === undefined || parseImage(image)) continue;
      const mended = [image.trim(), image.trim().replace(/^[^:@]*/, (name: string) => name.toLowerCase())].find(
        parseImage,
      );
      report(
        [...path, 'image'],
        `no node can pull ${quote(image)}`,
        mended ? `Write "${mended}"` : 'Write it as [registry/]name[:tag][@digest], with the name in lower case',
      );
    }
  },
);

const floatingTag = podRule(
  {
    id: 'floating-image-tag',
    level: 'risky',
    summary: 'An image has no tag or `latest`, so replicas may differ and a rollback restores nothing.',
  },
  ({ pods }, report) => {
    const seen = new Set<string>();
    for (const { container, path } of pods.containers) {
      const { image } = container;
      if (!image || image.includes('@') || seen.has(image) || !isLatest(image)) continue;
      seen.add(image);
      report([...path, 'image'], `${quote(image)} can change under running pods`, 'Give a version tag or a digest');
    }
  },
);

const unsplitCommand = podRule(
  {
    id: 'unsplit-command',
    level: 'risky',
    summary: "A command's first word holds spaces, and no shell is there to split it.",
  },
  ({ pods }, report) => {
    for (const { container, path } of pods.containers) {
      const program = container.command?.[0] ?? '';
      // Paths on Windows often have spaces.
      if (!/\S\s+\S/.test(program) || /\\|^[A-Za-z]:/.test(program) || pods.spec.os?.name === 'windows') continue;
      report(
        [...path, 'command', 0],
        `container ${quote(container.name)} looks for a program whose name is the whole line, with its spaces`,
        'Give each word by itself, or put "sh" and "-c" before it',
      );
    }
  },
);

const rootWithNonRoot = podRule(
  { id: 'root-with-non-root', level: 'broken', summary: 'A container runs as user 0 and `runAsNonRoot` forbids that.' },
  ({ pods }, report) => {
    for (const { container, path } of pods.containers) {
      const { runAsUser, runAsNonRoot } = { ...pods.spec.securityContext, ...container.securityContext };
      if (runAsUser !== 0 || !runAsNonRoot) continue;
      const place = [...(container.securityContext?.runAsUser === 0 ? path : []), 'securityContext', 'runAsUser'];
      report(
        place,
        `container ${quote(container.name)} runs as root under runAsNonRoot, so the node refuses to start it`,
        'Give another user, or allow root',
      );
    }
  },
);

const unknownProbePort = podRule(
  {
    id: 'unknown-probe-port',
    level: 'broken',
    summary: 'A probe or a hook names a port that its container does not have.',
  },
  ({ pods }, report) => {
    for (const { container, path } of pods.containers) {
      for (const { handler, path: place } of handlersOf(container)) {
        const port = (handler.httpGet ?? handler.tcpSocket)?.port;
        if (typeof port !== 'string' || /^\d+$/.test(port)) continue;
        const names = listOf(container.ports).flatMap(({ name }) => name ?? []);
        if (names.includes(port)) continue;
        const fix =
          names.length > 0 ? `Use a number, or one of ${names.join(', ')}` : 'Use a number, or give the port that name';
        report(
          [...path, ...place, handler.httpGet ? 'httpGet' : 'tcpSocket', 'port'],
          `container ${quote(container.name)} has no port named ${quote(port)}`,
          fix,
        );
      }
    }
  },
);

const CREDENTIAL = /PASSWORD$|(^|[_.-])(PASSWD|PASS|SECRET|TOKEN|(API|SECRET|PRIVATE|SECRET_ACCESS)_?KEY)$/i;
const SWITCH = /(^|_)(ALLOW|USE|ENABLE|DISABLE|REQUIRE|RANDOM|ONETIME|SKIP)_/i;

/** A switch, the path of a mounted file, or a list of options gives nothing away. */
const NO_SECRET = /^(true|false|yes|no|on|off|none|0|1|\/.*|[\w-]+(,[\w-]+=[^,]*)+)$/i;

function isPlainCredential({ name = '', value }: EnvVar): boolean {
  if (value === undefined || value.includes('$(')) return false;
  return (
    (CREDENTIAL.test(name) && !SWITCH.test(name) && !NO_SECRET.test(value)) ||
    /^\w[\w+.-]*:\/\/[^/\s:@]*:[^/\s@]+@/.test(value)
  );
}

const plainPassword = podRule(
  { id: 'plain-password', level: 'risky', summary: 'A password, token or key stands as a plain environment value.' },
  ({ pods }, report) => {
    for (const { container, path } of pods.containers) {
      container.env?.forEach((variable, i) => {
        if (isPlainCredential(variable))
          report(
            [...path, 'env', i],
            `${quote(variable.name)} is readable by anyone who can list pods`,
            'Take it from a Secret',
          );
      });
    }
  },
);

export const CONTAINER_RULES = [
  millibytes,
  tinyMemoryLimit,
  invalidImage,
  rootWithNonRoot,
  unknownProbePort,
  floatingTag,
  unsplitCommand,
  plainPassword,
];
