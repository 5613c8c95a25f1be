import { Entry } from './object';

/** Finds objects in a set without a scan for each question. */
export class ManifestIndex {
  private readonly byKind = new Map<string, Entry[]>();
  private readonly byName = new Map<string, Entry>();

  constructor(public readonly entries: readonly Entry[]) {
    for (const entry of entries) {
      const { kind, metadata } = entry.object;
      const sameKind = this.byKind.get(kind) ?? [];
      this.byKind.set(kind, sameKind);
      sameKind.push(entry);
      this.byName.set(`${kind}/${metadata?.namespace ?? ''}/${metadata?.name}`, entry);
    }
  }

  public ofKind(kind: string): readonly Entry[] {
    return this.byKind.get(kind) ?? [];
  }

  public find(kind: string, namespace: string | undefined, name: string): Entry | undefined {
    return this.byName.get(`${kind}/${namespace ?? ''}/${name}`);
  }
}
