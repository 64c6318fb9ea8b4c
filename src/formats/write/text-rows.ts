import { packVectors } from '../../table/pack.js';
import { sliceBatch } from '../../table/slice-vector.js';
import type { Batch, Table } from '../../table/table.js';
import { byteLengthOf } from '../../table/vector.js';
import { inOrder } from '../threads/in-order.js';
import { runInThread } from '../threads/pool.js';
import { encodeRows } from './encode-rows.js';
import { SYNTAXES, type SyntaxName } from './row-syntaxes.js';

/** A table is encoded here until it has had this many bytes of vectors, and then in other threads. */
const BYTES_HERE = 2 ** 20;
/** About how many bytes of vectors make a chunk. Here it takes a millisecond or two. */
const CHUNK_BYTES = { here: 2 ** 18, inThread: 2 ** 21 };

/**
 * Whole rows in chunks, after `head`. Nothing is given until the table has answered, so that a table that fails at
 * once leaves its caller free to send an error instead.
 */
export async function* textRows(table: Table, head: string, syntax: SyntaxName): AsyncGenerator<Uint8Array> {
  const batches = table.batches[Symbol.asyncIterator]();
  let before: Buffer[] = [Buffer.from(head)];
  try {
    for (let done = 0; done < BYTES_HERE;) {
      const next = await batches.next();
      if (next.done) return yield* before.filter(({ length }) => length > 0);
      for (const { vectors } of slicesOf(next.value, CHUNK_BYTES.here)) {
        yield Buffer.concat([...before, encodeRows(vectors, SYNTAXES[syntax])]);
        before = [];
      }
      done += sizeOf(next.value);
    }
    const encode = async ({ vectors }: Batch): Promise<Uint8Array> =>
      (await runInThread('writeText', { bytes: packVectors(vectors), syntax })).bytes;
    async function* rest(): AsyncGenerator<Batch> {
      for await (const batch of { [Symbol.asyncIterator]: () => batches }) yield* slicesOf(batch, CHUNK_BYTES.inThread);
    }
    yield* inOrder(rest(), encode);
  } finally {
    await batches.return?.();
  }
}

function sizeOf({ vectors }: Batch): number {
  return vectors.reduce((sum, vector) => sum + byteLengthOf(vector), 0);
}

function* slicesOf(batch: Batch, bytes: number): Generator<Batch> {
  const rows = Math.ceil(batch.length / Math.max(1, Math.round(sizeOf(batch) / bytes)));
  for (let start = 0; start < batch.length; start += rows) yield sliceBatch(batch, start, start + rows);
}
