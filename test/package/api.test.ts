import { fileWith } from '../support/folders';
import { readPage, ROOT } from '../support/pages';
import { attempt } from './shell';

const compareWith = (...assembly) => attempt(ROOT, ['node', 'scripts/check-api.mjs', ...assembly]);

test('the API keeps all that the last release had', () => {
  expect(compareWith()).toMatchObject({ status: 0 });
});

test('no prop is a union with options, whose snake-case keys jsii would drop from a Python dict', () => {
  const { types } = JSON.parse(readPage('.jsii'));
  const props = Object.values(types).flatMap(({ properties = [] }) => properties);
  const unions = props.filter(({ type }) => type.union);
  expect(unions.length).toBeGreaterThan(0);
  expect(unions.filter(({ type }) => type.union.types.some(({ fqn }) => types[fqn]?.datatype))).toEqual([]);
});

test('a prop that a release had and the API lacks is a break', () => {
  const released = readPage('test/fixtures/released/api.jsii').replaceAll('"name":"cpuPercent"', '"name":"cpuShare"');
  expect(compareWith(fileWith(released))).toMatchObject({ status: 1, output: expect.stringContaining('cpuShare') });
});
