// Values as the fields of text formats.
import type { Scalar } from '../../table/table.js';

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

export function quoteField(text: string): string {
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A field that a spreadsheet will not run as a formula. */
export function spreadsheetField(text: string): string {
  return quoteField(FORMULA.test(text) && !HARMLESS.some((pattern) => pattern.test(text)) ? `'${text}` : text);
}

/** JSON, with every digit of a long, and infinities as Python reads them. */
export function jsonList(values: readonly Scalar[]): string {
  return `[${values.map((value) => (typeof value === 'string' ? JSON.stringify(value) : literal(value))).join(',')}]`;
}

/** As `String`, but keeping the sign of a zero. */
export function literal(value: Scalar): string {
  return Object.is(value, -0) ? '-0.0' : String(value);
}
