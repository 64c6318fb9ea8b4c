// Tables that have lost rows, as in a restore that is under way or was stopped.
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { checkFilter } from '../../src/catalog/check-filter.js';
import { allColumns } from '../../src/catalog/columns.js';
import { StoredCatalog } from '../../src/catalog/stored-catalog.js';
import { checkMatch } from '../../src/federation/match/query.js';
import { MatchRun } from '../../src/federation/match/run.js';
import { buildNeighbors } from '../../src/federation/neighbors/build.js';
import { NeighborSearch } from '../../src/federation/neighbors/search.js';
import { PointSearch } from '../../src/federation/point-search.js';
import { verifyCatalog } from '../../src/federation/verify.js';
import { Density } from '../../src/indexing/density.js';
import { circle } from '../../src/region/shapes.js';
import { LISTING_LEASE_MS, readVersion } from '../../src/store/directory.js';
import { RecordedCounts } from '../../src/store/recorded-counts.js';
import { raw } from '../../src/store/sql.js';
import { inProcess, objectsOf, type InProcess } from '../support/in-process.js';
import { ENGINES, newDatabase, skygraph, writeFile } from '../support/stack.js';
import { soon, stars } from './support.js';

// They lie in the zones 1350 to 1364, 200 in each.
const ROWS = stars(3000);

