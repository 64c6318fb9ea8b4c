import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { SkygraphError } from '../../src/errors.js';
import { readFits } from '../../src/formats/fits/read.js';
import { openTable } from '../../src/formats/open-table.js';
import { readParquet } from '../../src/formats/parquet/read.js';
import type { Column } from '../../src/table/table.js';
import { readVotable } from '../../src/formats/votable/read.js';
import { OUTPUT_FORMAT_NAMES, writeTable } from '../../src/formats/write-table.js';
import { seededRandom } from '../support/random.js';
import { bytesOf, contentsOf, SAMPLE_COLUMNS, sampleRows, scratchFiles, tableOf } from '../support/table-fixtures.js';
import { asciiTable } from './fits/fixtures.js';
import { parquetOf, ZSTD } from './parquet/fixtures.js';
import { binaryVotable } from './votable/fixtures.js';

const { read, save } = scratchFiles();
const FORMATS = [
  ['fits', readFits],
  ['votable', readVotable],
  ['parquet', readParquet],
] as const;

describe.each(FORMATS)('%s', (format, reader) => {
  it.each([0, 1, 2500])('reads back %i rows with their metadata', async (length) => {
    const rows = sampleRows(length, length);
    const found = await read(reader, await bytesOf(writeTable(tableOf(SAMPLE_COLUMNS, rows, 700), format)));
    expect(found.columns).toEqual(SAMPLE_COLUMNS);
    expect(found.rows).toEqual(rows);
    expect([...found.faults, ...found.warnings]).toEqual([]);
  });

  it('keeps odd names, line breaks, and the least long beside a missing one', async () => {
    const columns: Column[] = [
      { name: '__proto__', type: 'long' },
      { name: `α'${'x'.repeat(90)}`, type: 'text', description: 'Not an escape: \\u0041' },
      { name: 'a.b', type: 'long', array: true },
      { name: 'A.B', type: 'double' },
    ];
    const rows = [
      [-(2n ** 63n), 'two\r\nlines\t🔭', [1n], 1],
      [null, null, [2n], null],
    ];
    const found = await read(reader, await bytesOf(writeTable(tableOf(columns, rows), format)));
    expect(found).toMatchObject({ columns, rows });
  });
});

const written = (format: (typeof FORMATS)[number][0]) => () =>
  bytesOf(writeTable(tableOf(SAMPLE_COLUMNS, sampleRows(1, 20)), format));
const names = { name: 'name', data: Array.from({ length: 200 }, (_, i) => (i % 7 ? `star ${i % 5}` : null)) };

describe.each([
  ['a FITS binary table', readFits, written('fits')],
  ['a FITS ASCII table', readFits, asciiTable],
  ['TABLEDATA', readVotable, written('votable')],
  ['BINARY2', readVotable, () => Buffer.from(binaryVotable('BINARY2', 10))],
  ['Parquet with Snappy', readParquet, written('parquet')],
  ['Parquet with zstd', readParquet, () => parquetOf({ columnData: [names], ...ZSTD })],
] as const)('damage to %s', (_, reader, make) => {
  it('gives a result or a clear error', async () => {
    const whole = await make();
    const random = seededRandom(5);
    const below = (limit: number) => Math.floor(random() * limit);
    const places = [...whole.keys()].filter((at) => whole[at] !== 0x20);
    let refused = 0;
    for (let trial = 0; trial < Number(process.env.MUTATIONS ?? 200); trial++) {
      const bytes = Buffer.from(whole);
      for (let changes = 1 + below(2); changes > 0; changes--) {
        const at = places[below(places.length)];
        if (trial % 3 === 0) bytes[at] = below(256);
        else if (trial % 3 === 1) bytes.fill(0xff, at, Math.min(bytes.length, at + 1 + below(4)));
        else bytes.fill('9', Math.max(0, at - below(10)), at + 1);
      }
      await read(reader, bytes).catch((error) => {
        expect(error, `trial ${trial}`).toBeInstanceOf(SkygraphError);
        expect(error.message).toContain('sample');
        refused++;
      });
    }
    expect(refused).toBeGreaterThan(10);
  });

  it('is never read as fewer rows when its end is lost', async () => {
    const whole = await make();
    const { rows } = await read(reader, whole);
    for (let length = 0; length < whole.length; length += 97) {
      const found = await read(reader, whole.subarray(0, length)).catch((error) => error);
      if (!(found instanceof SkygraphError)) expect(found.rows).toEqual(rows);
    }
  });
});

it.each(OUTPUT_FORMAT_NAMES)('%s is recognised by its content, gzipped too', async (format) => {
  const hasTypes = format !== 'csv' && format !== 'tsv';
  const kept = (_: unknown, c: number) => hasTypes || !SAMPLE_COLUMNS[c].array;
  const [columns, rows] = [SAMPLE_COLUMNS.filter(kept), sampleRows(2, 300).map((row) => row.filter(kept))];
  const { path } = save('unnamed', gzipSync(await bytesOf(writeTable(tableOf(columns, rows), format))));
  const table = await openTable([path], { warn: expect.unreachable });
  const found = await contentsOf(table).finally(table.close);
  expect(found.rows).toEqual(rows);
  if (hasTypes) expect(found.columns).toEqual(columns);
});
