import { execFile, spawnSync } from 'node:child_process';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { packagePath } from '../src/package-root.js';
import { seededRandom } from './support/random.js';
import { distance, near } from './support/sky.js';
import { importRows, newDatabase, startGateway, type TestGateway } from './support/stack.js';
import { healpixIndex } from '../src/sphere/healpix.js';

const PYTHON = '/usr/bin/python3';
const hasAstropy = spawnSync(PYTHON, ['-c', 'import astropy']).status === 0;
const PLEIADES = { ra: 56.75, dec: 24.12 };

const random = seededRandom(3);
const stars = Array.from({ length: 450 }, (_, k) => ({
  id: 2n ** 60n + BigInt(k),
  ...near(PLEIADES, 6, random),
  mag: k % 7 ? 1 + k / 100 : null,
}));
const objects = stars.map((star, k) => ({ id: `NGC ${k}`, ...near(star, 80 / 3600, random) }));

let gateway: TestGateway;
beforeAll(async () => {
  const database = await newDatabase('sqlite');
  await importRows(database, 'hipparcos', stars);
  await importRows(database, 'deep_sky', objects);
  gateway = await startGateway([database]);
});

async function linesOf(program: string, ...args: string[]): Promise<string[]> {
  const { stdout } = await promisify(execFile)(program, [...args, gateway.url], { cwd: packagePath('.') });
  return stdout.trim().split('\n');
}

test('the TypeScript client pages through a match, and rounds no Long', async () => {
  const rows = (await linesOf(process.execPath, '--import', 'tsx', 'examples/match.ts'))
    .slice(1)
    .map((line) => line.split('\t'));
  const pairs = objects.flatMap((object) =>
    stars.filter((star) => distance(object, star) <= 60 / 3600).map((star) => `${object.id} ${star.id}`),
  );
  expect(pairs.length).toBeGreaterThan(200);
  expect(rows.map(([object, star]) => `${object} ${star}`).sort()).toEqual(pairs.sort());

  const { crossMatch } = await gateway.data(`{ crossMatch(first: 1, input: {
    members: [{ catalog: "deep_sky" }, { catalog: "hipparcos" }], by: { radiusArcsec: 60 } }) { nodes { position { ra dec } } } }`);
  const { ra, dec } = crossMatch.nodes[0].position;
  expect(rows[0][3]).toBe(`${healpixIndex(ra, dec, 29)}`);
});

test.runIf(hasAstropy || process.env.CI)('the Python script ends in an astropy table', async () => {
  const lines = await linesOf(PYTHON, 'examples/cone.py');
  const inCone = stars.filter((star) => distance(star, PLEIADES) <= 5);
  expect(inCone.length).toBeGreaterThan(200);
  expect(lines[0]).toMatch(new RegExp(`^${inCone.length} stars`));
  const brightest = inCone.filter(({ mag }) => mag !== null).slice(0, 5);
  expect(lines.slice(-5).map((line) => line.trim().split(' ')[0])).toEqual(brightest.map(({ id }) => `${id}`));
});

test('the library example needs no server', async () => {
  expect((await linesOf(process.execPath, 'examples/library.js')).sort()).toEqual([
    'Detection 0 is Alcyone, 0.33 arcsec away.',
    'Detection 1 is Electra, 0.75 arcsec away.',
    '{"catalog":{"rowCount":3}}',
  ]);
});
