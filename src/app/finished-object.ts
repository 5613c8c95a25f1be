import { ApiObject, ApiObjectProps, App, JsonPatch, Lazy, LazyResolver } from 'cdk8s';
import { Construct } from 'constructs';
import { Manifest } from '../json/manifest';
import type { ObjectMeta } from '../kubernetes/types';
import { plainMetadata, withBody } from './plain-rendering';

/** An object as cdk8s renders it, which always has metadata. */
export type Rendered = Manifest & { metadata: ObjectMeta };

/** A step that changes an object's JSON after the user's patches. */
export type Finish = (json: Rendered) => void;

/** An object with fields that depend on its final, patched content. */
export class FinishedObject extends ApiObject {
  private patched = false;

  constructor(
    scope: Construct,
    id: string,
    private readonly manifest: Manifest,
    private readonly steps: readonly Finish[],
  ) {
    super(scope, id, manifest as ApiObjectProps);
  }

  public override addJsonPatch(...ops: JsonPatch[]): void {
    this.patched = true;
    super.addJsonPatch(...ops);
  }

  public override toJson(): Rendered {
    const json = this.renderPlain() ?? (super.toJson() as Rendered);
    for (const step of this.steps) step(json);
    return json;
  }

  /** What cdk8s would give, in less time, if the object has no patch, token or resolver to heed. */
  private renderPlain(): Rendered | undefined {
    // The user's resolvers come before cdk8s's own.
    const hasResolvers = !(App.of(this).resolvers[0] instanceof LazyResolver);
    if (this.patched || hasResolvers || process.env.CDK8S_DISABLE_SORT) return undefined;
    try {
      const { apiVersion, kind } = this;
      const metadata = plainMetadata(this.metadata) ?? (this.metadata.toJson() as ObjectMeta);
      return withBody({ apiVersion, kind, metadata }, this.manifest);
    } catch {
      // cdk8s renders it, or says why it cannot.
      return undefined;
    }
  }
}

/** cdk8s gives every object its chart's namespace, whatever its kind. */
export const clusterScoped: Finish = (json) => delete json.metadata.namespace;

/** A value that is computed each time its object is rendered. */
export function lazy<T>(produce: () => T): T {
  return Lazy.any({ produce }) as T;
}
