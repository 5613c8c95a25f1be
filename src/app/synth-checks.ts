import { ApiObject } from 'cdk8s';
import { Construct } from 'constructs';
import { checkManifests } from '../checks/engine';
import { FindingLevel } from '../checks/finding';
import { settingsOf } from './settings';

/** Has everything in `scope` checked when the app is synthesised. */
export function checkAtSynth(scope: Construct): void {
  scope.node.addValidation({
    validate: () => {
      const objects = scope.node.findAll().filter((child) => ApiObject.isApiObject(child));
      const entries = objects.map((object) => ({ object: object.toJson(), construct: object.node.path }));
      return checkManifests(entries, { minorOf: () => settingsOf(scope).minor })
        .filter((finding) => finding.level !== FindingLevel.RISKY)
        .map((finding) => `${finding.level} ${finding.rule}: ${finding.message} ${finding.fix}`);
    },
  });
}
