import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, it } from 'vitest';
import { importRegions } from '../../../src/catalog/regions/save-regions.js';
import { circle } from '../../../src/region/shapes.js';
import { openDatabase } from '../../../src/store/open-database.js';
import { readCollection } from '../../../src/store/regions/read.js';
import { raw } from '../../../src/store/sql.js';
import { QueryContext } from '../../../src/query-context.js';
import { afterFile, ENGINES, MAIN, newDatabase, skygraph, startGateway, writeFile } from '../../support/stack.js';
import { disc, drop, namesOf, REGIONS, save } from '../../support/stored-regions.js';

const TABLES = ['regions', 'half_spaces', 'pyramid'];

describe.each(ENGINES)('writing regions on %s', (engine) => {
  async function open() {
    const url = await newDatabase(engine);
    const database = await openDatabase(url);
    afterFile(() => database.close());
    const count = async (table: string) =>
      Number((await database.query(raw(`SELECT COUNT(*) FROM skygraph_${table}`)))[0][0]);
    return { url, database, rowCounts: () => Promise.all(TABLES.map(count)) };
  }

  it('keeps concurrent saves whole, and shows readers one of them', async () => {
    const { url, rowCounts } = await open();
    const gateways = await Promise.all([startGateway([url]), startGateway([url])]);
    const names = Array.from({ length: 50 }, (_, k) => `r${k}`);
    // Each version lies on a scale of its own, so a reader that mixed two would find nothing.
    const saveVersion = (version: number) =>
      save(
        gateways[version % 2],
        version % 5 === 4 ? 'other' : 'busy',
        names.map((name) => ({
          name,
          region: disc({ ra: 5, dec: 5 }, 2 ** (version % 12) / 100),
          attributes: version,
        })),
      );
    await Promise.all([0, 1].map(saveVersion));
    let saving = true;
    const saves = Promise.all(Array.from({ length: 16 }, (_, k) => saveVersion(k + 2))).finally(() => (saving = false));
    while (saving) {
      const { nodes } = (await gateways[0].data(REGIONS, { collection: 'busy', containing: { ra: 5, dec: 5 } })).result;
      expect(nodes.map(({ attributes }: any) => attributes)).toEqual(Array(50).fill(nodes[0]?.attributes));
    }
    expect(await saves).toEqual(Array(16).fill(50));
    expect(await rowCounts()).toEqual([100, 100, 100]);
    const dropped = await Promise.all(gateways.map((gateway) => drop(gateway, 'busy', names)));
    expect(dropped.sort()).toEqual([0, 50]);
    expect(await rowCounts()).toEqual([50, 50, 50]);
  });

  it('finishes a read that every attempt finds overtaken by a write', async () => {
    const { database } = await open();
    let version = 0;
    async function* next() {
      yield { name: `v${++version}`, region: circle(0, 0, 1) };
    }
    const replace = () => importRegions(database, { collection: 'c', replace: true }, next());
    await replace();
    const seen = await readCollection(database, 'c', new QueryContext(), async (reader) => {
      const before = await reader.names('', 9);
      await replace();
      return [before, await reader.names('', 9)];
    });
    expect(seen).toEqual([['v2'], ['v2']]);
  });

  it('imports all of its files or nothing, even if it is killed', async () => {
    const { url, rowCounts } = await open();
    const load = (...args: string[]) => skygraph('import-regions', '--collection', 'c', '--db', url, ...args);
    const old = writeFile('old.reg', 'icrs\ncircle(1,2,3) # text={old}');
    expect((await load(old)).stdout).toMatch(/^Imported 1 region as c into /);
    expect(await load(old)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/already has a region named "old"/),
    });

    const rows = `ra,dec,radius\n${Array.from({ length: 7000 }, (_, k) => `${k % 360},${k / 100},0.1\n`).join('')}`;
    const many = writeFile('many.csv', rows);
    const bad = writeFile('bad.reg', 'image\ncircle(1,2,3)');
    expect(await load(many, bad, '--replace')).toMatchObject({ status: 2, stderr: expect.stringMatching(/pixel/) });

    // It tells of the third file's columns once the first file's rows are in the database, and then waits for input.
    const args = ['import-regions', many, many, writeFile('last.csv', 'x_ra,x_dec,radius\n1,2,3\n'), '-'];
    const child = spawn(process.execPath, [MAIN, ...args, '--collection', 'c', '--db', url, '--replace']);
    afterFile(() => child.kill('SIGKILL'));
    const exit = once(child, 'exit');
    let told = '';
    child.stderr.on('data', (text) => (told += text));
    await expect.poll(() => told, { timeout: 60_000 }).toContain('x_ra');
    const gateway = await startGateway([url]);
    expect(await namesOf(gateway, 'c')).toEqual(['old']);
    child.kill('SIGKILL');
    expect(await exit, told).toEqual([null, 'SIGKILL']);
    expect(await rowCounts()).toEqual([1, 1, 1]);

    expect((await load(many)).status).toBe(0);
    expect(await namesOf(gateway, 'c', { containing: { ra: 1, dec: 0 } })).toEqual(['many-2', 'old']);
    expect((await load(old, '--replace')).status).toBe(0);
    expect(await rowCounts()).toEqual([1, 1, 1]);
  });
});
