import type { Column, Scalar, ScalarType, Value } from '../table/table.js';
import { textOf } from './database.js';
import type { Param } from './sql.js';

/** MySQL has no infinity, so the largest double stands for it. */
export function encodeScalar(value: Scalar): Param {
  if (typeof value === 'boolean') return Number(value);
  if (typeof value !== 'number' || Number.isFinite(value)) return value;
  return Number.isNaN(value) ? null : Math.sign(value) * Number.MAX_VALUE;
}

/** An array is kept as JSON, with 64-bit integers as their digits. */
export function encodeValue(value: Value): Param {
  if (!Array.isArray(value)) return encodeScalar(value);
  return JSON.stringify(value.map((item) => (typeof item === 'bigint' ? String(item) : encodeScalar(item))));
}

export function decodeValue(cell: Param, { type, array }: Column): Value {
  if (!array || cell === null) return decodeScalar(cell, type);
  return (JSON.parse(textOf(cell)) as Param[]).map((item) => decodeScalar(item, type));
}

function decodeScalar(cell: Param, type: ScalarType): Scalar {
  if (cell === null) return null;
  if (type === 'text') return textOf(cell);
  if (type === 'long') return BigInt(cell as number | bigint | string);
  const number = Number(cell);
  if (type === 'boolean') return number !== 0;
  return Math.abs(number) === Number.MAX_VALUE ? number * Infinity : number;
}
