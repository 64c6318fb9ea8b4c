// LOAD DATA LOCAL, from memory. The server loads a fifth faster than by INSERT, and the driver does far less.
import { encodeRows, type RowSyntax } from '../../formats/write/encode-rows.js';
import { identifier, sql } from '../sql.js';
import { encodeValue } from '../values.js';
import type { Value } from '../../table/table.js';
import type { ColumnVector } from '../../table/vector.js';
import type { Connection } from './connection.js';

/** The driver sends each chunk as one packet, which must stay under the server's limit. */
const CHUNK_BYTES = 2 ** 19;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n' };

const LINES: RowSyntax = {
  rowStart: '',
  separator: '\t',
  rowEnd: '\n',
  missing: '\\N',
  scalar: escaped,
  list: escaped,
};

/** Rows as the lines that LOAD DATA reads by default, with each value as `encodeValue` has it. */
export function tabSeparated(vectors: readonly ColumnVector[]): Buffer {
  return encodeRows(vectors, LINES);
}

function escaped(value: Value | readonly Value[]): string {
  return String(encodeValue(value as Value)).replace(/[\\\t\n]/g, (special) => ESCAPES[special]);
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
