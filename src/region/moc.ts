// Multi-order coverage maps (IVOA MOC 2.0): to and from cells.
import { badInput } from '../errors.js';
import { MAX_HEALPIX_ORDER } from '../sphere/healpix.js';
import type { Moc } from './region.js';

/** How far to shift an index of this order to reach order 29. */
export function shiftOf(order: number): bigint {
  return BigInt(2 * (MAX_HEALPIX_ORDER - order));
}

/** One past the last order-29 index. */
export const SKY_END = 12n << shiftOf(0);

/** From the start and end of half-open ranges of order-29 indices, as in a FITS RANGE column. They may overlap. */
export function mocOfRanges(bounds: ArrayLike<bigint>): Moc {
  if (bounds.length % 2) throw badInput(`MOC: ranges take two values each, but there are ${bounds.length}.`);
  const starts = new BigUint64Array(bounds.length / 2);
  const ends = new BigUint64Array(bounds.length / 2);
  for (let k = 0; k < starts.length; k++) {
    const start = bounds[2 * k];
    const end = bounds[2 * k + 1];
    if (start < 0n || start > end || end > SKY_END) {
      throw badInput(`MOC: ${start} to ${end} is not a range of order-29 indices, which run from 0 to ${SKY_END}.`);
    }
    starts[k] = start;
    ends[k] = end;
  }
  // Sorted apart, they still show every gap: it is where as many ranges have ended as have started.
  starts.sort();
  ends.sort();
  const ranges: string[] = [];
  for (let first = 0, k = 0; k < starts.length; k++) {
    if (k + 1 < starts.length && starts[k + 1] <= ends[k]) continue;
    if (starts[first] < ends[k]) ranges.push(String(starts[first]), String(ends[k]));
    first = k + 1;
  }
  return { kind: 'moc', ranges };
}

/** From sorted indices of one order. */
export function mocOfCells(cells: Float64Array, order: number): Moc {
  const bounds: number[] = [];
  for (const cell of cells) {
    if (bounds.at(-1) === cell) bounds[bounds.length - 1]++;
    else bounds.push(cell, cell + 1);
  }
  return mocOfRanges(bounds.map((bound) => BigInt(bound) << shiftOf(order)));
}

/** From values of 4 * 4^order + index, as in a FITS NUNIQ column, in any order. */
export function mocOfNuniq(values: ArrayLike<bigint>): Moc {
  const bounds = new BigUint64Array(2 * values.length);
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (value < 4n || value >= 16n << shiftOf(0)) {
      throw badInput(`MOC: ${value} is not the NUNIQ value of a cell of order 0 to ${MAX_HEALPIX_ORDER}.`);
    }
    // A double may round the value up to the next order's first.
    let order = Math.floor(Math.log2(Number(value)) / 2) - 1;
    if (value < 4n << BigInt(2 * order)) order--;
    const index = value - (4n << BigInt(2 * order));
    bounds[2 * k] = index << shiftOf(order);
    bounds[2 * k + 1] = (index + 1n) << shiftOf(order);
  }
  return mocOfRanges(bounds);
}

/** The sorted indices at each order from 0 to 29, with siblings merged. They lie on the MOC's own grid. */
export function cellsByOrder({ ranges }: Moc): bigint[][] {
  const cells = Array.from({ length: MAX_HEALPIX_ORDER + 1 }, (): bigint[] => []);
  for (let k = 0; k < ranges.length; k += 2) {
    let start = BigInt(ranges[k]);
    let end = BigInt(ranges[k + 1]);
    for (let order = MAX_HEALPIX_ORDER; start < end; order--) {
      // Cells before the first whole parent and after the last stay at this order.
      while (start < end && (order === 0 || start & 3n)) cells[order].push(start++);
      const whole = start < end ? end & ~3n : end;
      for (let index = whole; index < end; index++) cells[order].push(index);
      start >>= 2n;
      end = whole >> 2n;
    }
  }
  return cells;
}
