import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { SchemaElement } from 'hyparquet-writer';
import { describe, expect, it } from 'vitest';
import { readHats } from '../../../src/formats/parquet/read-hats.js';
import { readParquet } from '../../../src/formats/parquet/read.js';
import { contentsOf, scratchFiles } from '../../support/table-fixtures.js';
import { parquetOf, ZSTD } from './fixtures.js';

const { read, directory } = scratchFiles();
const schemaOf = (...elements: Partial<SchemaElement>[]) =>
  [{ name: 'root', num_children: 1 }, ...elements].map((element): SchemaElement => ({
    name: 'x',
    repetition_type: 'OPTIONAL',
    ...element,
  }));
const readOne = (data: unknown[], ...elements: Partial<SchemaElement>[]) =>
  read(readParquet, parquetOf({ schema: schemaOf(...elements), columnData: [{ name: 'x', data }] }));

it.each([
  ['zstd', ZSTD],
  ['gzip', { codec: 'GZIP', compressors: { GZIP: (bytes: Uint8Array) => gzipSync(bytes) } }],
  ['no compression', { codec: 'UNCOMPRESSED' }],
] as const)('reads %s, across pages and row groups, in every encoding', async (_, codec) => {
  const rows = Array.from({ length: 1000 }, (_, i) => [BigInt(i * i), i % 9 ? i / 7 : null, `s${i % 40}`, `star ${i}`]);
  const encodings = ['DELTA_BINARY_PACKED', 'BYTE_STREAM_SPLIT', 'RLE_DICTIONARY', 'DELTA_BYTE_ARRAY'] as const;
  const columnData = encodings.map((encoding, c) => ({ name: `c${c}`, encoding, data: rows.map((row) => row[c]) }));
  expect((await read(readParquet, parquetOf({ columnData, rowGroupSize: 300, pageSize: 500, ...codec }))).rows).toEqual(
    rows,
  );
});

it.each<[string, Partial<SchemaElement>, unknown[], string, unknown[]]>([
  ['unsigned ints', { type: 'INT32', converted_type: 'UINT_32' }, [2 ** 32 - 1], 'long', [2n ** 32n - 1n]],
  ['unsigned longs that fit', { type: 'INT64', converted_type: 'UINT_64' }, [5n, null], 'long', [5n, null]],
  [
    'unsigned longs that do not',
    { type: 'INT64', converted_type: 'UINT_64' },
    [5n, 2n ** 63n],
    'text',
    ['5', '9223372036854775808'],
  ],
  ['decimals', { type: 'INT32', converted_type: 'DECIMAL', scale: 2, precision: 5 }, [-1.23], 'double', [-1.23]],
  [
    'whole decimals',
    { type: 'BYTE_ARRAY', converted_type: 'DECIMAL', scale: 0, precision: 20 },
    [-(2n ** 60n) - 1n],
    'long',
    [-(2n ** 60n) - 1n],
  ],
  [
    'times',
    { type: 'INT64', converted_type: 'TIMESTAMP_MICROS' },
    [-1n, 0n],
    'text',
    ['1969-12-31T23:59:59.999999', '1970-01-01T00:00:00'],
  ],
  ['dates', { type: 'INT32', converted_type: 'DATE' }, [365], 'text', ['1971-01-01']],
  ['floats', { type: 'FLOAT' }, [0.1, NaN], 'float', [0.1, null]],
])('reads %s', async (_, element, data, type, values) => {
  const { columns, rows } = await readOne(data, element);
  expect(columns[0].type).toBe(type);
  expect(rows.map(([value]) => value)).toEqual(values);
});

it('reads unsigned longs as text when one page of many needs it', async () => {
  const data = Array.from({ length: 500 }, (_, i) => (i === 400 ? 2n ** 64n - 1n : i % 7 ? BigInt(i) : null));
  const schema = schemaOf({ type: 'INT64', converted_type: 'UINT_64' });
  const { rows } = await read(readParquet, parquetOf({ schema, columnData: [{ name: 'x', data }], pageSize: 200 }));
  expect(rows.flat()).toEqual(data.map((value) => (value === null ? null : String(value))));
});

