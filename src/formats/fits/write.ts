import { badInput } from '../../errors.js';
import { convertVector } from '../../table/convert-vector.js';
import type { Notice } from '../../table/notice.js';
import { readAhead } from '../read-ahead.js';
import { Spool } from '../spool.js';
import type { Batch, Table } from '../../table/table.js';
import { bintableCards, EMPTY_PRIMARY, headerBytes, paddingAfter, type Card } from './cards.js';
import { ColumnWriter, type Heap } from './column-writer.js';

const MAX_COLUMNS = 999;
const CHUNK_BYTES = 512 * 1024;
/** Rows beyond this many bytes wait on disk. */
const SPOOL_BYTES = 4 * 2 ** 20;

/** One binary table. Its header needs the row count and the widths, so nothing is given until every row has come. */
export async function* writeFits(table: Table): AsyncGenerator<Uint8Array> {
  if (table.columns.length > MAX_COLUMNS) {
    throw badInput(
      `FITS holds at most ${MAX_COLUMNS} columns, and this table has ${table.columns.length}. ` +
        'Choose fewer, or another format.',
    );
  }
  const writers = table.columns.map((column) => new ColumnWriter(column));
  const spool = new Spool(SPOOL_BYTES);
  try {
    let rows = 0;
    for await (const batch of readAhead(table.batches)) {
      const vectors = table.columns.map(({ type }, c) => convertVector(batch.vectors[c], type));
      writers.forEach((writer, c) => writer.measure(vectors[c]));
      rows += batch.length;
      await spool.add(vectors);
    }
    yield* encode(writers, rows, spool, table.notices?.() ?? []);
  } finally {
    await spool.close();
  }
}

async function* encode(
  writers: readonly ColumnWriter[],
  rows: number,
  spool: Spool,
  notices: readonly Notice[],
): AsyncGenerator<Uint8Array> {
  const heapBytes = writers.reduce((sum, writer) => sum + writer.heapBytes, 0);
  const heap: Heap = { large: heapBytes >= 2 ** 31, used: 0 };
  const rowBytes = writers.reduce((sum, writer) => sum + writer.width(heap), 0);
  yield Buffer.concat([
    headerBytes(EMPTY_PRIMARY),
    headerBytes([
      ...bintableCards(rowBytes, rows, heapBytes, writers.length),
      ...writers.flatMap((writer, c) => writer.cards(c + 1, heap)),
      ...notices.flatMap(({ code, count, message }): Card[] => [
        [`HIERARCH ${code} `, count ?? true],
        ['COMMENT', message],
      ]),
    ]),
  ]);

  const rowsPerChunk = Math.ceil(CHUNK_BYTES / Math.max(1, rowBytes));
  for await (const { batch, from, to } of slices(spool, rowsPerChunk)) {
    const view = new DataView(new ArrayBuffer((to - from) * rowBytes));
    let at = 0;
    writers.forEach((writer, c) => {
      writer.putRows(view, at, rowBytes, batch.vectors[c], from, to, heap);
      at += writer.width(heap);
    });
    yield new Uint8Array(view.buffer);
  }
  if (heapBytes > 0) {
    // In the order in which the descriptors were written: by slice, then by column.
    for await (const { batch, from, to } of slices(spool, rowsPerChunk)) {
      for (const [c, writer] of writers.entries()) if (writer.inHeap) yield writer.heapOf(batch.vectors[c], from, to);
    }
  }
  yield new Uint8Array(paddingAfter(rows * rowBytes + heapBytes));
}

async function* slices(spool: Spool, rows: number): AsyncGenerator<{ batch: Batch; from: number; to: number }> {
  async function* batches(): AsyncGenerator<Batch> {
    for (let number = 0; number < spool.length; number++) {
      const vectors = await spool.get(number);
      yield { length: vectors[0].length, vectors };
    }
  }
  for await (const batch of readAhead(batches())) {
    for (let from = 0; from < batch.length; from += rows)
      yield { batch, from, to: Math.min(batch.length, from + rows) };
  }
}
