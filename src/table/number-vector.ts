// Vectors over typed arrays of numbers, which are not copied.
import { newBitmap, unlessFull } from './bitmap.js';
import { asWords } from './halves.js';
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

export const NUMBER_ARRAYS = {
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
  return new NUMBER_ARRAYS[kind](length) as never;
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
  const words = asWords(values);
  const bitmap = values instanceof Float32Array ? bitsOfFloats(words) : bitsOfDoubles(words);
  return numberVector(values, unlessFull(bitmap, values.length)) as RealVector;
}

// Missing values lie at random, so the processor would guess a test of each wrongly. These loops have none: without its
// sign, a NaN is a greater integer than infinity is, and the sign of a difference says so.

function bitsOfFloats(words: Int32Array): Uint8Array {
  const bitmap = newBitmap(words.length);
  for (let row = 0, byte = 0; row < words.length; row++) {
    byte = (byte >>> 1) | ((((words[row] & 0x7fffffff) - 0x7f800001) >>> 31) << 7);
    bitmap[row >>> 3] = byte >>> (~row & 7);
  }
  return bitmap;
}

function bitsOfDoubles(words: Int32Array): Uint8Array {
  const length = words.length >> 1;
  const bitmap = newBitmap(length);
  for (let row = 0, byte = 0; row < length; row++) {
    const low = words[2 * row];
    const high = (words[2 * row + 1] & 0x7fffffff) | ((low | (0 - low)) >>> 31);
    byte = (byte >>> 1) | (((high - 0x7ff00001) >>> 31) << 7);
    bitmap[row >>> 3] = byte >>> (~row & 7);
  }
  return bitmap;
}