it('reads lists across pages and batches', async () => {
  const data = Array.from({ length: 9000 }, (_, i) => (i % 11 ? [i, null, i % 3].slice(0, i % 4) : null));
  const schema = schemaOf(
    { converted_type: 'LIST', num_children: 1 },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    { name: 'element', type: 'FLOAT' },
  );
  const file = parquetOf({ schema, columnData: [{ name: 'x', data }], pageSize: 1000, rowGroupSize: 9000 });
  expect((await read(readParquet, file)).rows.map(([list]) => list)).toEqual(data);
});

it('flattens a struct, and a list of structs within it', async () => {
  const { columns, rows } = await readOne(
    [
      {
        id: 1,
        curve: [
          { t: 1, m: 2 },
          { t: 3, m: null },
        ],
      },
      { id: 2, curve: [] },
      null,
    ],
    { num_children: 2 },
    { name: 'id', type: 'INT32' },
    { name: 'curve', converted_type: 'LIST', num_children: 1 },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    { name: 'element', num_children: 2 },
    { name: 't', type: 'DOUBLE' },
    { name: 'm', type: 'DOUBLE' },
  );
  expect(columns.map(({ name, array }) => [name, array])).toEqual([
    ['x.id', undefined],
    ['x.curve.t', true],
    ['x.curve.m', true],
  ]);
  expect(rows).toEqual([
    [1n, [1, 3], [2, null]],
    [2n, [], []],
    [null, null, null],
  ]);
});

it("takes astropy's units and masks", async () => {
  const value =
    'datatype:\n- name: v\n  unit: km / s\n  meta: !!omap\n  - {ucd: phys.veloc}\nmeta: !astropy.units.Unit {}';
  const columnData = [
    { name: 'v', data: [1.5, 999.5] },
    { name: 'v.mask', data: [false, true] },
  ];
  expect(
    await read(readParquet, parquetOf({ columnData, kvMetadata: [{ key: 'table_meta_yaml', value }] })),
  ).toMatchObject({
    columns: [{ name: 'v', type: 'double', unit: 'km / s', ucd: 'phys.veloc' }],
    rows: [[1.5], [null]],
  });
});

describe('a HATS directory', () => {
  const root = join(directory, 'collection');
  const part = (x: number) =>
    parquetOf({
      columnData: [
        { name: 'x', data: [x] },
        { name: 'y', data: [-x] },
      ],
    });
  const open = async (changes: Record<string, string | Buffer> = {}) => {
    rmSync(root, { recursive: true, force: true });
    for (const [name, content] of Object.entries({
      '../collection.properties': 'hats_primary_table_url=main',
      'hats.properties': '#HATS\nhats_col_ra=x\nhats_col_dec=y\nhats_nrows=2\n',
      'partition_info.csv': 'Norder,Npix\n1,9\n1,10\n',
      'dataset/data_thumbnail.parquet': part(0.5),
      'dataset/Norder=1/Dir=0/Npix=9.parquet': part(1.5),
      'dataset/Norder=1/Dir=0/Npix=10/part0.parquet': part(2.5),
      ...changes,
    })) {
      mkdirSync(dirname(join(root, 'main', name)), { recursive: true });
      writeFileSync(join(root, 'main', name), content);
    }
    const warnings: string[] = [];
    return { ...(await contentsOf(await readHats(root, { warn: (message) => warnings.push(message) }))), warnings };
  };

  it('is its partitions, with the position columns that it declares', async () => {
    expect(await open()).toMatchObject({
      columns: [{ ucd: 'pos.eq.ra;meta.main' }, { ucd: 'pos.eq.dec;meta.main' }],
      rows: [
        [1.5, -1.5],
        [2.5, -2.5],
      ],
      warnings: [],
    });
  });

  it('does not pass for whole when it is not', async () => {
    await expect(open({ 'partition_info.csv': 'Norder,Npix\n1,9\n2,7' })).rejects.toThrow('such as Norder=2 Npix=7');
    expect((await open({ 'hats.properties': 'hats_nrows=3' })).warnings[0]).toContain(
      'declares 3 rows, but its files hold 2',
    );
    const other = parquetOf({ columnData: [{ name: 'x', data: [1.5] }] });
    await expect(open({ 'dataset/Norder=2/Dir=0/Npix=1.parquet': other })).rejects.toThrow('differ in the column "y"');
  });
});
