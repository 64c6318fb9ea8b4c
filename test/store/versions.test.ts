import { describe, expect, test } from 'vitest';
import { CatalogChanged } from '../../src/catalog/catalog.js';
import { checkFilter } from '../../src/catalog/check-filter.js';
import { ownColumns } from '../../src/catalog/columns.js';
import { importCatalog } from '../../src/import/import-catalog.js';
import { PointSearch } from '../../src/federation/point-search.js';
import type { Column, Value } from '../../src/table/table.js';
import { textOf } from '../../src/store/database.js';
import { dropVersion, versionTable, publishVersion } from '../../src/store/directory.js';
import { identifier, sql } from '../../src/store/sql.js';
import { QueryContext } from '../../src/query-context.js';
import { inProcess, objectsOf, type InProcess } from '../support/in-process.js';
import { ENGINES, newDatabase } from '../support/stack.js';
import { batchOf } from '../support/vectors.js';

const one = [{ id: 1, ra: 10, dec: 20 }];
const two = [...one, { id: 2, ra: 11, dec: 21 }];

async function versionsIn({ databases: [database] }: InProcess) {
  const tables = (await database.query(database.dialect.listTables)).map(([name]) => textOf(name));
  return [...new Set(tables.flatMap((name) => /_([0-9a-f]{16})_/.exec(name)?.[1] ?? []))];
}

/** Stores typed values with no file in between, and reads them back. */
async function roundTrip(gateway: InProcess, columns: Column[], rows: Value[][], where?: object) {
  const places = Float64Array.from(rows.keys());
  const [ra, dec] = [places.map((row) => row + 1), places.map(() => 0)];
  async function* batches() {
    yield {
      ...batchOf(columns, rows),
      ra,
      dec,
      places,
      numbers: ra,
      progress: 1,
    };
  }
  const source = {
    columns,
    batches: batches(),
    roles: { ra: '', dec: '' },
    idGuessed: false,
    describePlace: String,
    close: async () => {},
  };
  await importCatalog(source, gateway.databases[0], { name: 'typed', replace: true });
  const catalog = await gateway.session().catalog('typed');
  const search = new PointSearch(gateway.session(), { catalog, filter: checkFilter(where, catalog, 32) });
  return (await objectsOf(search.table(ownColumns(catalog)))).map((row) => columns.map(({ name }) => row[name]));
}

describe.each(ENGINES)('%s', (engine) => {
  const open = async () => inProcess([await newDatabase(engine)]);

  test('every kind of value comes back as it went in, under any column name', async () => {
    const columns: Column[] = [
      { name: 'a`; DROP TABLE x; --', type: 'long' },
      { name: '__proto__', type: 'double' },
      { name: 'Dec', type: 'text' },
      { name: 'dEc', type: 'boolean' },
      { name: 'x'.repeat(300), type: 'long', array: true },
      { name: 'select', type: 'float', array: true },
    ];
    const rows: Value[][] = [
      [-(2n ** 63n), 5e-324, '\0\'"\\\t\n𝛼 ', true, [2n ** 63n - 1n, null], [0.1, Infinity, null]],
      [2n ** 63n - 1n, -Infinity, 'x'.repeat(100_000), false, [], null],
      [null, 0.1 + 0.2, '', null, null, []],
    ];
    expect(await roundTrip(await open(), columns, rows)).toEqual(rows);
  });

  test('a table of 1,500 columns is stored whole, and filtered on its last', async () => {
    const columns = Array.from({ length: 1500 }, (_, k): Column => ({
      name: `col${k}`,
      type: k % 3 ? 'text' : 'double',
    }));
    const rows = [0, 1, 2].map((row) =>
      columns.map(({ type }, k) => (type === 'text' ? `${row}`.padEnd(k % 90, 'x') : row + k)),
    );
    expect(await roundTrip(await open(), columns, rows, { column: 'col1499', gte: '1' })).toEqual(rows.slice(1));
  });

  test('text ids keep their case, spaces and zeros', async () => {
    const ids = ['a', 'A', 'a b', '007', '7'];
    const catalog = await (
      await open()
    ).load(
      't',
      ids.map((id) => ({ id, ra: 1, dec: 1 })),
    );
    for (const id of ids)
      expect((await catalog.find([id, `${id} `], new QueryContext())).map((row) => row.id)).toEqual([id]);
  });

  test('a catalog of no rows can be searched', async () => {
    const gateway = await open();
    const search = new PointSearch(gateway.session(), { catalog: await gateway.load('none', 'id,ra,dec\n') });
    expect([await search.count(), (await search.page(5, [])).nodes]).toEqual([0, []]);
  });

  test('a name is kept unless it is replaced, and then nothing of the old version stays', async () => {
    const gateway = await open();
    const old = await gateway.load('t', one);
    await expect(gateway.load('t', two)).rejects.toThrow('Give replace: true');
    const fresh = await gateway.load('t', two, { replace: true });
    expect(fresh.shape.rowCount).toBe(2);
    expect(await versionsIn(gateway)).toEqual([fresh.version]);
    await expect(old.find(['1'], new QueryContext())).rejects.toThrow(CatalogChanged);
    expect(await dropVersion(gateway.databases[0], 't')).toBe(true);
    expect([await versionsIn(gateway), await gateway.session().findCatalog('t')]).toEqual([[], undefined]);
  });

  test('a build in progress is unseen and left alone, and one that fails leaves nothing', async () => {
    const gateway = await open();
    const failing = publishVersion(gateway.databases[0], { name: 'slow', replace: false }, async (writer, version) => {
      await writer.run(sql`CREATE TABLE ${identifier(versionTable(version, 'rows'))} (x INT)`);
      await gateway.load('other', one);
      expect(await versionsIn(gateway)).toContain(version);
      expect(await gateway.session().findCatalog('slow')).toBeUndefined();
      throw new Error('the disk is full');
    });
    await expect(failing).rejects.toThrow('the disk is full');
    expect(await versionsIn(gateway)).toEqual([(await gateway.session().catalog('other')).version]);
  });

  test('a newer format is refused by readers and writers', async () => {
    const gateway = await open();
    await gateway.load('t', one);
    await gateway.databases[0].write((writer) => writer.run(sql`UPDATE skygraph_format SET version = 99`));
    gateway.registry.expire();
    await expect(gateway.session().catalog('t')).rejects.toThrow(/storage format 99.*Upgrade Skygraph/);
    await expect(gateway.load('u', one)).rejects.toThrow('storage format 99');
  });
});
