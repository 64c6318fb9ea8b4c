// Takes rows from several vectors of one column, with no copy made of the rest.
import { newBitmap, unlessFull } from './bitmap.js';
import { widened } from './concat-vectors.js';
import { newNumbers, numberVector, realVector } from './number-vector.js';
import { checkOffset } from './offsets.js';
import { takeVector } from './take-vector.js';
import type { BooleanVector, ColumnVector, ListVector, NumberVector, ScalarVector, TextVector } from './vector.js';

/** For each row that is wanted, the vector that holds it and its row there. */
export interface Picks {
  readonly sources: Int32Array;
  readonly rows: Int32Array;
}

type Numbers = NumberVector['values'];

export function gatherVectors(vectors: readonly ColumnVector[], picks: Picks): ColumnVector {
  if (vectors.length === 1) return takeVector(vectors[0], picks.rows);
  const { kind } = vectors[0];
  if (vectors.some((vector) => vector.kind !== kind)) return gatherVectors(widened(vectors), picks);
  const { length } = picks.rows;
  const mayLack = vectors.some(({ validity }) => validity);
  const arrays = (): Numbers[] => (vectors as NumberVector[]).map(({ values }) => values);
  if (kind === 'float32' || kind === 'float64') {
    const values = newNumbers(kind, length);
    COPIERS[kind](values, arrays(), picks);
    return mayLack ? realVector(values) : numberVector(values, undefined);
  }
  const bitmaps = vectors.map(({ validity }) => validity);
  const validity = mayLack ? unlessFull(gatherBits(bitmaps, picks), length) : undefined;
  switch (kind) {
    case 'boolean': {
      const bits = (vectors as BooleanVector[]).map(({ values }) => values);
      return { kind, length, validity, values: gatherBits(bits, picks) };
    }
    case 'text': {
      const { offsets, starts } = gatherOffsets(vectors as TextVector[], picks);
      return { kind, length, validity, offsets, bytes: gatherBytes(vectors as TextVector[], picks, offsets, starts) };
    }
    case 'list': {
      const { offsets, starts } = gatherOffsets(vectors as ListVector[], picks);
      const items = (vectors as ListVector[]).map((list) => list.items);
      const gathered = gatherVectors(items, itemPicks(picks, offsets, starts)) as ScalarVector;
      return { kind, length, validity, offsets, items: gathered };
    }
    default: {
      const values = newNumbers(kind, length);
      COPIERS[kind](values, arrays(), picks);
      return numberVector(values, validity);
    }
  }
}

type Copier = (to: Numbers, from: readonly Numbers[], picks: Picks) => void;

// The same loop several times, because the engine compiles a loop well only for a few kinds of array.
const copySigned: Copier = (to, from, { sources, rows }) => {
  for (let i = 0; i < rows.length; i++) to[i] = from[sources[i]][rows[i]];
};
const copyUnsigned: Copier = (to, from, { sources, rows }) => {
  for (let i = 0; i < rows.length; i++) to[i] = from[sources[i]][rows[i]];
};
const COPIERS: Record<NumberVector['kind'], Copier> = {
  int8: copySigned,
  int16: copySigned,
  int32: copySigned,
  uint8: copyUnsigned,
  uint16: copyUnsigned,
  uint32: copyUnsigned,
  int64(to, from, { sources, rows }) {
    for (let i = 0; i < rows.length; i++) to[i] = from[sources[i]][rows[i]];
  },
  float32(to, from, { sources, rows }) {
    for (let i = 0; i < rows.length; i++) to[i] = from[sources[i]][rows[i]];
  },
  float64(to, from, { sources, rows }) {
    for (let i = 0; i < rows.length; i++) to[i] = from[sources[i]][rows[i]];
  },
};

/** No bitmap stands for one with every bit set. */
function gatherBits(bitmaps: readonly (Uint8Array | undefined)[], { sources, rows }: Picks): Uint8Array {
  const gathered = newBitmap(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const bitmap = bitmaps[sources[i]];
    gathered[i >>> 3] |= (bitmap ? (bitmap[rows[i] >>> 3] >>> (rows[i] & 7)) & 1 : 1) << (i & 7);
  }
  return gathered;
}

/** The new offsets, and where each row begins in its own vector. */
function gatherOffsets(
  vectors: readonly (TextVector | ListVector)[],
  { sources, rows }: Picks,
): { offsets: Int32Array; starts: Int32Array } {
  const all = vectors.map(({ offsets }) => offsets);
  const offsets = new Int32Array(rows.length + 1);
  const starts = new Int32Array(rows.length);
  let total = 0;
  for (let i = 0; i < rows.length; i++) {
    const own = all[sources[i]];
    starts[i] = own[rows[i]];
    offsets[i + 1] = total += own[rows[i] + 1] - starts[i];
  }
  checkOffset(total);
  return { offsets, starts };
}

function gatherBytes(
  vectors: readonly TextVector[],
  picks: Picks,
  offsets: Int32Array,
  starts: Int32Array,
): Uint8Array {
  const all = vectors.map(({ bytes }) => bytes);
  const gathered = new Uint8Array(offsets[starts.length]);
  for (let i = 0; i < starts.length; i++) {
    const bytes = all[picks.sources[i]];
    for (let to = offsets[i], from = starts[i], end = offsets[i + 1]; to < end; to++) gathered[to] = bytes[from++];
  }
  return gathered;
}

function itemPicks(picks: Picks, offsets: Int32Array, starts: Int32Array): Picks {
  const sources = new Int32Array(offsets[starts.length]);
  const rows = new Int32Array(sources.length);
  for (let i = 0; i < starts.length; i++) {
    for (let to = offsets[i], from = starts[i]; to < offsets[i + 1]; to++) {
      sources[to] = picks.sources[i];
      rows[to] = from++;
    }
  }
  return { sources, rows };
}
