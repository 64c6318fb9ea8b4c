// Whether its columns come from pages, from rows or from a file's runs, a catalog gives the same answers.
import { beforeAll, describe, expect, test, vi } from 'vitest';
import type { Catalog } from '../../src/catalog/catalog.js';
import { LocalCatalog } from '../../src/catalog/local-catalog.js';
import { verifyCatalog } from '../../src/federation/verify.js';
import { openMatch, tableOfMatch } from '../../src/gateway/match.js';
import { searchTable } from '../../src/gateway/search.js';
import { importCatalog } from '../../src/import/import-catalog.js';
import { raw } from '../../src/store/sql.js';
import { sliceBatch } from '../../src/table/slice-vector.js';
import { valuesOf } from '../../src/table/value-at.js';
import { inProcess, objectsOf, sourceOf, type InProcess } from '../support/in-process.js';
import { distance } from '../support/sky.js';
import { afterFile, ENGINES, newDatabase } from '../support/stack.js';
import { surveyRows } from '../support/wide.js';

const ROWS = surveyRows(9000, 1);
const BY_ID = new Map(
  ROWS.map((row) => [BigInt(row.id), { ...row, id: BigInt(row.id), n: row.n === null ? null : BigInt(row.n) }]),
);
const PACKED = ['id', 'dec', 'g', 'r', 'n', 'big', 'kind', 'seen'];
const CONE = { ra: 0.1, dec: 20, radiusArcsec: 1000 };
const FILTERS: [object | undefined, (row: (typeof ROWS)[number]) => boolean][] = [
  [undefined, () => true],
  [{ column: 'g', lte: 14.005 }, ({ g }) => g !== null && g <= 14.005],
  [{ not: { column: 'n', in: [1, 2] } }, ({ n }) => n !== null && n !== 1 && n !== 2],
  [
    {
      or: [
        { column: 'kind', eq: 'g' },
        { column: 'seen', isNull: true },
      ],
    },
    ({ kind, seen }) => kind === 'g' || seen === null,
  ],
  [
    { column: 'big', gt: String(2n ** 60n + 8000n), and: [{ column: 'dec', lt: 20.1 }] },
    ({ big, dec }) => big! > 2n ** 60n + 8000n && dec < 20.1,
  ],
  [{ column: 'note', isNull: false }, ({ note }) => note !== null],
];
const pickOf = (id: bigint, names: string[]) =>
  Object.fromEntries(names.map((name) => [name, (BY_ID.get(id) as any)[name]]));
const ascending = (ids: (number | bigint)[]) => ids.map(Number).sort((a, b) => a - b);

