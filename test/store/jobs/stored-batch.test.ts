import { expect, test } from 'vitest';
import { decodeBatch, encodeBatch } from '../../../src/store/jobs/stored-batch.js';
import { integerVector, realVector } from '../../../src/table/number-vector.js';
import type { Column } from '../../../src/table/table.js';
import { valuesOf } from '../../../src/table/value-at.js';
import { SAMPLE_COLUMNS, sampleRows, tableOf } from '../../support/table-fixtures.js';

test("a job's batch is stored in the shape of format 1, whatever its widths", () => {
  const vectors = [
    realVector(Float32Array.of(2.41, NaN)),
    integerVector(Int16Array.of(-1, 2)),
    integerVector(Uint8Array.of(7, 8), Uint8Array.of(0b10)),
  ];
  expect(encodeBatch({ length: 2, vectors })).toEqual({
    length: 2,
    cells: [Float64Array.of(2.41, NaN), BigInt64Array.of(-1n, 2n), [null, 8n]],
  });
});

test('format 1 may hold any column as a plain array', () => {
  const columns = (['float', 'long'] as const).map((type): Column => ({ name: type, type }));
  const cells = [
    [2.41, null],
    [1n, 2n],
  ];
  expect(decodeBatch({ length: 2, cells }, columns).vectors.map(valuesOf)).toEqual(cells);
});

test('every kind of value comes back as it went in', async () => {
  const rows = sampleRows(3, 200);
  const found = [];
  for await (const batch of tableOf(SAMPLE_COLUMNS, rows, 70).batches) {
    const columns = decodeBatch(encodeBatch(batch), SAMPLE_COLUMNS).vectors.map(valuesOf);
    found.push(...columns[0].map((_, row) => columns.map((values) => values[row])));
  }
  expect(found).toEqual(rows);
});
