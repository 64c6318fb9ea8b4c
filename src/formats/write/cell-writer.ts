import { halvesOf } from '../../table/ids.js';
import type { ByteWriter } from './byte-writer.js';

export type CellWriter = (row: number) => void;

/** Writes the cells of one column. Integers are spelled alike in every format, and the caller spells the rest. */
export function cellWriter<Other>(
  out: ByteWriter,
  cells: ArrayLike<number | bigint | Other>,
  writeNumber: (value: number) => void,
  textOf: (value: Other) => string,
): CellWriter {
  // Typed arrays are read apart from the rest, which spares a test of each value's type and a bigint for each integer.
  if (cells instanceof Float64Array) return (row) => writeNumber(cells[row]);
  if (cells instanceof BigInt64Array) {
    const halves = halvesOf(cells);
    return (row) => out.longOfHalves(halves[2 * row + 1], halves[2 * row]);
  }
  return (row) => {
    const value = cells[row];
    if (typeof value === 'number') writeNumber(value);
    else if (typeof value === 'bigint') out.long(value);
    else out.text(textOf(value));
  };
}
