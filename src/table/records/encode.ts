import { hasBit } from '../bitmap.js';
import { doublesOf, longsOf } from '../convert-vector.js';
import { checkOffset } from '../offsets.js';
import { isReal, type ColumnVector, type IntegerVector, type TextVector } from '../vector.js';
import { asBytes, asWords } from '../halves.js';
import { TILE_ROWS, wordsOf, type Field, type Layout } from './layout.js';

type Tail = Pick<TextVector, 'offsets' | 'bytes'>;

/**
 * Writes rows as records, one after another. `room` is told how many words they take, and gives memory for them.
 * Returns where in that each begins, and where the last ends.
 */
export function encodeRecords(
  layout: Layout,
  vectors: readonly ColumnVector[],
  room: (words: number) => Int32Array,
): Int32Array {
  const { fields } = layout;
  const { length } = vectors[0];
  const tails = vectors.map((vector, k) => tailOf(vector, fields[k]));
  const starts = startsOf(
    length,
    layout.words,
    tails.filter((tail) => tail !== undefined),
  );
  const words = room(starts[length]);
  const bytes = asBytes(words);
  const sources = vectors.map((vector, k) => (tails[k] ? undefined : sourceOf(vector, fields[k])));
  const tailAt = new Int32Array(TILE_ROWS);
  for (let from = 0; from < length; from += TILE_ROWS) {
    const to = Math.min(length, from + TILE_ROWS);
    for (let row = from; row < to; row++) {
      if (!layout.isFixed) words[starts[row]] = starts[row + 1] - starts[row];
      for (let at = layout.bitsAt; at < layout.words; at++) words[starts[row] + at] = 0;
      tailAt[row - from] = 4 * (starts[row] + layout.words);
    }
    fields.forEach(({ kind, at, bit }, k) => {
      const { validity } = vectors[k];
      if (tails[k]) putTails(tails[k], words, bytes, starts, at, from, to, tailAt);
      else (wordsOf(kind) === 1 ? putWords : putPairs)(sources[k]!, words, starts, at, from, to);
      if (validity && bit >= 0) putMissing(validity, words, starts, bit, from, to);
    });
  }
  return starts;
}

function tailOf(vector: ColumnVector, { items }: Field): Tail | undefined {
  if (vector.kind !== 'list') return vector.kind === 'text' ? vector : undefined;
  let words!: Int32Array;
  const starts = encodeRecords(items!, [vector.items], (count) => (words = new Int32Array(count)));
  return { offsets: vector.offsets.map((item) => 4 * starts[item]), bytes: asBytes(words) };
}

function startsOf(length: number, fixedWords: number, tails: readonly Tail[]): Int32Array {
  const starts = new Int32Array(length + 1);
  for (const { offsets } of tails)
    for (let row = 0; row < length; row++) starts[row + 1] += offsets[row + 1] - offsets[row];
  let total = 0;
  for (let row = 1; row <= length; row++) starts[row] = total += fixedWords + ((starts[row] + 3) >> 2);
  checkOffset(4 * total);
  return starts;
}

function sourceOf(vector: ColumnVector, { kind }: Field): Int32Array {
  if (vector.kind === 'boolean') return new Int32Array(vector.length).map((_, row) => +hasBit(vector.values, row));
  if (isReal(vector)) return asWords(kind === 'float32' ? vector.values : doublesOf(vector));
  const integers = vector as IntegerVector;
  return kind === 'int64' ? asWords(longsOf(integers)) : new Int32Array(integers.values as Int32Array);
}

function putWords(
  source: Int32Array,
  words: Int32Array,
  starts: Int32Array,
  at: number,
  from: number,
  to: number,
): void {
  for (let row = from; row < to; row++) words[starts[row] + at] = source[row];
}

function putPairs(
  source: Int32Array,
  words: Int32Array,
  starts: Int32Array,
  at: number,
  from: number,
  to: number,
): void {
  for (let row = from; row < to; row++) {
    const place = starts[row] + at;
    words[place] = source[2 * row];
    words[place + 1] = source[2 * row + 1];
  }
}

function putMissing(
  validity: Uint8Array,
  words: Int32Array,
  starts: Int32Array,
  bit: number,
  from: number,
  to: number,
): void {
  for (let row = from; row < to; row++) words[starts[row] + (bit >> 5)] |= +!hasBit(validity, row) << (bit & 31);
}

/** `tailAt` has the next free byte of each of these records. */
function putTails(
  { offsets, bytes: source }: Tail,
  words: Int32Array,
  bytes: Uint8Array,
  starts: Int32Array,
  at: number,
  from: number,
  to: number,
  tailAt: Int32Array,
): void {
  for (let row = from; row < to; row++) {
    const end = offsets[row + 1];
    let next = tailAt[row - from];
    words[starts[row] + at] = end - offsets[row];
    for (let byte = offsets[row]; byte < end; byte++) bytes[next++] = source[byte];
    tailAt[row - from] = next;
  }
}
