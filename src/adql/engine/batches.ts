import type { LazyBatch } from '../../catalog/catalog.js';
import { takeVector } from '../../table/take-vector.js';
import { sliceBatch } from '../../table/slice-vector.js';
import type { Batch } from '../../table/table.js';

/** Skips `offset` rows, and stops reading as soon as it has given `top`. */
export async function* windowOf(batches: AsyncIterable<Batch>, offset: number, top = Infinity): AsyncGenerator<Batch> {
  if (top === 0) return;
  let seen = 0;
  for await (const batch of batches) {
    if (seen + batch.length > offset) yield sliceBatch(batch, offset - seen, offset + top - seen);
    seen += batch.length;
    if (seen >= offset + top) return;
  }
}

export async function* pickColumns(
  batches: AsyncIterable<Batch> | Iterable<Batch>,
  columns: readonly number[],
): AsyncGenerator<Batch> {
  for await (const { length, vectors } of batches) yield { length, vectors: columns.map((index) => vectors[index]) };
}

export async function* asLazy(batches: AsyncIterable<Batch>): AsyncGenerator<LazyBatch> {
  for await (const { length, vectors } of batches) {
    const read: LazyBatch['read'] = async (columns, rows) =>
      columns.map((column) => (rows ? takeVector(vectors[column], rows) : vectors[column]));
    if (length > 0) yield { length, read };
  }
}

/** Batches in groups that grow, so that the first rows come soon and the rest come cheaply. */
export async function* growingChunks(batches: AsyncIterable<Batch>, mostRows: number): AsyncGenerator<Batch[]> {
  let chunk: Batch[] = [];
  let rows = 0;
  let wanted = 1;
  for await (const batch of batches) {
    chunk.push(batch);
    rows += batch.length;
    if (rows < wanted) continue;
    yield chunk;
    wanted = Math.min(4 * rows, mostRows);
    chunk = [];
    rows = 0;
  }
  if (rows > 0) yield chunk;
}
