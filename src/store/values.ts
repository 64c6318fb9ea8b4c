import { longsOf } from '../table/convert-vector.js';
import { numberVector } from '../table/number-vector.js';
import type { Column, Scalar, ScalarType, Value } from '../table/table.js';
import { valuesOf } from '../table/value-at.js';
import { isInteger, isReal, type ColumnVector, type ScalarVector } from '../table/vector.js';
import { textOf } from './database.js';
import type { Param } from './sql.js';

/** MySQL has no infinity, so the largest double stands for it. */
export function encodeScalar(value: Scalar): Param {
  if (typeof value === 'boolean') return Number(value);
  if (typeof value !== 'number' || Number.isFinite(value)) return value;
  return Number.isNaN(value) ? null : Math.sign(value) * Number.MAX_VALUE;
}

/** A column as a table of rows gives it back: a zero has no sign, and the largest double is infinite. */
export function asStored(vector: ColumnVector, onLargestDouble: () => void): ColumnVector {
  if (vector.kind === 'list') return { ...vector, items: asStored(vector.items, onLargestDouble) as ScalarVector };
  if (!isReal(vector)) return vector;
  const { values } = vector;
  for (let row = 0; row < values.length; row++) {
    if (!Object.is(values[row], -0) && Math.abs(values[row]) !== Number.MAX_VALUE) continue;
    if (values.some((value) => Math.abs(value) === Number.MAX_VALUE)) onLargestDouble();
    return numberVector(
      values.map((value) => decodeDouble(value) + 0),
      vector.validity,
    );
  }
  return vector;
}

/** An array is kept as JSON, with 64-bit integers as their digits. */
export function encodeValue(value: Value): Param {
  if (!Array.isArray(value)) return encodeScalar(value);
  return JSON.stringify(value.map((item) => (typeof item === 'bigint' ? String(item) : encodeScalar(item))));
}

/** What an INSERT binds for each row. Numbers that need no encoding stay in their typed array. */
export function encodeVector(vector: ColumnVector): ArrayLike<Param> {
  if (!vector.validity && isInteger(vector)) return longsOf(vector);
  if (vector.kind === 'float64' && vector.values.every(Number.isFinite)) return vector.values;
  return valuesOf(vector).map(encodeValue);
}

export function decodeValue(param: Param, { type, array }: Column): Value {
  if (!array || param === null) return decodeScalar(param, type);
  return (JSON.parse(textOf(param)) as Param[]).map((item) => decodeScalar(item, type));
}

function decodeScalar(param: Param, type: ScalarType): Scalar {
  if (param === null) return null;
  if (type === 'text') return textOf(param);
  if (type === 'long') return BigInt(param as number | bigint | string);
  const number = Number(param);
  if (type === 'boolean') return number !== 0;
  return decodeDouble(number);
}

function decodeDouble(stored: number): number {
  return Math.abs(stored) === Number.MAX_VALUE ? stored * Infinity : stored;
}
