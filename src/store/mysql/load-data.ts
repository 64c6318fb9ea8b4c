// LOAD DATA LOCAL, from memory. The server loads a fifth faster than by INSERT, and the driver does far less.
import { ByteWriter } from '../../formats/write/byte-writer.js';
import { cellWriter } from '../../formats/write/cell-writer.js';
import { identifier, sql, type Param } from '../sql.js';
import type { Connection } from './connection.js';

const [TAB, NEWLINE] = [0x09, 0x0a];
/** The driver sends each chunk as one packet, which must stay under the server's limit. */
const CHUNK_BYTES = 2 ** 19;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n' };

/** Rows of numbers and text as the lines that LOAD DATA reads by default. */
export function tabSeparated(columns: readonly ArrayLike<Param>[]): Buffer {
  const { length } = columns[0];
  const out = new ByteWriter(length * columns.length * 16);
  const writeNumber = (value: number): void =>
    value > 0 && Number.isSafeInteger(value) ? out.whole(value) : out.double(value);
  const writers = columns.map((column) => cellWriter(out, column, writeNumber, escaped));
  for (let row = 0; row < length; row++) {
    for (let k = 0; k < writers.length; k++) {
      writers[k](row);
      out.byte(k === writers.length - 1 ? NEWLINE : TAB);
    }
  }
  return out.written();
}

function escaped(value: Exclude<Param, number | bigint>): string {
  return value === null ? '\\N' : (value as string).replace(/[\\\t\n]/g, (special) => ESCAPES[special]);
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
