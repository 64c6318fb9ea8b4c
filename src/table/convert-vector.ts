import { hasBit } from './bitmap.js';
import { vectorOf } from './build-vector.js';
import { halvesOf } from './halves.js';
import { realVector } from './number-vector.js';
import { shortestFloat } from './shortest-float.js';
import type { ScalarType } from './table.js';
import { valuesOf } from './value-at.js';
import { isInteger, isReal } from './vector.js';
import type { ColumnVector, IntegerVector, NumberVector, ScalarVector } from './vector.js';

/** The same values in a type that is known to hold them. A vector that already suits the type is given back. */
export function convertVector(vector: ColumnVector, type: ScalarType): ColumnVector {
  if (vector.kind === 'list') return { ...vector, items: convertVector(vector.items, type) as ScalarVector };
  if (suits(vector, type)) return vector;
  if (type === 'double' && (isReal(vector) || isInteger(vector))) return realVector(doublesOf(vector));
  return vectorOf({ type }, valuesOf(vector));
}

function suits(vector: ScalarVector, type: ScalarType): boolean {
  if (type === 'long') return isInteger(vector);
  if (type === 'float') return isReal(vector);
  return vector.kind === (type === 'double' ? 'float64' : type);
}

/** The nearest double to each value, and NaN for a missing one. It may be the vector's own array. */
export function doublesOf(vector: NumberVector): Float64Array {
  if (vector.kind === 'float64') return vector.values;
  const { length, validity } = vector;
  const doubles = new Float64Array(length);
  if (vector.kind === 'float32') {
    for (let row = 0; row < length; row++) doubles[row] = shortestFloat(vector.values[row]);
    return doubles;
  }
  if (vector.kind === 'int64') {
    const halves = halvesOf(vector.values);
    for (let row = 0; row < length; row++) doubles[row] = halves[2 * row + 1] * 2 ** 32 + (halves[2 * row] >>> 0);
  } else doubles.set(vector.values);
  for (let row = 0; validity && row < length; row++) if (!hasBit(validity, row)) doubles[row] = NaN;
  return doubles;
}

/** Each value in 64 bits, and any number for a missing one. It may be the vector's own array. */
export function longsOf(vector: IntegerVector): BigInt64Array {
  if (vector.kind === 'int64') return vector.values;
  const { values } = vector;
  const longs = new BigInt64Array(values.length);
  const halves = halvesOf(longs);
  for (let row = 0; row < values.length; row++) {
    halves[2 * row] = values[row];
    halves[2 * row + 1] = values[row] < 0 ? -1 : 0;
  }
  return longs;
}
