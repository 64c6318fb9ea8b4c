// How values enter and leave a scratch database.
import { vectorFrom } from '../../table/build-vector.js';
import type { Column, Value } from '../../table/table.js';
import type { ColumnVector } from '../../table/vector.js';
import type { Param } from '../sql.js';
import { decodeValue, encodeValue } from '../values.js';

/** Unlike a stored catalog, a scratch database holds infinities as they are. */
export function toParam(value: Value): Param {
  if (typeof value === 'boolean') return BigInt(value);
  return Array.isArray(value) ? encodeValue(value) : value;
}

export function vectorOfParams(rows: readonly Param[][], index: number, column: Column): ColumnVector {
  const isReal = !column.array && (column.type === 'double' || column.type === 'float');
  return vectorFrom(column, rows.length, (row) =>
    isReal ? Number(rows[row][index] ?? NaN) : decodeValue(rows[row][index], column),
  );
}
