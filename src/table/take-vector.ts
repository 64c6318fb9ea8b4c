import { newBitmap, unlessFull } from './bitmap.js';
import { asWords, halvesOf } from './halves.js';
import { newNumbers, numberVector, realVector } from './number-vector.js';
import { checkOffset } from './offsets.js';
import { isReal, type ColumnVector, type IntegerVector, type RealVector, type ScalarVector } from './vector.js';

/** In place of a row's number, it asks `takeVector` for a missing value. */
export const GAP = -1;

/** Up to this length, a loop copies bytes faster than a call to `set`. */
const SHORT_RUN = 64;

/** The values at `rows`, in that order, in new arrays. A row may come more than once. */
export function takeVector(vector: ColumnVector, rows: Int32Array): ColumnVector {
  const { length } = rows;
  const mayLack = vector.validity !== undefined || rows.includes(GAP);
  if (isReal(vector)) {
    const values = takeReals(vector, rows);
    return mayLack ? realVector(values) : numberVector(values, undefined);
  }
  const validity = mayLack ? unlessFull(takeBits(vector.validity, rows), length) : undefined;
  switch (vector.kind) {
    case 'boolean':
      return { kind: 'boolean', length, validity, values: takeBits(vector.values, rows) };
    case 'text': {
      const offsets = takeOffsets(vector.offsets, rows);
      return { kind: 'text', length, validity, offsets, bytes: takeBytes(vector.bytes, vector.offsets, rows, offsets) };
    }
    case 'list': {
      const offsets = takeOffsets(vector.offsets, rows);
      const items = takeVector(vector.items, itemRows(vector.offsets, rows, offsets)) as ScalarVector;
      return { kind: 'list', length, validity, offsets, items };
    }
    default:
      return numberVector(takeIntegers(vector, rows), validity);
  }
}

/** As words, and with no test that the processor could guess wrongly: a gap has every bit set, which makes a NaN. */
function takeReals({ kind, values }: RealVector, rows: Int32Array): RealVector['values'] {
  const taken = newNumbers(kind, rows.length);
  if (values.length === 0) return taken.fill(NaN);
  const from = asWords(values);
  const to = asWords(taken);
  if (kind === 'float32') {
    for (let i = 0; i < rows.length; i++) to[i] = from[rows[i] & ~(rows[i] >> 31)] | (rows[i] >> 31);
    return taken;
  }
  for (let i = 0; i < rows.length; i++) {
    const gap = rows[i] >> 31;
    const at = 2 * (rows[i] & ~gap);
    to[2 * i] = from[at] | gap;
    to[2 * i + 1] = from[at + 1] | gap;
  }
  return taken;
}

function takeIntegers(vector: IntegerVector, rows: Int32Array): IntegerVector['values'] {
  if (vector.kind === 'int64') return takeLongs(vector.values, rows);
  const { kind, values } = vector;
  const taken = newNumbers(kind, rows.length);
  for (let i = 0; i < rows.length; i++) if (rows[i] !== GAP) taken[i] = values[rows[i]];
  return taken;
}

function takeLongs(values: BigInt64Array, rows: Int32Array): BigInt64Array {
  const taken = new BigInt64Array(rows.length);
  const from = halvesOf(values);
  const to = halvesOf(taken);
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] === GAP) continue;
    to[2 * i] = from[2 * rows[i]];
    to[2 * i + 1] = from[2 * rows[i] + 1];
  }
  return taken;
}

/** No bitmap stands for one with every bit set. A gap's bit is clear. */
function takeBits(bitmap: Uint8Array | undefined, rows: Int32Array): Uint8Array {
  const taken = newBitmap(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (row !== GAP) taken[i >>> 3] |= (bitmap ? (bitmap[row >>> 3] >>> (row & 7)) & 1 : 1) << (i & 7);
  }
  return taken;
}

function takeOffsets(offsets: Int32Array, rows: Int32Array): Int32Array {
  const taken = new Int32Array(rows.length + 1);
  let total = 0;
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] !== GAP) total += offsets[rows[i] + 1] - offsets[rows[i]];
    taken[i + 1] = total;
  }
  checkOffset(total);
  return taken;
}

function takeBytes(bytes: Uint8Array, offsets: Int32Array, rows: Int32Array, takenOffsets: Int32Array): Uint8Array {
  const taken = new Uint8Array(takenOffsets[rows.length]);
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] === GAP) continue;
    const start = offsets[rows[i]];
    const end = offsets[rows[i] + 1];
    if (end - start > SHORT_RUN) taken.set(bytes.subarray(start, end), takenOffsets[i]);
    else for (let from = start, to = takenOffsets[i]; from < end; from++, to++) taken[to] = bytes[from];
  }
  return taken;
}

/** The items of the lists at `rows`, end to end. */
function itemRows(offsets: Int32Array, rows: Int32Array, takenOffsets: Int32Array): Int32Array {
  const items = new Int32Array(takenOffsets[rows.length]);
  for (let i = 0; i < rows.length; i++) {
    for (let to = takenOffsets[i]; to < takenOffsets[i + 1]; to++) items[to] = offsets[rows[i]] + to - takenOffsets[i];
  }
  return items;
}
