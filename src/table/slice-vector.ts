import { copyBits, newBitmap, unlessFull } from './bitmap.js';
import { numberVector } from './number-vector.js';
import type { Batch } from './table.js';
import type { ColumnVector, ScalarVector } from './vector.js';

/** The rows from `start` up to `end`, which lie within the vector. Numbers and bytes are shared with it. */
export function sliceVector(vector: ColumnVector, start: number, end: number): ColumnVector {
  const length = end - start;
  if (length === vector.length) return vector;
  const validity = vector.validity && unlessFull(sliceBits(vector.validity, start, length), length);
  switch (vector.kind) {
    case 'boolean':
      return { kind: 'boolean', length, validity, values: sliceBits(vector.values, start, length) };
    case 'text': {
      const bytes = vector.bytes.subarray(vector.offsets[start], vector.offsets[end]);
      return { kind: 'text', length, validity, offsets: sliceOffsets(vector.offsets, start, length), bytes };
    }
    case 'list': {
      const items = sliceVector(vector.items, vector.offsets[start], vector.offsets[end]) as ScalarVector;
      return { kind: 'list', length, validity, offsets: sliceOffsets(vector.offsets, start, length), items };
    }
    default:
      return numberVector(vector.values.subarray(start, end), validity);
  }
}

/** Those of the rows from `start` up to `end` that the batch has. */
export function sliceBatch({ length, vectors }: Batch, start: number, end: number): Batch {
  const from = Math.min(Math.max(start, 0), length);
  const to = Math.min(Math.max(end, from), length);
  return { length: to - from, vectors: vectors.map((vector) => sliceVector(vector, from, to)) };
}

function sliceBits(bitmap: Uint8Array, start: number, length: number): Uint8Array {
  const sliced = newBitmap(length);
  copyBits(bitmap, start, length, sliced, 0);
  return sliced;
}

function sliceOffsets(offsets: Int32Array, start: number, length: number): Int32Array {
  const sliced = new Int32Array(length + 1);
  for (let i = 1; i <= length; i++) sliced[i] = offsets[start + i] - offsets[start];
  return sliced;
}
