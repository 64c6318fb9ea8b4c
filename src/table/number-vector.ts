// Vectors over typed arrays of numbers, which are not copied.
import { newBitmap } from './bitmap.js';
import type { IntegerVector, NumberVector, RealVector } from './vector.js';

type NumberArray = NumberVector['values'];

const KINDS = {
  Int8Array: 'int8',
  Uint8Array: 'uint8',
  Int16Array: 'int16',
  Uint16Array: 'uint16',
  Int32Array: 'int32',
  Uint32Array: 'uint32',
  BigInt64Array: 'int64',
  Float32Array: 'float32',
  Float64Array: 'float64',
} as const;

const ARRAYS = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  float32: Float32Array,
  float64: Float64Array,
};

export function newNumbers<Kind extends NumberVector['kind']>(
  kind: Kind,
  length: number,
): Extract<NumberVector, { kind: Kind }>['values'] {
  return new ARRAYS[kind](length) as never;
}

/** For reals, `validity` must already agree with the NaNs. `realVector` works it out. */
export function numberVector(values: NumberArray, validity: Uint8Array | undefined): NumberVector {
  return { kind: KINDS[values[Symbol.toStringTag]], length: values.length, validity, values } as NumberVector;
}

export function integerVector(values: IntegerVector['values'], validity?: Uint8Array): IntegerVector {
  return numberVector(values, validity) as IntegerVector;
}

/** NaN is a missing value. */
export function realVector(values: RealVector['values']): RealVector {
  return numberVector(values, hasNaN(values) ? bitsOfNumbers(values) : undefined) as RealVector;
}

function hasNaN(values: RealVector['values']): boolean {
  for (let row = 0; row < values.length; row++) if (values[row] !== values[row]) return true;
  return false;
}

function bitsOfNumbers(values: RealVector['values']): Uint8Array {
  const bitmap = newBitmap(values.length);
  let byte = 0;
  for (let row = 0; row < values.length; row++) {
    byte |= +(values[row] === values[row]) << (row & 7);
    bitmap[row >>> 3] = byte;
    if ((row & 7) === 7) byte = 0;
  }
  return bitmap;
}
