import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client, eventually } from '../../cluster/harness/client';

export { eventually };

const SYSTEM_NAMESPACES = /^(default|kube-.*)$/;

class RealNode extends Client {
  state = process.env.NODE_STATE;
  // with-node's own, in a /run that only the node sees.
  kubeconfig = '/run/kubeconfig';

  /** Imports an image by the name under which a file of ../images exports it. */
  async load(name) {
    const archive = JSON.parse(process.env.NODE_IMAGES)[name];
    if (!archive) throw new Error(`No file of test/node/images exports "${name}".`);
    const mark = join(this.state, `loaded-${name}`);
    if (!existsSync(mark)) await this.run('ctr', ['--namespace', 'k8s.io', 'images', 'import', archive]);
    writeFileSync(mark, '');
  }

  /** The namespaces that tests made, with those that are still going. */
  ownNamespaces() {
    const names = this.get('namespaces').map(({ metadata }) => metadata.name);
    return names.filter((name) => !SYSTEM_NAMESPACES.test(name));
  }

  /** Removes namespaces without waiting for their pods' grace periods, so that the node has room again. */
  async remove(...namespaces) {
    await this.run('kubectl', ['delete', 'namespace', '--wait=false', '--ignore-not-found', ...namespaces]);
    for (const namespace of namespaces) {
      await this.tryRun('kubectl', ['-n', namespace, 'delete', 'pods', '--all', '--now', '--wait=false']);
    }
  }
}

/** The node that the whole run shares, with these images. The calling file's namespaces go when it ends. */
export function useNode(...images) {
  if (!process.env.NODE_STATE) throw new Error('Run this suite with `npm run test:node`.');
  const node = new RealNode();
  beforeAll(() => Promise.all(images.map((name) => node.load(name))));
  afterAll(async () => {
    const own = node.ownNamespaces();
    if (own.length > 0) await node.remove(...own);
    // A namespace that is going takes no new objects, and the next file may use the same name.
    await eventually(() => expect(node.ownNamespaces()).toEqual([]));
  });
  return node;
}
