// A record holds all the values of one row side by side, in 32-bit words, so that a wide row is moved in one copy.
//
// It has its length in words, if that varies; a word or two for each column; and a bit for each column that is set if
// its value is missing. A text or a list has its length in bytes in its word, and its bytes after all the words. Those
// of a list are the records of its items. A real has no bit, as it is NaN when it is missing.
import { isInteger, isReal, type ColumnVector } from '../vector.js';

export interface Field {
  readonly kind: ColumnVector['kind'];
  /** The first of its words. */
  readonly at: number;
  /** Its bit, counted from the start of the record. */
  readonly bit: number;
  readonly items?: Layout;
}

export interface Layout {
  readonly fields: readonly Field[];
  /** Where its bits begin, and where its words end. */
  readonly bitsAt: number;
  readonly words: number;
  readonly isFixed: boolean;
}

/** Records in memory, and the word at which each begins. */
export interface Records {
  readonly words: Int32Array;
  readonly starts: Int32Array;
}

/** So many records stay in the processor's cache while one column after another is copied. */
export const TILE_ROWS = 512;

/** One that holds these vectors, and also all that `earlier` does. It is that one, if it can be. */
export function layoutFor(vectors: readonly ColumnVector[], earlier?: Layout): Layout {
  const shapes = vectors.map((vector, k) => {
    const { kind = vector.kind, items } = earlier?.fields[k] ?? {};
    if (vector.kind === 'list') return { kind, items: layoutFor([vector.items], items) };
    return { kind: kind === vector.kind ? kind : isInteger(vector) ? 'int64' : 'float64', items } as const;
  });
  if (earlier?.fields.every(({ kind, items }, k) => kind === shapes[k].kind && items === shapes[k].items))
    return earlier;
  const isFixed = shapes.every(({ kind }) => kind !== 'text' && kind !== 'list');
  let words = isFixed ? 0 : 1;
  const placed = shapes.map((shape) => ({ ...shape, at: (words += wordsOf(shape.kind)) - wordsOf(shape.kind) }));
  let bit = 32 * words;
  const fields = placed.map((field, k) => ({ ...field, bit: isReal(vectors[k]) ? -1 : bit++ }));
  return { fields, bitsAt: words, words: Math.ceil(bit / 32), isFixed };
}

export function wordsOf(kind: ColumnVector['kind']): number {
  return kind === 'int64' || kind === 'float64' ? 2 : 1;
}

/** The words of the record that begins at `start`. */
export function lengthOf(layout: Layout, words: Int32Array, start: number): number {
  return layout.isFixed ? layout.words : words[start];
}
