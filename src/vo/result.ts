// A table as the answer to a request: its format, and what happens when it has too many rows.
import { pipeline, Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import { badInput, limitExceeded, quoted } from '../errors.js';
import { sliceBatch } from '../table/slice-vector.js';
import type { Batch, Column, Table } from '../table/table.js';
import { byteLengthOf } from '../table/vector.js';
import { type Info, TEXT_LIST_XTYPE, writeVotable } from '../formats/votable/write.js';
import { writeJsonTable } from '../formats/write/json-table.js';
import { OUTPUT_FORMATS, writeTable } from '../formats/write-table.js';
import type { VoColumn } from '../adql/language/checked.js';
import type { Parameters } from './parameters.js';

/** Those of files, and two more that the Gaia archive has and astroquery asks for. */
const FORMATS = {
  ...OUTPUT_FORMATS,
  votable_gzip: { mediaType: 'application/gzip' },
  json: { mediaType: 'application/json; charset=utf-8' },
};

type FormatName = keyof typeof FORMATS;

/** Each format's names: its alias, and the media type that it is declared under, come first. */
export const RESULT_FORMATS: readonly { readonly format: FormatName; readonly names: readonly string[] }[] = [
  { format: 'votable', names: ['votable', 'application/x-votable+xml', 'text/xml', 'votable/td', 'votable_plain'] },
  { format: 'votable_gzip', names: ['votable_gzip', 'application/gzip'] },
  { format: 'csv', names: ['csv', 'text/csv'] },
  { format: 'tsv', names: ['tsv', 'text/tab-separated-values'] },
  { format: 'ecsv', names: ['ecsv', 'text/x-ecsv'] },
  { format: 'json', names: ['json', 'application/json'] },
  { format: 'fits', names: ['fits', 'application/fits'] },
  { format: 'parquet', names: ['parquet', 'application/vnd.apache.parquet'] },
];

export interface ResultFormat {
  readonly format: FormatName;
  readonly mediaType: string;
}

export interface VoResult {
  readonly mediaType: string;
  /** The work is done as these are read, and may fail then. */
  readonly bytes: AsyncIterable<Uint8Array>;
}

export interface ResultLimits {
  readonly rows: number;
  /** Thrown if there are more rows. Without it they are cut, and a VOTable says so. */
  readonly tooManyRows?: Error;
  readonly bytes: number;
}

export function resultFormat(parameters: Parameters): ResultFormat {
  const given = parameters.optional('RESPONSEFORMAT') ?? parameters.optional('FORMAT') ?? 'votable';
  // A + that was not escaped in a URL arrives as a space.
  const name = given
    .toLowerCase()
    .replace(/\s*;\s*(serialization=tabledata|header=present|charset=utf-8)/g, '')
    .trim()
    .replace(' ', '+');
  const format = RESULT_FORMATS.find(({ names }) => names.includes(name))?.format;
  if (format) return { format, mediaType: name === 'text/xml' ? name : FORMATS[format].mediaType };
  const known = RESULT_FORMATS.map(({ format }) => format).join(', ');
  throw badInput(`RESPONSEFORMAT ${quoted(given)} is not supported. Ask for one of ${known}.`);
}

export interface LimitedTable extends Table {
  /** Whether rows were cut. It is known once they have all been read. */
  readonly overflowed: () => boolean;
}

/** The table must not itself stop at the limit: one row more tells an overflow from an exact fit. */
export function limitTable(table: Table, limits: ResultLimits): LimitedTable {
  let overflow = limits.rows === 0;
  async function* batches(): AsyncGenerator<Batch> {
    let [rows, bytes] = [0, 0];
    for await (const batch of overflow ? [] : table.batches) {
      overflow = rows + batch.length > limits.rows;
      if (overflow && limits.tooManyRows) throw limits.tooManyRows;
      for (const vector of batch.vectors) bytes += Math.max(batch.length, byteLengthOf(vector));
      if (bytes > limits.bytes) {
        throw limitExceeded(`The result is larger than ${limits.bytes} bytes. Select fewer rows or columns.`);
      }
      if (rows < limits.rows) yield sliceBatch(batch, 0, limits.rows - rows);
      if (overflow) return;
      rows += batch.length;
    }
  }
  return { columns: table.columns, batches: batches(), overflowed: () => overflow };
}

export function writeResult(table: LimitedTable, { format, mediaType }: ResultFormat): VoResult {
  if (format === 'json') return { mediaType, bytes: writeJsonTable(table, fieldType) };
  if (format !== 'votable' && format !== 'votable_gzip') return { mediaType, bytes: writeTable(table, format) };
  const after = (): Info[] => (table.overflowed() ? [queryStatus('OVERFLOW')] : []);
  const bytes = writeVotable(table, { before: [queryStatus('OK')], after, fieldAttributes: fieldType });
  return { mediaType, bytes: format === 'votable' ? bytes : gzipped(bytes) };
}

/** At the quickest level, as digits hardly shrink further at the others. */
async function* gzipped(bytes: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  // A failure destroys the last stream, and so is thrown to its reader.
  yield* pipeline(Readable.from(bytes, { objectMode: false }), createGzip({ level: 1 }), () => undefined);
}

export function queryStatus(value: 'OK' | 'OVERFLOW' | 'ERROR', content?: string): Info {
  return { name: 'QUERY_STATUS', value, content };
}

/** How a column is declared, alike in results and in TAP_SCHEMA. */
export function fieldType(column: Column): { datatype: string; arraysize?: string; xtype?: string } {
  const { type, array, xtype, datatype = type === 'text' ? 'unicodeChar' : type } = column as VoColumn;
  const arraysize = xtype === 'point' ? '2' : xtype === 'circle' ? '3' : array || type === 'text' ? '*' : undefined;
  return { datatype, arraysize, xtype: xtype ?? (array && type === 'text' ? TEXT_LIST_XTYPE : undefined) };
}
