import type { Column, Scalar, Table } from '../../table/table.js';
import { valueAt } from '../../table/value-at.js';
import type { ColumnVector } from '../../table/vector.js';
import { SPACE } from '../text/ascii.js';
import { ByteWriter } from './byte-writer.js';
import { valueWriter, type ValueWriter } from './value-writer.js';

/** How a text format spells its rows. Finite numbers are spelled alike in all of them. The marks are ASCII. */
export interface RowSyntax {
  readonly rowStart: string;
  readonly separator: string;
  readonly rowEnd: string;
  readonly missing: string;
  /** What stands on each side of plain text, which `scalar` is not asked about: see `isPlain`. */
  readonly plainQuote?: string;
  /** Text, a boolean or an infinity. */
  readonly scalar: (value: string | boolean | number) => string;
  readonly list: (values: readonly Scalar[], column: Column) => string;
}

const CHUNK_BYTES = 256 * 1024;

const bytesMatching = (pattern: RegExp): Uint8Array =>
  new Uint8Array(256).map((_, byte) => Number(pattern.test(String.fromCharCode(byte))));
const PLAIN_FIRST = bytesMatching(/\w/);
const PLAIN_LATER = bytesMatching(/[\w .:/*()+-]/);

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
  for await (const { length, vectors } of table.batches) {
    const writers = table.columns.map((column, c) => columnWriter(chunk, column, vectors[c], syntax));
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
function fill(
  chunk: ByteWriter,
  writers: readonly ValueWriter[],
  row: number,
  rows: number,
  syntax: RowSyntax,
): number {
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

function columnWriter(chunk: ByteWriter, column: Column, vector: ColumnVector, syntax: RowSyntax): ValueWriter {
  const { missing, plainQuote } = syntax;
  return valueWriter(chunk, vector, {
    missing,
    real: (value) => (Number.isFinite(value) ? chunk.double(value) : chunk.text(syntax.scalar(value))),
    text(texts, row) {
      const { bytes, offsets } = texts;
      if (!isPlain(bytes, offsets[row], offsets[row + 1]))
        return chunk.text(syntax.scalar(valueAt(texts, row) as string));
      if (plainQuote) chunk.text(plainQuote);
      chunk.copy(bytes, offsets[row], offsets[row + 1]);
      if (plainQuote) chunk.text(plainQuote);
    },
    other: (value) => (Array.isArray(value) ? syntax.list(value, column) : syntax.scalar(value)),
  });
}

/** Text such as `2MASS J0532-0017`, in which no format escapes anything and no spreadsheet sees a formula. */
function isPlain(bytes: Uint8Array, start: number, end: number): boolean {
  if (start === end || !PLAIN_FIRST[bytes[start]] || bytes[end - 1] === SPACE) return false;
  for (let at = start + 1; at < end; at++) if (!PLAIN_LATER[bytes[at]]) return false;
  return true;
}
