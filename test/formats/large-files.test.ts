// Files that are large enough to be read and written in pieces, by several threads.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { inOrder } from '../../src/formats/threads/in-order.js';
import { saveTable, writeTable } from '../../src/formats/write-table.js';
import { seededRandom } from '../support/random.js';
import { SAMPLE_COLUMNS, sampleRows, scratchFiles, tableOf } from '../support/table-fixtures.js';
import { fileReaders } from '../support/text-files.js';

const { readTable } = fileReaders();
const { directory } = scratchFiles();
const PADDING = 'x'.repeat(400);
const openDuckDb = async () =>
  (await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' })).connect();

test.each([
  ['\n', 5],
  ['\r\n', 13],
  ['\r', 5],
])('no row is lost or made up where lines end in %j inside quotes, in %d MB', async (end, megabytes) => {
  // Each line inside the quotes would read as a row, if a segment began there.
  const note = (id: number) =>
    id % 9 === 0 ? 'short' : Array.from({ length: 4 }, (_, k) => `${k},1.5,${PADDING}`).join(end);
  const count = Math.round((megabytes * 2 ** 20) / 1450);
  const lines = Array.from({ length: count }, (_, id) => `${id},${id + 0.5},"${note(id)}"`);
  const { rows, places, faults } = await readTable(['id,mag,note', ...lines, ''].join(end));
  expect(faults).toEqual([]);
  expect(rows.length).toBe(count);
  let line = 2;
  const wrong = rows.findIndex(([id, mag, text], k) => {
    const isRight = id === BigInt(k) && mag === k + 0.5 && text === note(k) && places[k] === line;
    line += k % 9 === 0 ? 1 : 4;
    return !isRight;
  });
  expect(wrong).toBe(-1);
});

test('what only a late row shows settles its column, and is told by its line', async () => {
  const lines = Array.from({ length: 32_000 }, (_, id) => `${id},${id},${id}.5,,${PADDING}`);
  lines[17_000] = `17000,0.5,1e-05,,${PADDING}`;
  lines[25_000] = '# a comment, in five, or so, fields, here';
  lines[28_000] = `28000,1,oops,true,${PADDING}`;
  lines[30_000] = '30000,1';
  const { types, notices, faults, rows } = await readTable(['id,a,b,c,note', ...lines].join('\n') + '\n');
  expect(types).toEqual(['long', 'double', 'text', 'boolean', 'text']);
  expect(notices).toEqual([
    'a, line 25002: lines that begin with # are comments, and were left out.',
    'a: column "b" is kept as text, because line 28002 has "oops".',
  ]);
  expect(faults.map(({ line }) => line)).toEqual([30_002]);
  expect(rows.length).toBe(31_999);
});

const SOME = sampleRows(3, 500, false);
const TIMES = 80;
const many = () => tableOf(SAMPLE_COLUMNS, Array.from({ length: TIMES }, () => SOME).flat(), 3000);

test.each(['csv', 'tsv', 'ecsv', 'votable'] as const)(
  'a long table in %s has the rows of a short one',
  async (format) => {
    const textOf = async (table: ReturnType<typeof many>) => {
      const chunks = [];
      for await (const chunk of writeTable(table, format)) chunks.push(chunk);
      return Buffer.concat(chunks).toString();
    };
    const [empty, short, long] = [
      await textOf(tableOf(SAMPLE_COLUMNS, [])),
      await textOf(tableOf(SAMPLE_COLUMNS, SOME)),
      await textOf(many()),
    ];
    const start = format === 'votable' ? empty.indexOf('</TABLEDATA>') : empty.length;
    const rows = short.slice(start, start + short.length - empty.length);
    expect(long === empty.slice(0, start) + rows.repeat(TIMES) + empty.slice(start)).toBe(true);
  },
);

test('DuckDB reads every value of a Parquet file of several groups, and may trust its statistics', async () => {
  const path = join(directory, 'many.parquet');
  await saveTable(many(), path);
  const connection = await openDuckDb();
  const ask = async (text: string) => (await connection.runAndReadAll(text)).getRowsJS() as any[][];
  expect((await ask(`SELECT COUNT(DISTINCT row_group_id) FROM parquet_metadata('${path}')`))[0][0]).toBeGreaterThan(1);
  const asStored = (value: any, c: number): unknown =>
    Array.isArray(value)
      ? value.map((item) => asStored(item, c))
      : value !== null && SAMPLE_COLUMNS[c].type === 'float'
        ? Math.fround(value)
        : value;
  const expected = SOME.map((row) => row.map(asStored));
  expect(await ask(`FROM '${path}' LIMIT ${SOME.length} OFFSET ${(TIMES - 1) * SOME.length}`)).toEqual(expected);
  for (const { name } of SAMPLE_COLUMNS.filter(({ type, array }) => !array && type !== 'text' && type !== 'boolean')) {
    const [[least, most]] = await ask(
      `SELECT MIN(x)::text, MAX(x)::text FROM (SELECT [${JSON.stringify(name)}][1] AS x FROM '${path}')`,
    );
    for (const bound of [least, most])
      expect(
        (await ask(`SELECT COUNT(*) FROM '${path}' WHERE "${name}" = '${bound}'`))[0][0],
        name,
      ).toBeGreaterThanOrEqual(TIMES);
  }
  connection.closeSync();
});

test('measured reals with gaps, which do not compress, go to DuckDB and come back from it', async () => {
  const random = seededRandom(16);
  const columns = [
    { name: 'flux', type: 'float' },
    { name: 'time', type: 'double' },
  ] as const;
  const rows = Array.from({ length: 20_000 }, (_, k) => [
    random() < 0.2 ? null : Math.floor(2 ** 24 * random()),
    k < 9000 || random() < 0.2 ? null : random() * random(),
  ]);
  const [ours, theirs] = ['ours', 'theirs'].map((name) => join(directory, `${name}.parquet`));
  await saveTable(tableOf(columns, rows), ours);
  const connection = await openDuckDb();
  expect((await connection.runAndReadAll(`FROM '${ours}'`)).getRowsJS()).toEqual(rows);
  await connection.run(`COPY (FROM '${ours}') TO '${theirs}'`);
  connection.closeSync();
  expect((await readTable(readFileSync(theirs))).rows).toEqual(rows);
});

test('results come in order and before a later failure, while the next item is still awaited', async () => {
  let release!: () => void;
  async function* items() {
    yield* [30, 1, 10];
    await new Promise<void>((resolve) => (release = resolve));
    throw new Error('lost');
  }
  const results = inOrder(items(), (ms) => new Promise((resolve) => setTimeout(resolve, ms, ms)));
  for (const value of [30, 1, 10]) expect((await results.next()).value).toBe(value);
  release();
  await expect(results.next()).rejects.toThrow('lost');
});
