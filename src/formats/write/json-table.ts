import type { Column, Scalar, Table } from '../../table/table.js';
import { literal, type RowSyntax, textRows } from './text-rows.js';

/** Every row begins with a comma, and that of the first is taken away. */
const ROWS: RowSyntax = {
  rowStart: ',\n[',
  separator: ',',
  rowEnd: ']',
  missing: 'null',
  plainQuote: '"',
  scalar: jsonOf,
  list: (values) => `[${values.map(jsonOf).join(',')}]`,
};

/**
 * The JSON of the Gaia archive: `metadata` describes the columns, and `data` has a list for each row. An integer has
 * all its digits. `typeOf` gives the keys that say a column's type.
 */
export async function* writeJsonTable(table: Table, typeOf: (column: Column) => object): AsyncGenerator<Uint8Array> {
  const metadata = table.columns.map((column) => {
    const { name, description, unit, ucd } = column;
    return { name, ...typeOf(column), description, unit, ucd };
  });
  // astroquery reads each key whether or not it has a value.
  const head = `{"metadata":${JSON.stringify(metadata, (_, value: unknown) => value ?? null)},\n"data":[`;
  let begun = false;
  for await (const chunk of textRows(table, '', ROWS)) {
    yield begun ? chunk : Buffer.concat([Buffer.from(head), chunk.subarray(1)]);
    begun = true;
  }
  yield Buffer.from(`${begun ? '' : head}\n]}\n`);
}

/** JSON has no infinity, but readers take a number that is too large for one. */
function jsonOf(value: Scalar): string {
  if (typeof value === 'string') return JSON.stringify(value);
  return value === Infinity ? '1e999' : value === -Infinity ? '-1e999' : literal(value);
}
