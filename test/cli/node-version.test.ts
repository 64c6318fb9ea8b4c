import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import semver from 'semver';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/package-root.js';
import { MAIN } from '../support/commands.js';

const read = (name: string) => JSON.parse(readFileSync(packagePath(name), 'utf8'));
const { engines, version } = read('package.json');

test.each(['18.20.8', '20.18.3', '20.19.0', '21.7.3', '22.11.0', '22.12.0', '26.0.0'])(
  'on Node %s the command runs just if `engines` says so, and otherwise says why in one line',
  (node) => {
    const pretend = `data:text/javascript,Object.defineProperty(process.versions, 'node', { value: '${node}' })`;
    const result = spawnSync(process.execPath, ['--import', pretend, MAIN, '--version'], { encoding: 'utf8' });
    const refusal = { status: 1, stdout: '', stderr: expect.stringMatching(/^skygraph: Node \S+ is too old\..*\n$/) };
    expect(result).toMatchObject(
      semver.satisfies(node, engines.node) ? { status: 0, stdout: `${version}\n` } : refusal,
    );
  },
);

test('every runtime dependency supports the oldest Node of each line that `engines` names', () => {
  const oldest = engines.node.split('||').map((range: string) => semver.minVersion(range)!);
  const packages = Object.entries<any>(read('package-lock.json').packages).filter(([, { dev }]) => !dev);
  expect(packages.length).toBeGreaterThan(100);
  const unfit = packages.filter(
    ([, own]) => !oldest.every((node: any) => semver.satisfies(node, own.engines?.node ?? '*')),
  );
  expect(unfit.map(([name]) => name)).toEqual([]);
});
