import { type Cells, cellAt, type Column, type Scalar, type ScalarType, type Table, type Value } from './table.js';

/** What the values of a column allow it to become. */
export interface Contents {
  empty: boolean;
  /** Each value is a whole number within 64 bits. */
  whole: boolean;
  /** Some integer has more digits than a double keeps. */
  beyondDouble: boolean;
}

/** Reads a whole table for what the named columns hold. */
export async function inspect(table: Table, names: readonly string[]): Promise<Map<string, Contents>> {
  const found = new Map(names.map((name) => [name, { empty: true, whole: true, beyondDouble: false }]));
  for await (const batch of table.batches) {
    table.columns.forEach(({ name }, index) => {
      const contents = found.get(name);
      for (let row = 0; contents && row < batch.length; row++) {
        const cell = cellAt(batch.cells[index], row);
        for (const value of Array.isArray(cell) ? cell : [cell]) if (value !== null) note(contents, value);
      }
    });
  }
  return found;
}

function note(contents: Contents, value: Scalar): void {
  contents.empty = false;
  if (typeof value === 'bigint') contents.beyondDouble ||= BigInt(Number(value)) !== value;
  else contents.whole &&= Number.isInteger(value) && Math.abs(value as number) < 2 ** 63;
}

/** The narrowest type that holds every value of several columns. */
export function widestType(columns: readonly { type: ScalarType; contents: Contents }[]): ScalarType {
  const types = new Set(columns.filter(({ contents }) => !contents.empty).map(({ type }) => type));
  if (types.size <= 1) return [...types][0] ?? columns[0].type;
  const numeric = !types.has('text') && !types.has('boolean');
  return numeric && !columns.some(({ contents }) => contents.beyondDouble) ? 'double' : 'text';
}

/** The same values in a type that is known to hold them. */
export function convertCells(cells: Cells, from: Column, type: ScalarType): Cells {
  if (from.type === type) return cells;
  const convert = (value: Scalar): Scalar => {
    if (value === null) return null;
    if (type === 'text') return String(value);
    return type === 'long' ? BigInt(value) : Number(value);
  };
  return Array.from({ length: cells.length }, (_, row): Value => {
    const cell = cellAt(cells, row);
    return Array.isArray(cell) ? cell.map(convert) : convert(cell);
  });
}
