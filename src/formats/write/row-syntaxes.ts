// How each text format spells its rows.
import type { Scalar } from '../../table/table.js';
import { escapeXml } from '../votable/xml.js';
import type { RowSyntax } from './encode-rows.js';
import { jsonList, literal, quoteField, spreadsheetField } from './fields.js';

/** Within a VOTable's list, an integer can be missing only by standing in for it. */
export const MISSING_LONG = String(-(2n ** 63n));

const CSV: RowSyntax = {
  rowStart: '',
  separator: ',',
  rowEnd: '\n',
  missing: '',
  // Readers skip an empty line.
  missingAlone: '""',
  scalar: (value) => (typeof value === 'string' ? spreadsheetField(value) : String(value)),
  list: (values) => quoteField(jsonList(values)),
};

export const SYNTAXES = {
  csv: CSV,
  tsv: { ...CSV, separator: '\t' },
  /** It is for programs, so text is never changed for a spreadsheet's sake. */
  ecsv: {
    ...CSV,
    scalar(value) {
      if (typeof value === 'string') return quoteField(value);
      if (typeof value === 'boolean') return value ? 'True' : 'False';
      return value > 0 ? 'inf' : '-inf';
    },
  },
  votable: {
    rowStart: '<TR><TD>',
    separator: '</TD><TD>',
    rowEnd: '</TD></TR>\n',
    missing: '',
    scalar: (value) => (typeof value === 'string' ? escapeXml(value) : votableToken(value)),
    list(values, type) {
      if (type === 'text') return escapeXml(jsonList(values));
      const missing = type === 'boolean' ? '?' : type === 'long' ? MISSING_LONG : 'NaN';
      return values.map((value) => (value === null ? missing : votableToken(value))).join(' ');
    },
  },
  /** Every row begins with a comma. */
  json: {
    rowStart: ',\n[',
    separator: ',',
    rowEnd: ']',
    missing: 'null',
    plainQuote: '"',
    scalar: jsonOf,
    list: (values) => `[${values.map(jsonOf).join(',')}]`,
  },
} satisfies Record<string, RowSyntax>;

export type SyntaxName = keyof typeof SYNTAXES;

function votableToken(value: Scalar): string {
  if (typeof value === 'boolean') return value ? 'T' : 'F';
  return value === Infinity ? '+Inf' : value === -Infinity ? '-Inf' : literal(value);
}

/** JSON has no infinity, but readers take a number that is too large for one. */
function jsonOf(value: Scalar): string {
  if (typeof value === 'string') return JSON.stringify(value);
  return value === Infinity ? '1e999' : value === -Infinity ? '-1e999' : literal(value);
}
