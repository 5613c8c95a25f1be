import { Manifests, WorkloadApp } from 'cdk8s-workloads';
import { join } from 'node:path';
import { votingApp } from './voting-app';

const app = new WorkloadApp();
votingApp(app);
const manifests = Manifests.fromApp(app);

test('the vote page has two pods', () => {
  expect(manifests.find('Deployment', 'vote').spec.replicas).toBe(2);
});

test('only the worker and the results reach the database', () => {
  manifests.assertReachable('worker', 'db', 5432);
  manifests.assertReachable('result', 'db', 5432);
  expect(manifests.canReach('vote', 'db', 5432)).toBe(false);
});

test('the checks find nothing', () => {
  expect(manifests.findings).toEqual([]);
});

test('it is a safe upgrade from what is deployed', () => {
  manifests.assertSafeUpgradeFrom(Manifests.fromPath(join(__dirname, '../test/fixtures/released/voting-app.yaml')));
});