describe.each([...ENGINES, 'a file in runs on disk'] as const)('%s', (kind) => {
  const isFile = kind === 'a file in runs on disk';
  let gateway: InProcess;
  let catalog: Catalog;
  const opened = async () => catalog;
  const run = (text: string) =>
    gateway.databases[0].write((writer) => writer.run(raw(text.replaceAll('$', `skygraph_${catalog.version}_`))));
  const search = async (args: object) => objectsOf(await searchTable(gateway.session(), { catalog: opened, ...args }));

  beforeAll(async () => {
    gateway = await inProcess([await newDatabase(isFile ? 'sqlite' : kind)]);
    if (!isFile) return void (catalog = await gateway.load('t', ROWS));
    const source = await sourceOf(ROWS);
    async function* small() {
      for await (const { vectors, length, ...rest } of source.batches) {
        for (let start = 0; start < length; start += 700) {
          const end = Math.min(length, start + 700);
          const cut = (name: 'ra' | 'dec' | 'numbers' | 'places') => rest[name].slice(start, end);
          const own = { ra: cut('ra'), dec: cut('dec'), numbers: cut('numbers'), places: cut('places'), progress: 0 };
          yield { ...own, ...sliceBatch({ length, vectors }, start, end) };
        }
      }
    }
    const local = await LocalCatalog.load(
      't',
      { ...source, batches: small() },
      { memory: { sortBytes: 100_000, runBytes: 60_000 } },
    );
    afterFile(() => local.close());
    catalog = local;
  });

  test.each(FILTERS)('a search where %j gives each row once, with its own values', async (where, passes) => {
    for (const within of [undefined, { circle: CONE }]) {
      const expected = ROWS.filter(
        (row) => passes(row) && (!within || distance(row, CONE) <= CONE.radiusArcsec / 3600),
      );
      for (const columns of [PACKED, ['note', 'id', 'r']]) {
        const found = await search({ within, where, columns });
        expect(ascending(found.map(({ id }) => id))).toEqual(ascending(expected.map(({ id }) => id)));
        expect(JSON.stringify(found, replacer)).toBe(
          JSON.stringify(
            found.map(({ id }) => pickOf(id, columns)),
            replacer,
          ),
        );
      }
      const table = await searchTable(gateway.session(), { catalog: opened, within, where });
      expect(await table.count()).toBe(expected.length);
    }
  });

  test.each(FILTERS.slice(0, 4))('a match with a member where %j has the values of its rows', async (where, passes) => {
    const members = [{ catalog: opened }, { catalog: opened, where, role: 'MAY' as const }];
    const run = await openMatch(gateway.session(), { members, by: { radiusArcsec: 8 }, find: 'ALL' });
    const found = await objectsOf(tableOfMatch(run, {}));
    const byDec = ROWS.filter(passes).sort((a, b) => a.dec - b.dec);
    const expected = ROWS.filter(({ id }) => id % 10 === 0).flatMap((row) => {
      const partners = byDec.filter(
        (other) => Math.abs(other.dec - row.dec) < 0.003 && distance(row, other) <= 8 / 3600,
      );
      return (partners.length > 0 ? partners : [{ id: null }]).map(({ id }) => `${row.id} ${id}`);
    });
    const pairs = found.filter(({ id_1 }) => id_1 % 10n === 0n).map(({ id_1, id_2 }) => `${id_1} ${id_2}`);
    expect(pairs.sort()).toEqual(expected.sort());
    const wrong = found.filter((row) =>
      [1, 2].some((k) =>
        [...PACKED, 'note'].some(
          (name) => row[`${name}_${k}`] !== ((BY_ID.get(row[`id_${k}`]) as any)?.[name] ?? null),
        ),
      ),
    );
    expect(wrong).toEqual([]);
  });

  test('the columns of points that have lost their numbers are found by their keys', async () => {
    const rows = [ROWS[5], ...ROWS.slice(0, 300)];
    const [ra, dec] = [Float64Array.from(rows, (row) => row.ra), Float64Array.from(rows, (row) => row.dec)];
    const ids = BigInt64Array.from(rows, ({ id }) => BigInt(id));
    const [vector] = await catalog.vectors({ ra, dec, ids }, [4], gateway.session().newContext());
    expect(valuesOf(vector)).toEqual(rows.map(({ r }) => r));
  });

  test.skipIf(isFile)('a signed zero and the largest double are the same from pages as from rows', async () => {
    const extremes = [-0, Number.MAX_VALUE, -Infinity, 1.5];
    const rows = ROWS.slice(0, 2000).map((row, k) => ({ ...row, r: extremes[k % 4] }));
    const own = await gateway.load('extremes', rows);
    const read = async (columns: string[]) =>
      (await objectsOf(await searchTable(gateway.session(), { catalog: async () => own, columns }))).map(({ r }) => r);
    const fromPages = await read(['id', 'r']);
    expect(fromPages).toEqual(await read(['id', 'r', 'note']));
    expect(fromPages.filter((r) => Object.is(r, 0))).toHaveLength(500);
  });

  test.skipIf(isFile)('an import warns of the largest double, once for each column', async () => {
    const rows = ROWS.slice(0, 9).map((row, k) => ({
      ...row,
      g: k ? -0 : -Infinity,
      r: k % 2 ? -Number.MAX_VALUE : 1.5,
    }));
    const notify = vi.fn();
    await importCatalog(await sourceOf(rows), gateway.databases[0], { name: 'largest', replace: false, notify });
    expect(notify.mock.calls).toEqual([[expect.stringMatching(/^Column "r" holds the largest double/)]]);
  });

  test.skipIf(isFile)('long text is not packed, and packing makes the format 2 unless it is declined', async () => {
    expect((catalog.shape as any).packed).toEqual({ pageRows: 4000, columns: [3, 4, 5, 6, 7, 8] });
    const other = await inProcess([await newDatabase(kind as 'sqlite')]);
    const format = async ({ databases }: InProcess) =>
      Number((await databases[0].query(raw('SELECT MAX(version) FROM skygraph_format')))[0][0]);
    await other.load('t', ROWS.slice(0, 1500), { rowsOnly: true });
    expect([await format(gateway), await format(other)]).toEqual([2, 1]);
  });

  test.skipIf(isFile).each([
    ['DELETE FROM $columns', 'lacks page 1 of "r"'],
    ['UPDATE $columns SET content = SUBSTR(content, 1, 800)', 'lacks page 1 of "r"'],
    [
      'UPDATE $columns SET content = (SELECT content FROM (SELECT content FROM $columns WHERE place = 3 AND page = 0 LIMIT 1) other)',
      'its rows and its packed columns differ',
    ],
    ['UPDATE $columns SET lowest = lowest + 1', 'the wrong bounds for page 1 of "r"'],
  ])('after %s verify fails, and a read too if a page is lacking', async (harm, finding) => {
    const where = 'WHERE place = 4 AND page = 1';
    await verifyCatalog(catalog, gateway.session());
    await run(`CREATE TABLE kept AS SELECT * FROM $columns ${where}`);
    await run(`${harm} ${where}`);
    try {
      if (finding.startsWith('lacks')) await expect(search({ columns: PACKED })).rejects.toThrow(finding);
      await expect(verifyCatalog(catalog, gateway.session())).rejects.toThrow(finding);
    } finally {
      await run('REPLACE INTO $columns SELECT * FROM kept');
      await run('DROP TABLE kept');
    }
  });
});

function replacer(_: string, value: unknown) {
  return typeof value === 'bigint' ? `${value}n` : value;
}
