// A column of integers that may pass 64 signed bits is `long` when all of them fit, and `text` otherwise. Each of its
// vectors is first read by the same rule, and converted once the type of the whole column is known.
import { vectorOf } from '../../table/build-vector.js';
import { halvesOf } from '../../table/halves.js';
import { integerVector } from '../../table/number-vector.js';
import { valuesOf } from '../../table/value-at.js';
import { isPresent, type ColumnVector } from '../../table/vector.js';

export function fitsInLong(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

export function wideIntegers(values: readonly (bigint | null)[]): ColumnVector {
  return vectorOf({ type: values.every((value) => value === null || fitsInLong(value)) ? 'long' : 'text' }, values);
}

/** Reads 64-bit integers as unsigned. The vector is text if any is 2^63 or more. */
export function unsignedLongs(values: BigInt64Array, validity?: Uint8Array): ColumnVector {
  const signed = integerVector(values, validity);
  const halves = halvesOf(values);
  for (let row = 0; row < values.length; row++) {
    if (halves[2 * row + 1] >= 0 || !isPresent(signed, row)) continue;
    return wideIntegers(Array.from(values, (value, k) => (isPresent(signed, k) ? BigInt.asUintN(64, value) : null)));
  }
  return signed;
}

export function overflowsLong(vector: ColumnVector): boolean {
  if (vector.kind === 'list') return overflowsLong(vector.items);
  return (
    vector.kind === 'text' && valuesOf(vector).some((text) => text !== null && !fitsInLong(BigInt(text as string)))
  );
}