describe.each(ENGINES)('on %s', (engine) => {
  let url: string;
  let gateway: InProcess;
  let catalog: StoredCatalog;
  const run = (text: string) =>
    gateway.databases[0].write((writer) => writer.run(raw(text.replaceAll('$', `skygraph_${catalog.version}_`))));
  /** As a process that has yet to read it would have it. */
  const reopened = async () =>
    new StoredCatalog('t', gateway.databases[0], (await readVersion(gateway.databases[0], 't'))!);
  const search = (own: StoredCatalog, query = {}) => new PointSearch(gateway.session(), { catalog: own, ...query });
  const cone = (own: StoredCatalog) => search(own, { region: circle(10, 0, 0.0001) }).count();
  const verify = async () => verifyCatalog(await reopened(), gateway.session());

  async function without(table: string, condition: string, task: () => Promise<void>) {
    await run(`CREATE TABLE kept AS SELECT * FROM ${table} WHERE ${condition}`);
    expect(await run(`DELETE FROM ${table} WHERE ${condition}`)).toBeGreaterThan(0);
    try {
      await task();
    } finally {
      await run(`INSERT INTO ${table} SELECT * FROM kept`);
      await run('DROP TABLE kept');
    }
  }

  beforeAll(async () => {
    url = await newDatabase(engine);
    gateway = await inProcess([url]);
    catalog = (await gateway.load('t', ROWS, { sigma: 'mag', rowsOnly: true })) as StoredCatalog;
    await buildNeighbors(gateway.session(), { catalog, radiusArcsec: 5 }, { stepRows: 1000 });
    await verify();
  });

  test.each([
    ['$rows', 'id = 1500', 'table of rows holds 2999 rows, where 3000 were recorded'],
    ['$blocks', 'zone = 1355', 'table of blocks holds 2800 rows'],
    ['$ids', 'bucket = 3', 'table of ids holds'],
  ])('a catalog is refused when it is opened without %s of %s', (table, condition, finding) =>
    without(table, condition, async () => {
      await expect(cone(await reopened())).rejects.toThrow(new RegExp(`"t" is damaged: its ${finding}`));
      await expect(verify()).rejects.toThrow('is damaged');
    }),
  );

  const filter = () => checkFilter({ column: 'mag', lt: 3 }, catalog, 9);
  const match = async (own: StoredCatalog, where?: object) => {
    const session = gateway.session();
    session.findCatalog = async () => own;
    const members = [{ catalog: 't', where }, { catalog: 't' }];
    return new MatchRun(session, await checkMatch({ members, by: { radiusArcsec: 1 }, find: 'ALL' }, session)).count();
  };
  const pages = async (own: StoredCatalog) => {
    for (let page; page?.hasNextPage !== false;)
      page = await new PointSearch(gateway.session(), { catalog: own }, page?.endCursor).page(150, [3]);
  };
  test.each<[string, string, (own: StoredCatalog) => Promise<unknown>]>([
    ['a download', '$rows', (own) => objectsOf(search(own).table(allColumns(own)))],
    ['pages, each less than a zone,', '$rows', pages],
    ['a filtered download', '$rows', (own) => objectsOf(search(own, { filter: filter() }).table([0]))],
    ['a filtered count', '$rows', (own) => search(own, { filter: filter() }).count()],
    ['a filtered match', '$rows', (own) => match(own, { column: 'mag', lt: 30 })],
    ['a download of positions', '$blocks', (own) => objectsOf(search(own).table([0, 1, 2]))],
    ['a match', '$blocks', match],
  ])('%s of an open catalog finds a gap in %s, which then stops cones too', async (_, table, read) => {
    const own = await reopened();
    await read(own);
    await without(table, table === '$rows' ? 'id = 1510' : 'zone = 1357', async () => {
      await expect(read(own)).rejects.toThrow(/"t" is damaged: its table of \w+ holds/);
      await expect(cone(own)).rejects.toThrow('is damaged');
    });
  });

  test('an open catalog whose table is cut short is refused even a cone, until it is whole again', async () => {
    const own = await reopened();
    expect(await cone(own)).toBe(1);
    await without('$rows', 'zone > 1358', async () => {
      await sleep(LISTING_LEASE_MS + 10);
      await expect(cone(own)).rejects.toThrow('emptied or cut short');
      await expect(cone(own)).rejects.toThrow('holds 1800 rows');
    });
    await soon(async () => expect(await cone(own)).toBe(1));
  });

  test('a catalog too large to count is checked at its end', async () => {
    const { descriptor, density, id } = (await readVersion(gateway.databases[0], 't'))!;
    // Very many columns make few rows dear to count.
    const parts = Array(10_000).fill(0);
    const version = { id, density: new Density(density.counts), descriptor: { ...descriptor, parts, shards: [] } };
    const check = () => new RecordedCounts('t', gateway.databases[0], version).checkBriefly();
    await without('$rows', 'zone = 1351', check);
    await without('$rows', 'id = 3000', () => expect(check()).rejects.toThrow('199 rows in zone 1364'));
  });

  test('lost neighbors and counts by cell are refused', async () => {
    const [pairs] = (await gateway.databases[0].query(gateway.databases[0].dialect.listTables))
      .map(String)
      .filter((name) => name.includes('_pairs_'));
    const open = () => new NeighborSearch(gateway.session(), { catalog, radiusArcsec: 5 });
    await open().count();
    await without(pairs, 'zone = 1360', async () => {
      await expect(open().count()).rejects.toThrow('its stored neighbors hold');
      await expect(open().page(100_000)).rejects.toThrow('its stored neighbors hold');
      const neighbors = new NeighborSearch(gateway.session(), { catalog: await reopened(), radiusArcsec: 5 });
      await expect(neighbors.count()).rejects.toThrow('its stored neighbors hold');
    });
    await without('$cells', 'healpix_order = 3', async () => {
      await expect(catalog.keptCells(3, gateway.session().newContext())).rejects.toThrow('counts by sky cell are gone');
      await expect(verify()).rejects.toThrow('sky cell of order 3');
    });
  });

  test('neighbors that lie in different steps of their build are no damage', async () => {
    const own = await inProcess([await newDatabase(engine)]);
    const rows = [-0.0001, 0.0001].map((dec, id) => ({ id, ra: 10, dec }));
    const query = { catalog: await own.load('couple', rows), radiusArcsec: 5 };
    await buildNeighbors(own.session(), query, { stepRows: 1 });
    expect(await new NeighborSearch(own.session(), query).count()).toBe(2);
  });

  test.each([
    ['decl = decl + 0.0009765625', 'decl = decl - 0.0009765625', 'rows and its blocks differ at the id 1501'],
    ['htm = -htm', 'htm = -htm', 'HTM index finds 2999 rows of 3000'],
  ])('verify finds a row with %s', async (harm, mend, finding) => {
    await run(`UPDATE $rows SET ${harm} WHERE id = 1501`);
    await expect(verify()).rejects.toThrow(finding);
    await run(`UPDATE $rows SET ${mend} WHERE id = 1501`);
    await verify();
  });

  test.runIf(engine === 'sqlite')(
    'skygraph verify tells of each catalog and collection, and fails on damage',
    async () => {
      const regions = writeFile('fields.csv', 'id,ra,dec,size\nf1,1,1,1\nf2,5,5,1\n');
      await skygraph('import-regions', regions, '--collection', 'f', '--id', 'id', '--radius', 'size', '--db', url);
      expect(await skygraph('verify', '--db', url)).toMatchObject({
        status: 0,
        stdout: expect.stringMatching(
          /^t in .*: whole, with 3000 rows\.\nThe collection f in .*: whole, with 2 regions\.\n$/,
        ),
      });
      await run(`DELETE FROM skygraph_pyramid WHERE name = 'f2'`);
      await run('DROP TABLE $pair_counts');
      const [[pairs]] = await gateway.databases[0].query(
        raw(`SELECT name FROM sqlite_schema WHERE name LIKE '%pairs_%'`),
      );
      await run(`DELETE FROM ${pairs} WHERE id = 7`);
      expect(await skygraph('verify', '--db', url)).toMatchObject({
        status: 3,
        stdout: expect.stringMatching(
          /DAMAGED: it has \d+ stored neighbors.*\n.*DAMAGED: it holds 2 regions and 1 circles/,
        ),
        stderr: 'skygraph: 2 of 2 failed the check.\n',
      });
      expect(await skygraph('verify', 'other', '--db', url)).toMatchObject({ status: 2 });
    },
  );
});
