import { ApiObject, Lazy } from 'cdk8s';
import { Construct } from 'constructs';
import { Json, Manifest } from '../manifest/object';

/** A step that changes an object's JSON after the user's patches. */
export type Finish = (json: Manifest) => void;

/** An object with fields that depend on its final, patched content. */
export class FinishedObject extends ApiObject {
  constructor(
    scope: Construct,
    id: string,
    manifest: Manifest,
    private readonly steps: readonly Finish[],
  ) {
    super(scope, id, manifest);
  }

  public override toJson(): Manifest {
    const json = super.toJson();
    for (const step of this.steps) step(json);
    return json;
  }
}

/** cdk8s gives every object its chart's namespace, whatever its kind. */
export const clusterScoped: Finish = (json) => delete json.metadata.namespace;

/** A value that is computed each time its object is rendered. */
export function lazy(produce: () => Json): Json {
  return Lazy.any({ produce });
}
