import type { Cells, Column, Scalar, Table, Value } from '../../table/table.js';
import { ByteWriter } from './byte-writer.js';
import { cellWriter, type CellWriter } from './cell-writer.js';

/** How a text format spells its rows. Finite numbers are spelled alike in all of them. The marks are ASCII. */
export interface RowSyntax {
  readonly rowStart: string;
  readonly separator: string;
  readonly rowEnd: string;
  readonly missing: string;
  /** Text, a boolean or an infinity. */
  readonly scalar: (value: string | boolean | number) => string;
  readonly list: (values: readonly Scalar[], column: Column) => string;
}

const CHUNK_BYTES = 256 * 1024;

/**
 * Whole rows in chunks, after `head`. Nothing is given until the table has answered, so that a table that fails at
 * once leaves its caller free to send an error instead.
 */
export async function* textRows(table: Table, head: string, syntax: RowSyntax): AsyncGenerator<Uint8Array> {
  const chunk = new ByteWriter(2 * CHUNK_BYTES);
  const take = (): Buffer => {
    const bytes = Buffer.from(chunk.written());
    chunk.length = 0;
    return bytes;
  };
  chunk.text(head);
  for await (const { length, cells } of table.batches) {
    const writers = table.columns.map((column, c) => columnWriter(chunk, column, cells[c], syntax));
    for (let row = 0; row < length;) {
      row = fill(chunk, writers, row, length, syntax);
      yield take();
    }
  }
  if (chunk.length > 0) yield take();
}

/** JSON, with every digit of a long, and infinities as Python reads them. */
export function jsonList(values: readonly Scalar[]): string {
  return `[${values.map((value) => (typeof value === 'string' ? JSON.stringify(value) : literal(value))).join(',')}]`;
}

/** As `String`, but keeping the sign of a zero. */
export function literal(value: Scalar): string {
  return Object.is(value, -0) ? '-0.0' : String(value);
}

/** Adds rows until the chunk is full, and returns the first row left. */
function fill(chunk: ByteWriter, writers: readonly CellWriter[], row: number, rows: number, syntax: RowSyntax): number {
  const { rowStart, separator, rowEnd } = syntax;
  const mark = (text: string): void => (text.length === 1 ? chunk.byte(text.charCodeAt(0)) : chunk.text(text));
  do {
    if (rowStart) mark(rowStart);
    for (let c = 0; c < writers.length; c++) {
      if (c > 0) mark(separator);
      writers[c](row);
    }
    mark(rowEnd);
  } while (++row < rows && chunk.length < CHUNK_BYTES);
  return row;
}

function columnWriter(chunk: ByteWriter, column: Column, cells: Cells, syntax: RowSyntax): CellWriter {
  const writeNumber = (value: number): void => {
    if (Number.isFinite(value)) chunk.double(value);
    else chunk.text(Number.isNaN(value) ? syntax.missing : syntax.scalar(value));
  };
  return cellWriter<Exclude<Value, number | bigint>>(chunk, cells, writeNumber, (value) =>
    value === null ? syntax.missing : Array.isArray(value) ? syntax.list(value, column) : syntax.scalar(value),
  );
}
