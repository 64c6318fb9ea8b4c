import type { Column, Table } from '../../table/table.js';
import { textRows } from './text-rows.js';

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
  for await (const chunk of textRows(table, '', 'json')) {
    // The first row's comma is taken away.
    yield begun ? chunk : Buffer.concat([Buffer.from(head), chunk.subarray(1)]);
    begun = true;
  }
  yield Buffer.from(`${begun ? '' : head}\n]}\n`);
}
