import { beforeAll, describe, expect, test, vi } from 'vitest';
import { checkFilter, type FilterInput } from '../../src/catalog/check-filter.js';
import { chosenColumns } from '../../src/catalog/columns.js';
import { attachCatalog } from '../../src/import/attach-catalog.js';
import type { ColumnFlags } from '../../src/import/source/catalog-source.js';
import { PointSearch } from '../../src/federation/point-search.js';
import { sql } from '../../src/store/sql.js';
import { QueryContext } from '../../src/query-context.js';
import { inProcess, objectsOf, type InProcess } from '../support/in-process.js';
import { folder, newDatabase, numbers, SERVER_ENGINES, sqlOn } from '../support/stack.js';

describe.each(SERVER_ENGINES)('attach on %s', (engine) => {
  let url: string;
  let gateway: InProcess;
  let tables = 0;
  beforeAll(async () => {
    url = await newDatabase(engine);
    gateway = await inProcess([url]);
  });

  /** Runs SQL that makes a table `$t`, and attaches it. */
  async function attach(statements: string, flags: ColumnFlags = {}) {
    const name = `t${++tables}`;
    await sqlOn(url, statements.replaceAll('$t', name));
    const options = { refresh: false, replace: false, skipBadRows: false, rejectedRowsFile: `${folder}/aside.csv` };
    await attachCatalog(name, gateway.databases[0], { ...options, name, flags, notify() {} });
    const session = gateway.session();
    const catalog = await session.catalog(name);
    const rows = (where?: FilterInput) =>
      objectsOf(
        new PointSearch(session, { catalog, filter: checkFilter(where, catalog, 9) }).table(chosenColumns(catalog)),
      );
    return { name, catalog, rows };
  }

  const UUIDS = ['123e4567-e89b-12d3-a456-426614174000', 'f23e4567-e89b-42d3-a456-426614174001'];
  const MARIADB_TYPES = ['UUID', 'INET6'];
  const IDS: [string, string[], string[]][] = [
    ['BINARY(3)', ["x'80ff01'", "x'616263'"], ['80FF01', '616263']],
    ['VARBINARY(9)', ["'é'", "'a '"], ['é', 'a ']],
    ['BLOB', ["x'80'", "'a'"], ['80', '61']],
    ['UUID', UUIDS.map((id) => `'${id}'`), UUIDS],
    ['INET6', ["'::1'", "'2001:db8::12:345'"], ['::1', '2001:db8::12:345']],
    [
      'DATETIME(3)',
      ["'2020-01-02 03:04:05.6'", "'2021-01-02'"],
      ['2020-01-02 03:04:05.600', '2021-01-02 00:00:00.000'],
    ],
    ['TEXT', ["' a'", "'NA'"], [' a', 'NA']],
    ['CHAR(4) CHARACTER SET utf16', ["'a'", "'😀'"], ['a', '😀']],
    ["ENUM('2', '1')", ["'1'", "'2'"], ['1', '2']],
    [
      'BIGINT UNSIGNED',
      ['18446744073709551615', '18446744073709551614'],
      ['18446744073709551615', '18446744073709551614'],
    ],
    ['DECIMAL(18)', ['9007199254740993', '9007199254740992'], ['9007199254740993', '9007199254740992']],
    ['BIT(64)', ["x'ffffffffffffffff'", '1'], ['18446744073709551615', '1']],
  ];
  const ids = IDS.filter(([type]) => engine === 'mariadb' || !MARIADB_TYPES.includes(type));

  test.each(ids)('finds its rows again by a composite key with a part of %s', async (type, [first, second], ids) => {
    const { rows } = await attach(
      `CREATE TABLE $t (a ${type}, b INT, ra DOUBLE, decl DOUBLE);
       INSERT INTO $t VALUES (${first}, 7, 1, 2), (${second}, 7, 3, 4), (${first}, -7, 5, 6)`,
      { id: 'a,b' },
    );
    const parts = (await rows()).map(({ id }) => id.split('-').map(decodeURIComponent));
    expect(parts).toEqual([
      [ids[0], '7'],
      [ids[1], '7'],
      [ids[0], '-7'],
    ]);
  });

  test.each(ids)('finds its rows again by an id of %s', async (type, [first, second], ids) => {
    const { rows } = await attach(
      `CREATE TABLE $t (id ${type}, ra DOUBLE, decl DOUBLE); INSERT INTO $t VALUES (${first}, 1, 2), (${second}, 3, 4)`,
    );
    expect((await rows()).map(({ id }) => String(id))).toEqual(ids);
  });

  test('refuses an id that a row without a position shares, which would be returned twice', async () => {
    await expect(
      attach('CREATE TABLE $t (id INT, ra DOUBLE, decl DOUBLE); INSERT INTO $t VALUES (7, 1, 2), (7, NULL, NULL)'),
    ).rejects.toThrow('duplicate id "7"');
  });

  test('takes ids that differ only in case, and rows with neither id nor position', async () => {
    const { rows } = await attach(
      `CREATE TABLE $t (id CHAR(1), ra DOUBLE, decl DOUBLE);
       INSERT INTO $t VALUES ('a', 1, 2), ('A', 3, 4), (NULL, NULL, NULL), (NULL, NULL, NULL)`,
    );
    expect((await rows()).map(({ id }) => id)).toEqual(['a', 'A']);
  });

  test('names a converted position apart from every column of the table', async () => {
    const { rows } = await attach(
      `CREATE TABLE $t (id INT PRIMARY KEY, ra DOUBLE, new_ra DOUBLE, new_dec DOUBLE);
       INSERT INTO $t VALUES (1, 5, -10, 20)`,
      { ra: 'new_ra', dec: 'new_dec' },
    );
    expect(await rows()).toEqual([{ id: 1n, ra: 5, new_ra: -10, new_dec: 20, ra_icrs: 350 }]);
  });

  test('keeps apart the composite keys whose parts would run together', async () => {
    const keys = [
      ['1', '23'],
      ['12', '3'],
      ['a-b', 'c'],
      ['a', 'b-c'],
      ['a%2Db', 'c'],
      ['A', 'b-c'],
      ['', '-'],
      ['-', ''],
      ['é', '%25'],
    ];
    const { rows } = await attach(
      `CREATE TABLE $t (id VARCHAR(9) CHARACTER SET latin1, b VARCHAR(9), ra DOUBLE, decl DOUBLE, n INT);
       INSERT INTO $t VALUES ${keys.map(([a, b], k) => `('${a}', '${b}', ${k}, 0, ${k})`)}`,
      { id: 'ID, b' },
    );
    const found = await rows();
    expect(found.map(({ id, b, n }) => [id, b, Number(n)])).toEqual(keys.map((key, k) => [...key, k]));
    expect(found.map((row) => row.composed_id).slice(0, 4)).toEqual(['1-23', '12-3', 'a%2Db-c', 'a-b%2Dc']);
  });

  test('names a TIMESTAMP in a composite key by its moment, which no time zone changes', async () => {
    const { rows } = await attach(
      `CREATE TABLE $t (star INT, seen TIMESTAMP(1) NULL, ra DOUBLE, decl DOUBLE, UNIQUE (star, seen));
       INSERT INTO $t VALUES (7, FROM_UNIXTIME(1603585800), 1, 2), (7, FROM_UNIXTIME(1603589400.5), 3, 4)`,
      { id: 'star,seen' },
    );
    expect((await rows()).map(({ id }) => id)).toEqual(['7-1603585800.0', '7-1603589400.5']);
  });

  test('takes a composite primary key unasked, and joins by its index', async () => {
    const { catalog, rows } = await attach(
      `CREATE TABLE $t (run SMALLINT, band CHAR(1), id BIGINT, ra DOUBLE, decl DOUBLE, mag INT, PRIMARY KEY (run, band, id));
       INSERT INTO $t SELECT seq % 10, 'g', 9007199254740992 + seq DIV 10, seq / 100, 5, seq FROM ${numbers(3000)}`,
    );
    expect(
      (await catalog.find(['3-g-9007199254740993', '3-G-9007199254740993'], new QueryContext())).map(({ ra }) => ra),
    ).toEqual([0.13]);
    const [database] = gateway.databases;
    const spy = vi.spyOn(database, 'query');
    expect(await rows({ column: 'mag', lte: 25 })).toHaveLength(25);
    const [statement] = spy.mock.calls.find(([{ text }]) => text.includes(' JOIN '))!;
    spy.mockRestore();
    expect((await database.query(sql`EXPLAIN ${statement}`))[1].join()).toMatch(/,u,+eq_ref,PRIMARY,PRIMARY,/);
  });

  test('prefers to a composite primary key an id that is unique by itself', async () => {
    const { rows } = await attach(
      `CREATE TABLE $t (field INT, objid INT, ra DOUBLE, decl DOUBLE, PRIMARY KEY (field, objid));
       INSERT INTO $t VALUES (1, 5, 1, 1), (1, 6, 2, 2)`,
    );
    expect(Object.keys((await rows())[0])).toEqual(['field', 'objid', 'ra', 'decl']);
  });

  test.each([
    ['(1, 2, 1, 1), (1, 2, 3, 3)', 'a,b', 'duplicate id "1-2"'],
    ['(1, 2, 1, 1), (1, 2, NULL, NULL)', 'a,b', 'duplicate id "1-2"'],
    ['(1, NULL, 1, 1)', 'a,b', 'the id is missing'],
    ['(1, 2, 1, 1)', 'a,A', 'names the column "a" twice'],
    ['(1, 2, 1, 1)', 'a,ra', 'unique integers or text'],
    ['(1, 2, 1, 1)', 'a,c', '"c"'],
  ])('refuses the rows %s with the key %s', async (rows, id, message) => {
    const statements = `CREATE TABLE $t (a INT, b INT, ra DOUBLE, decl DOUBLE); INSERT INTO $t VALUES ${rows}`;
    await expect(attach(statements, { id })).rejects.toThrow(message);
  });

  test.each([
    ['DROP TABLE $t', 'is gone'],
    ['RENAME TABLE $t TO $t_old', 'is gone'],
    ['ALTER TABLE $t DROP COLUMN mag', 'has lost a column'],
    [
      'RENAME TABLE $t TO $t_old; CREATE VIEW $t AS SELECT * FROM $t_old; DROP TABLE $t_old',
      'is gone or may no longer be read',
    ],
  ])('says what is wrong after %s, which no idle connection holds up', async (change, fault) => {
    const { name, rows } = await attach(
      'CREATE TABLE $t (id INT PRIMARY KEY, ra DOUBLE, decl DOUBLE, mag INT); INSERT INTO $t VALUES (1, 1, 1, 1)',
    );
    expect(await rows()).toHaveLength(1);
    await sqlOn(url, `SET lock_wait_timeout = 1; ${change.replaceAll('$t', name)}`);
    await expect(rows()).rejects.toThrow(`is attached to the table "${name}", which ${fault}. Restore`);
  });

  test('gives a value that is larger than a packet whole', async () => {
    const { rows } = await attach(
      `CREATE TABLE $t (id INT PRIMARY KEY, ra DOUBLE, decl DOUBLE, image LONGBLOB, note LONGTEXT CHARACTER SET latin1, spot POINT);
       INSERT INTO $t VALUES (1, 1, 1, REPEAT(x'80', 900000), REPEAT('é', 500000), POINT(0, 0));
       UPDATE $t SET note = CONCAT(note, LEFT(note, 400000))`,
    );
    const zero = `000000000101${'0'.repeat(38)}`;
    const [{ image, note, spot }] = await rows({
      and: [
        { column: 'image', gt: '8080' },
        { column: 'note', gt: 'é' },
        { column: 'spot', eq: zero },
      ],
    });
    expect([image === '80'.repeat(900_000), note === 'é'.repeat(900_000), spot]).toEqual([true, true, zero]);
  });

  test('filters a view by long lists', async () => {
    const { rows } = await attach(
      `CREATE TABLE $t_all (id BIGINT PRIMARY KEY, ra FLOAT, decl FLOAT, mag FLOAT(7, 2), name VARCHAR(9));
       INSERT INTO $t_all SELECT 9007199254740992 + seq, seq / 10, 5, seq / 100, CONCAT('n', seq) FROM ${numbers(3000)};
       CREATE VIEW $t AS SELECT * FROM $t_all WHERE id % 2 = 1`,
    );
    const list = <T>(make: (k: number) => T) => Array.from({ length: 1200 }, (_, k) => make(k + 1));
    expect(await rows({ column: 'id', in: list((k) => String(2n ** 53n + BigInt(k))) })).toHaveLength(600);
    expect(await rows({ column: 'mag', in: list((k) => k / 100) })).toHaveLength(600);
    expect(await rows({ column: 'mag', lte: 0.07 })).toHaveLength(4);
    expect(await rows({ not: { column: 'name', in: list((k) => `${k > 600 ? 'N' : 'n'}${k}`) } })).toHaveLength(1200);
  });
});
