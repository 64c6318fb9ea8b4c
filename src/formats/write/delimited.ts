import type { Table } from '../../table/table.js';
import { jsonList, type RowSyntax, textRows } from './text-rows.js';

/** Any separator that a reader might guess, a comment mark, or spaces that it might trim. */
const NEEDS_QUOTES = /[",;|\t\r\n]|^[\s#]|\s$|^$/;
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r]/;
/** Signed text that names no function and no cell. */
const HARMLESS = [
  /^[+-]+$/,
  /^[+-](\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i,
  // Declinations and Durchmusterung numbers: -00:30:00, +41d16m09s, +41 119A.
  /^[+-]\d[\d .:°'"′″dhms]*[A-Za-z]{0,2}$/,
  // The Morphological Catalogue of Galaxies: +07-02-016.
  /^[+-]\d\d-\d\d-\d{3}[A-Za-z]?$/,
];

/** CSV or TSV as RFC 4180 has it, safe to open in a spreadsheet. A list is JSON text. */
export function writeDelimited(table: Table, separator: ',' | '\t'): AsyncIterable<Uint8Array> {
  const head = `${table.columns.map(({ name }) => spreadsheetField(name)).join(separator)}\n`;
  const scalar: RowSyntax['scalar'] = (value) => (typeof value === 'string' ? spreadsheetField(value) : String(value));
  return textRows(table, head, delimitedSyntax(table, separator, scalar));
}

export function delimitedSyntax(table: Table, separator: string, scalar: RowSyntax['scalar']): RowSyntax {
  return {
    rowStart: '',
    separator,
    rowEnd: '\n',
    // Readers skip an empty line.
    missing: table.columns.length === 1 ? '""' : '',
    scalar,
    list: (values) => quoteField(jsonList(values)),
  };
}

export function quoteField(text: string): string {
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A field that a spreadsheet will not run as a formula. */
export function spreadsheetField(text: string): string {
  return quoteField(FORMULA.test(text) && !HARMLESS.some((pattern) => pattern.test(text)) ? `'${text}` : text);
}
