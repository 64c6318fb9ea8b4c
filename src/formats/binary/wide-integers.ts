import type { Cells, Scalar, Value } from '../../table/table.js';

// A column of integers that may pass 64 signed bits is `long` when all of them fit, and `text` otherwise.

export function fitsInLong(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

export function overflowsLong(cells: Cells): boolean {
  return (cells as Value[]).flat().some((value) => typeof value === 'bigint' && !fitsInLong(value));
}

export function asText(cells: Cells): Value[] {
  const text = (value: Scalar): Scalar => (value === null ? null : String(value));
  return (cells as Value[]).map((value) => (Array.isArray(value) ? value.map(text) : text(value)));
}
