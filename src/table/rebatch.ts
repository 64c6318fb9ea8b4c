import { concatVectors } from './concat-vectors.js';
import { sliceVector } from './slice-vector.js';
import type { ColumnVector } from './vector.js';

type Vectors = readonly ColumnVector[];

/** The same rows in batches of exactly `rows`, but for the last. Columns that are one vector stay so. */
export async function* rebatch(batches: AsyncIterable<Vectors>, rows: number): AsyncGenerator<Vectors> {
  let held: Vectors[] = [];
  let room = rows;
  for await (const vectors of batches) {
    for (let start = 0, end; start < vectors[0].length; start = end) {
      end = Math.min(vectors[0].length, start + room);
      held.push(mapColumns(vectors, (vector) => sliceVector(vector, start, end)));
      room -= end - start;
      if (room > 0) continue;
      yield concatColumns(held);
      held = [];
      room = rows;
    }
  }
  if (held.length > 0) yield concatColumns(held);
}

/** Makes a new vector of each. Several columns may be one vector, which is then made once. */
export function mapColumns(columns: Vectors, make: (vector: ColumnVector) => ColumnVector): ColumnVector[] {
  const made = new Map<ColumnVector, ColumnVector>();
  return columns.map((vector) => made.get(vector) ?? made.set(vector, make(vector)).get(vector)!);
}

/** Joins one or more batches. Columns that are one vector in each of them are joined once. */
export function concatColumns(batches: readonly Vectors[]): ColumnVector[] {
  const columns: ColumnVector[] = [];
  for (const k of batches[0].keys()) {
    const twin = columns.find((_, earlier) => batches.every((vectors) => vectors[earlier] === vectors[k]));
    columns.push(twin ?? concatVectors(batches.map((vectors) => vectors[k])));
  }
  return columns;
}
