import { vectorFrom } from '../../src/table/build-vector.js';
import { newNumbers, numberVector } from '../../src/table/number-vector.js';
import type { Batch, Column, Value } from '../../src/table/table.js';
import { valueAt, valuesOf } from '../../src/table/value-at.js';
import type { ColumnVector, ScalarVector } from '../../src/table/vector.js';

const SMALL_INTEGERS = ['int8', 'uint8', 'int16', 'uint16', 'int32', 'uint32'] as const;

export function batchOf(columns: readonly Column[], rows: readonly (readonly Value[])[]): Batch {
  return {
    length: rows.length,
    vectors: columns.map((column, c) => vectorFrom(column, rows.length, (row) => rows[row][c])),
  };
}

/** The same values in the first kind that holds them all, as a binary file might have them. */
export function narrowest(vector: ColumnVector): ColumnVector {
  if (vector.kind === 'list') return { ...vector, items: narrowest(vector.items) as ScalarVector };
  if (vector.kind !== 'int64' && vector.kind !== 'float64') return vector;
  const values = valuesOf(vector);
  for (const kind of vector.kind === 'int64' ? SMALL_INTEGERS : (['float32'] as const)) {
    const numbers = newNumbers(kind, vector.length);
    values.forEach((value, row) => (numbers[row] = Number(value ?? NaN)));
    const narrow = numberVector(numbers, vector.validity);
    if (values.every((value, row) => Object.is(value, valueAt(narrow, row)))) return narrow;
  }
  return vector;
}
