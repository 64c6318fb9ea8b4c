// How values enter and leave a scratch database.
import type { Cells, Column, Value } from '../../table/table.js';
import type { Param } from '../sql.js';
import { decodeValue, encodeValue } from '../values.js';

/** Unlike a stored catalog, a scratch database holds infinities as they are. */
export function toParam(value: Value): Param {
  if (typeof value === 'boolean') return BigInt(value);
  return Array.isArray(value) ? encodeValue(value) : value;
}

export function cellsOf(rows: readonly Param[][], index: number, column: Column): Cells {
  const { type, array } = column;
  if (!array && (type === 'double' || type === 'float')) {
    return Float64Array.from(rows, (row) => Number(row[index] ?? NaN));
  }
  if (!array && type === 'long' && rows.every((row) => row[index] !== null)) {
    return BigInt64Array.from(rows, (row) => row[index] as bigint);
  }
  return rows.map((row) => decodeValue(row[index], column));
}
