import type { ColumnVector } from '../table/vector.js';
import type { Writer } from './database.js';
import { identifier, Sql, type Param } from './sql.js';
import { encodeVector } from './values.js';

/** SQLite binds 32,766 values to a statement, and MySQL twice that. */
const MAX_PARAMS = 30_000;
const MAX_BYTES = 2 ** 21;
/** Text and blobs may take this share of a packet. The rest is for numbers, and for the row that passes the mark. */
const PACKET_SHARE = 1 / 4;

/** `Writer.readyLoad`, by INSERT statements. */
export function readyInsert(writer: Writer, table: string, vectors: readonly ColumnVector[]): () => Promise<void> {
  const columns = vectors.map(encodeVector);
  return () => insertColumns(writer, table, columns);
}

/** Inserts rows, given as a column each of the table's columns in order, in as few statements as will fit. */
export async function insertColumns(
  writer: Writer,
  table: string,
  columns: readonly ArrayLike<Param>[],
): Promise<void> {
  const { length } = columns[0];
  const placeholders = `(${columns.map(() => '?').join(', ')})`;
  const maxBytes = Math.min(MAX_BYTES, PACKET_SHARE * writer.maxPacketBytes);
  for (let row = 0; row < length;) {
    const params: Param[] = [];
    for (let bytes = 0; row < length && bytes < maxBytes && params.length + columns.length <= MAX_PARAMS; row++) {
      for (const column of columns) {
        const value = column[row];
        params.push(value);
        if (typeof value === 'string') bytes += 3 * value.length;
        else if (value instanceof Uint8Array) bytes += value.length;
      }
    }
    const rows = Array(params.length / columns.length).fill(placeholders);
    await writer.run(new Sql(`INSERT INTO ${identifier(table).text} VALUES ${rows.join(', ')}`, params));
  }
}
