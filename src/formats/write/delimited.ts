import type { Table } from '../../table/table.js';
import { spreadsheetField } from './fields.js';
import { SYNTAXES } from './row-syntaxes.js';
import { textRows } from './text-rows.js';

/** CSV or TSV as RFC 4180 has it, safe to open in a spreadsheet. A list is JSON text. */
export function writeDelimited(table: Table, format: 'csv' | 'tsv'): AsyncIterable<Uint8Array> {
  const names = table.columns.map(({ name }) => spreadsheetField(name));
  return textRows(table, `${names.join(SYNTAXES[format].separator)}\n`, format);
}
