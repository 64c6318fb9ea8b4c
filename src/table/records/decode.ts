import { newBitmap, setBit, unlessFull } from '../bitmap.js';
import { NUMBER_ARRAYS, numberVector, realVector } from '../number-vector.js';
import { checkOffset } from '../offsets.js';
import type { ColumnVector, NumberVector, ScalarVector } from '../vector.js';
import { asBytes, asWords } from '../halves.js';
import { lengthOf, TILE_ROWS, wordsOf, type Field, type Layout, type Records } from './layout.js';

/** Some columns of records, which may lie in any order and come more than once. */
export function decodeRecords(layout: Layout, records: Records, columns: readonly number[]): ColumnVector[] {
  const { words, starts } = records;
  const { length } = starts;
  const fields = columns.map((column) => layout.fields[column]);
  // One buffer for all costs the garbage collector far less than one for each.
  const size = (field: Field): number => wordsOf(field.kind) * (length + (length & 1));
  const all = new Int32Array(fields.reduce((sum, field) => sum + size(field), 0));
  let used = 0;
  const targets = fields.map((field) =>
    all.subarray(used, (used += size(field))).subarray(0, wordsOf(field.kind) * length),
  );
  for (let from = 0; from < length; from += TILE_ROWS) {
    const to = Math.min(length, from + TILE_ROWS);
    fields.forEach(({ kind, at }, k) =>
      (wordsOf(kind) === 1 ? getWords : getPairs)(targets[k], words, starts, at, from, to),
    );
  }
  const missing = anyBits(layout, records);
  return fields.map((field, k) => {
    const { kind, bit } = field;
    const { buffer, byteOffset } = targets[k];
    if (kind === 'float32') return realVector(new Float32Array(buffer, byteOffset, length));
    if (kind === 'float64') return realVector(new Float64Array(buffer, byteOffset, length));
    const validity = missing[bit >> 5] & (1 << (bit & 31)) ? validityOf(records, bit) : undefined;
    if (kind === 'int64') return numberVector(new BigInt64Array(buffer, byteOffset, length), validity);
    if (kind === 'boolean') return { kind, length, validity, values: bitmapOf(targets[k]) };
    if (kind !== 'text' && kind !== 'list')
      return numberVector(new NUMBER_ARRAYS[kind](targets[k]) as NumberVector['values'], validity);
    const { offsets, bytes } = getTails(layout, field, records, targets[k]);
    return kind === 'text'
      ? { kind, length, validity, offsets, bytes }
      : { kind, length, validity, ...listsOf(field.items!, offsets, bytes) };
  });
}

function getWords(
  target: Int32Array,
  words: Int32Array,
  starts: Int32Array,
  at: number,
  from: number,
  to: number,
): void {
  for (let row = from; row < to; row++) target[row] = words[starts[row] + at];
}

function getPairs(
  target: Int32Array,
  words: Int32Array,
  starts: Int32Array,
  at: number,
  from: number,
  to: number,
): void {
  for (let row = from; row < to; row++) {
    const place = starts[row] + at;
    target[2 * row] = words[place];
    target[2 * row + 1] = words[place + 1];
  }
}

/** The words of a record that has the bits of them all. */
function anyBits(layout: Layout, { words, starts }: Records): Int32Array {
  const any = new Int32Array(layout.words);
  for (let at = layout.bitsAt; at < layout.words; at++) {
    let bits = 0;
    for (let row = 0; row < starts.length; row++) bits |= words[starts[row] + at];
    any[at] = bits;
  }
  return any;
}

function validityOf({ words, starts }: Records, bit: number): Uint8Array | undefined {
  const validity = newBitmap(starts.length);
  for (let row = 0; row < starts.length; row++)
    validity[row >> 3] |= (~(words[starts[row] + (bit >> 5)] >> (bit & 31)) & 1) << (row & 7);
  return unlessFull(validity, starts.length);
}

function bitmapOf(flags: Int32Array): Uint8Array {
  const bitmap = newBitmap(flags.length);
  for (let row = 0; row < flags.length; row++) if (flags[row]) setBit(bitmap, row);
  return bitmap;
}

function getTails(
  layout: Layout,
  field: Field,
  { words, starts }: Records,
  lengths: Int32Array,
): { offsets: Int32Array; bytes: Uint8Array } {
  const before = layout.fields
    .filter(({ kind, at }) => (kind === 'text' || kind === 'list') && at < field.at)
    .map(({ at }) => at);
  const offsets = new Int32Array(starts.length + 1);
  let total = 0;
  for (let row = 0; row < starts.length; row++) offsets[row + 1] = total += lengths[row];
  const bytes = new Uint8Array(checkOffset(total));
  const source = asBytes(words);
  for (let row = 0; row < starts.length; row++) {
    let next = 4 * (starts[row] + layout.words);
    for (let k = 0; k < before.length; k++) next += words[starts[row] + before[k]];
    for (let byte = offsets[row], end = offsets[row + 1]; byte < end; byte++) bytes[byte] = source[next++];
  }
  return { offsets, bytes };
}

function listsOf(
  layout: Layout,
  byteOffsets: Int32Array,
  bytes: Uint8Array,
): { offsets: Int32Array; items: ScalarVector } {
  const words = asWords(bytes);
  const starts = new Int32Array(Math.floor(words.length / layout.words));
  const offsets = new Int32Array(byteOffsets.length);
  let count = 0;
  for (let row = 1, at = 0; row < offsets.length; row++) {
    for (; 4 * at < byteOffsets[row]; at += lengthOf(layout, words, at)) starts[count++] = at;
    offsets[row] = count;
  }
  return {
    offsets,
    items: decodeRecords(layout, { words, starts: starts.subarray(0, count) }, [0])[0] as ScalarVector,
  };
}
