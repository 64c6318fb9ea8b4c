// LOAD DATA LOCAL, from memory. The server loads a fifth faster than by INSERT, and the driver does far less.
import { ByteWriter } from '../../formats/write/byte-writer.js';
import { type Spelling, valueWriter } from '../../formats/write/value-writer.js';
import { identifier, sql } from '../sql.js';
import { encodeScalar, encodeValue } from '../values.js';
import { valueAt } from '../../table/value-at.js';
import type { ColumnVector } from '../../table/vector.js';
import type { Connection } from './connection.js';

const TAB = 0x09;
const NEWLINE = 0x0a;
const BACKSLASH = 0x5c;
/** The driver sends each chunk as one packet, which must stay under the server's limit. */
const CHUNK_BYTES = 2 ** 19;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n' };

/** Rows as the lines that LOAD DATA reads by default, with each value as `encodeValue` has it. */
export function tabSeparated(vectors: readonly ColumnVector[]): Buffer {
  const { length } = vectors[0];
  const out = new ByteWriter(length * vectors.length * 16);
  const spelling: Spelling = {
    missing: '\\N',
    real: (value) =>
      value > 0 && Number.isSafeInteger(value) ? out.whole(value) : out.double(encodeScalar(value) as number),
    text(texts, row) {
      const { bytes, offsets } = texts;
      if (needsEscapes(bytes, offsets[row], offsets[row + 1])) out.text(escaped(valueAt(texts, row) as string));
      else out.copy(bytes, offsets[row], offsets[row + 1]);
    },
    other: (value) => escaped(String(encodeValue(value))),
  };
  const writers = vectors.map((vector) => valueWriter(out, vector, spelling));
  for (let row = 0; row < length; row++) {
    for (let k = 0; k < writers.length; k++) {
      writers[k](row);
      out.byte(k === writers.length - 1 ? NEWLINE : TAB);
    }
  }
  return out.written();
}

function needsEscapes(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++)
    if (bytes[at] === BACKSLASH || bytes[at] === TAB || bytes[at] === NEWLINE) return true;
  return false;
}

function escaped(text: string): string {
  return text.replace(/[\\\t\n]/g, (special) => ESCAPES[special]);
}

/** With LOCAL, a server skips or cuts what does not fit and only warns. So any warning is a failure here. */
export async function loadData(connection: Connection, table: string, lines: Buffer, rows: number): Promise<void> {
  const chunks = Array.from({ length: Math.ceil(lines.length / CHUNK_BYTES) }, (_, k) =>
    lines.subarray(k * CHUNK_BYTES, (k + 1) * CHUNK_BYTES),
  );
  const statement = sql`LOAD DATA LOCAL INFILE 'rows' INTO TABLE ${identifier(table)} CHARACTER SET binary`;
  const { affectedRows, warningStatus, info } = await connection.load(statement, chunks);
  if (affectedRows !== rows || warningStatus !== 0) throw new Error(`Of ${rows} rows sent, it stored: ${info}`);
}
