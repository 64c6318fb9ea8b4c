import type { Scalar, ScalarType, Table } from './table.js';
import { valueAt } from './value-at.js';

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
        const value = valueAt(batch.vectors[index], row);
        for (const item of Array.isArray(value) ? value : [value]) if (item !== null) note(contents, item);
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
