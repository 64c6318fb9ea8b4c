import { copyBits, fullBitmap, newBitmap } from './bitmap.js';
import { doublesOf, longsOf } from './convert-vector.js';
import { newNumbers, numberVector } from './number-vector.js';
import { checkOffset } from './offsets.js';
import { isInteger, isReal } from './vector.js';
import type { BooleanVector, ColumnVector, ListVector, NumberVector, ScalarVector, TextVector } from './vector.js';

/** Joins one or more vectors of one column. Numbers of different widths all become 64 bits wide. */
export function concatVectors(vectors: readonly ColumnVector[]): ColumnVector {
  if (vectors.length === 1) return vectors[0];
  const { kind } = vectors[0];
  if (vectors.some((vector) => vector.kind !== kind)) return concatVectors(widened(vectors));
  const length = vectors.reduce((sum, vector) => sum + vector.length, 0);
  const validity = vectors.some((vector) => vector.validity)
    ? concatBits(vectors, length, (vector) => vector.validity ?? fullBitmap(vector.length))
    : undefined;
  switch (kind) {
    case 'boolean':
      return { kind, length, validity, values: concatBits(vectors as BooleanVector[], length, ({ values }) => values) };
    case 'text': {
      const texts = vectors as TextVector[];
      const offsets = concatOffsets(texts, length);
      const bytes = fill(
        new Uint8Array(offsets[length]),
        texts.map((text) => text.bytes),
      );
      return { kind, length, validity, offsets, bytes };
    }
    case 'list': {
      const lists = vectors as ListVector[];
      const offsets = concatOffsets(lists, length);
      return { kind, length, validity, offsets, items: concatVectors(lists.map(({ items }) => items)) as ScalarVector };
    }
    default: {
      const arrays = (vectors as NumberVector[]).map(({ values }) => values);
      return numberVector(fill(newNumbers(kind, length), arrays), validity);
    }
  }
}

/** Numbers of one column that differ in width, all in 64 bits. */
export function widened(vectors: readonly ColumnVector[]): NumberVector[] {
  if (vectors.every(isInteger)) return vectors.map((vector) => numberVector(longsOf(vector), vector.validity));
  if (vectors.every(isReal)) return vectors.map((vector) => numberVector(doublesOf(vector), vector.validity));
  throw new TypeError(`One column cannot hold ${[...new Set(vectors.map(({ kind }) => kind))].join(' and ')}.`);
}

function fill<T extends NumberVector['values']>(joined: T, arrays: readonly T[]): T {
  let at = 0;
  for (const array of arrays) {
    joined.set(array as never, at);
    at += array.length;
  }
  return joined;
}

function concatBits<V extends ColumnVector>(
  vectors: readonly V[],
  length: number,
  bitsOf: (vector: V) => Uint8Array,
): Uint8Array {
  const joined = newBitmap(length);
  let at = 0;
  for (const vector of vectors) {
    copyBits(bitsOf(vector), 0, vector.length, joined, at);
    at += vector.length;
  }
  return joined;
}

function concatOffsets(vectors: readonly (TextVector | ListVector)[], length: number): Int32Array {
  const joined = new Int32Array(length + 1);
  let row = 0;
  for (const { offsets } of vectors) {
    const before = joined[row];
    checkOffset(before + offsets[offsets.length - 1]);
    for (let i = 1; i < offsets.length; i++) joined[++row] = before + offsets[i];
  }
  return joined;
}
