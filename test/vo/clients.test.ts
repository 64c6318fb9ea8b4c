// The clients that astronomers have, unchanged, against GraphQL.
import { execFile, spawnSync } from 'node:child_process';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, test } from 'vitest';
import { packagePath } from '../../src/package-root.js';
import { importRows, startGateway, type TestGateway, writeFile } from '../support/stack.js';
import { votable } from '../support/vo.js';
import { galaxies, skyDatabases } from './sky.js';

const PYTHON = '/usr/bin/python3';
const STAGES = 'TMV TME TMS TMC CPV CAP AVV QGE QPO QAS UWS MDQ UPL EXA';
const RADIUS_DEG = 0.03;

const lacks = (command: string, ...args: string[]) => !process.env.CI && spawnSync(command, args).status !== 0;
const lacksModule = (name: string) => lacks(PYTHON, '-c', `import importlib.util as u; assert u.find_spec("${name}")`);
const run = async (command: string, ...args: string[]) => (await promisify(execFile)(command, args)).stdout;

let gateway: TestGateway;
let upload: string;
let pairs: string[];
beforeAll(async () => {
  const urls = await skyDatabases();
  // For taplint to see a schema, and names that need quotes.
  for (const name of ['survey.ten', 'public.2mass', 'II/246/out'])
    await importRows(urls[1], name, galaxies.slice(0, 10));
  gateway = await startGateway(urls);
  const mine = [...galaxies.slice(0, 30), { name: 'alone', ra: 180, dec: -90 }];
  upload = writeFile('mine.vot', votable({ name: 'char', ra: 'double', dec: 'double' }, mine));
  const rows = mine.map(({ name, ra, dec }) => ({ id: name, ra, dec }));
  const input = { members: [{ rows }, { catalog: 'stars' }], by: { radiusArcsec: RADIUS_DEG * 3600 } };
  const query = 'query($input: CrossMatchInput!) { crossMatch(input: $input) { nodes { members { id } } } }';
  const { crossMatch } = await gateway.data(query, { input });
  pairs = crossMatch.nodes.map(({ members }: any) => members.map(({ id }: any) => id).join()).sort();
  expect(pairs.length).toBeGreaterThan(40);
});

test.skipIf(lacksModule('pyvo'))('pyvo', async () => {
  const { points } = await gateway.data(
    '{ points(catalog: "stars", within: { circle: { ra: 0, dec: 20, radiusArcsec: 1800 } }) { nodes { id } } }',
  );
  const cone = points.nodes.map(({ id }: any) => id).sort();
  expect(cone.length).toBeGreaterThan(100);
  expect(JSON.parse(await run(PYTHON, packagePath('test/vo/pyvo_client.py'), gateway.url, upload))).toEqual({
    cone,
    syncCone: cone,
    asyncCone: cone,
    syncMatch: pairs,
    asyncMatch: pairs,
    chained: cone,
    columns: ['name', 'ra', 'dec', 'z'],
    coneError: expect.stringContaining('MAXREC must be a whole number'),
    syncError: 'Line 1, column 8: there is no column "nothing".',
    asyncError: expect.any(String),
  });
});

test.skipIf(lacksModule('astroquery'))('astroquery', async () => {
  const output = await run(PYTHON, packagePath('test/vo/astroquery_client.py'), gateway.url, upload);
  // Its logger may print a line before the answers.
  const { matches, ...rest } = JSON.parse(output.trim().split('\n').at(-1)!);
  expect(Object.keys(matches)).toHaveLength(13);
  for (const [way, found] of Object.entries(matches)) expect(found, way).toEqual(pairs);
  expect(rest).toEqual({
    unit: 'deg',
    histogram: [2, 3, 3, 2],
    all: expect.objectContaining({ 'survey.ten': rest.columns.length }),
    columns: expect.arrayContaining(['name', 'ra', 'dec', 'z']),
    tables: expect.arrayContaining(['stars', 'survey.ten']),
    error: expect.stringContaining('there is no column'),
  });
});

describe.skipIf(lacks('sh', '-c', 'command -v stilts'))('STILTS', () => {
  const matched = async (...args: string[]) => {
    const output = ['find=all', 'ofmt=csv-noheader', 'ocmd=keepcols "name id"'];
    return (await run('stilts', ...args, `in=${upload}`, `sr=${RADIUS_DEG}`, ...output)).trim().split('\n').sort();
  };

  test('taplint finds no error', async () => {
    const report = await run('stilts', 'taplint', `tapurl=${gateway.url}/tap`, `stages=${STAGES}`);
    expect(report.split('\n').filter((line) => /^[EF]-/.test(line))).toEqual([]);
    for (const stage of STAGES.split(' ')) expect(report).toContain(`Section ${stage}:`);
    expect(report).toContain('Errors: 0;');
  });

  test('coneskymatch', async () => {
    expect(await matched('coneskymatch', `serviceurl=${gateway.url}/scs/stars?`, 'ra=ra', 'dec=dec')).toEqual(pairs);
  });

  test('tapskymatch', async () => {
    const columns = ['inlon=ra', 'inlat=dec', 'taplon=ra', 'taplat=dec'];
    expect(await matched('tapskymatch', `tapurl=${gateway.url}/tap`, 'taptable=stars', ...columns)).toEqual(pairs);
  });
});
