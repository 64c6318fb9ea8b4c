import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { describe, expect, it, vi } from 'vitest';
import { realVector } from '../../src/table/number-vector.js';
import type { Column, Table } from '../../src/table/table.js';
import type { ColumnVector } from '../../src/table/vector.js';
import { writeVotable } from '../../src/formats/votable/write.js';
import { formatOfPath, OUTPUT_FORMAT_NAMES, saveTable, writeTable } from '../../src/formats/write-table.js';
import { bytesOf, scratchFiles, tableOf } from '../support/table-fixtures.js';
import { batchOf, narrowest } from '../support/vectors.js';

const { directory, save } = scratchFiles();
const X: Column[] = [{ name: 'x', type: 'double' }];
const textOf = async (chunks: AsyncIterable<Uint8Array>) => (await bytesOf(chunks)).toString();

/** It fails after `count` batches. */
function failingTable(count: number): Table & { taken: number; closed: boolean } {
  async function* batches() {
    try {
      for (; table.taken < count; table.taken++) yield { length: 5000, vectors: [realVector(new Float64Array(5000))] };
      throw new Error('lost');
    } finally {
      table.closed = true;
    }
  }
  const table = { columns: X, batches: batches(), taken: 0, closed: false };
  return table;
}

it('chooses a format by extension', () => {
  expect(['a.CSV', 'b.c/d.vot', 'e.fit', 'f.parquet'].map(formatOfPath)).toEqual(['csv', 'votable', 'fits', 'parquet']);
  expect(() => formatOfPath('out.xlsx')).toThrow('.csv, .tsv, .ecsv, .vot, .fits, .parquet');
});

describe('CSV', () => {
  const lines = async (name: string, texts: (string | null)[]) =>
    (
      await textOf(
        writeTable(
          tableOf(
            [{ name, type: 'text' }],
            texts.map((text) => [text]),
          ),
          'csv',
        ),
      )
    )
      .split('\n')
      .slice(0, -1);

  it('keeps formulas as text, in the header too', async () => {
    const formulas = ['=1+1', '+SUM(A1)', '-2+3', '@x', '-A1', '-1-1'];
    expect(await lines('=A1', [...formulas, ' =1', '\t1'])).toEqual([
      ...['=A1', ...formulas, ' =1'].map((text) => `'${text}`),
      `"'\t1"`,
    ]);
  });

  it('leaves numbers and designations as they are', async () => {
    const texts = ['-12.5', '+41 119', '-1e-5', '-00:30:00', '+41d16m09s', '+07-02-016', '--', 'BD+41 119', '007'];
    expect(await lines('name', texts)).toEqual(['name', ...texts]);
  });

  it('never writes a row as an empty line', async () => {
    expect(await lines('name', [null, 'a'])).toEqual(['name', '""', 'a']);
  });
});

describe.each(OUTPUT_FORMAT_NAMES)('%s', (format) => {
  it("is the same whatever the widths of a column's vectors", async () => {
    const columns = (['long', 'long', 'float', 'double'] as const).map((type, c) => ({ name: `c${c}`, type }));
    const wide = batchOf(columns, [
      [-3n, 2n ** 32n - 1n, 2.41, 0.1],
      [null, 0n, null, -0],
    ]).vectors;
    const narrow = wide.map(narrowest);
    const written = (vectors: readonly ColumnVector[]) =>
      bytesOf(writeTable({ columns, batches: Readable.from([{ length: 2, vectors }]) }, format));
    expect(narrow.map(({ kind }) => kind)).toEqual(['int8', 'uint32', 'float32', 'float32']);
    expect(await written(narrow)).toEqual(await written(wide));
  });

  it('gives no byte of a table that fails at once', async () => {
    await expect(writeTable(failingTable(0), format).next()).rejects.toThrow('lost');
  });

  it('leaves the old file and no other after a failure', async () => {
    const { path } = save('kept', 'old');
    vi.stubEnv('TMPDIR', directory);
    await expect(saveTable(failingTable(30), path, format)).rejects.toThrow('lost');
    vi.unstubAllEnvs();
    expect([readdirSync(directory), readFileSync(path, 'utf8')]).toEqual([['kept'], 'old']);
  });
});

it.each(OUTPUT_FORMAT_NAMES.filter((format) => format !== 'fits'))(
  '%s reads no further than its caller',
  async (format) => {
    const table = failingTable(100_000);
    const chunks = writeTable(table, format);
    await chunks.next();
    await chunks.return(undefined);
    // Parquet begins with a few row groups at once, each of about a hundred of these batches.
    expect(table.taken).toBeLessThan(format === 'parquet' ? 1000 : 30);
    expect(table.closed).toBe(true);
  },
);

it('says why a file cannot be written', async () => {
  await expect(saveTable(tableOf(X, []), join(directory, 'no/a.csv'))).rejects.toThrow('its directory does not exist');
});

it("puts a service's INFO elements round a VOTable", async () => {
  const info = (value: string, content?: string) => [{ name: 'QUERY_STATUS', value, content }];
  const options = {
    before: info('OK'),
    after: () => info('OVERFLOW'),
    afterFailure: (error: unknown) => info('ERROR', `<${error}>`),
  };
  expect(await textOf(writeVotable(tableOf(X, [[1]]), options))).toMatch(
    /value="OK"\/>\n<TABLE>.*<\/TABLE>\n<INFO[^>]*"OVERFLOW"/s,
  );
  expect(await textOf(writeVotable(failingTable(1), options))).toMatch(
    /<\/TR>\n<\/TABLEDATA>.*value="ERROR">&lt;Error: lost&gt;<\/INFO>\n<\/RESOURCE>\n<\/VOTABLE>\n$/s,
  );
});
