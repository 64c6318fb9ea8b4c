import { SKY_END } from '../../moc.js';
import type { Moc } from '../../region.js';

/** Starts and ends, in turn, of sorted and disjoint half-open ranges of order-29 HEALPix indices. */
export type Ranges = readonly bigint[];

export const ALL_CELLS: Ranges = [0n, SKY_END];

const parsed = new WeakMap<readonly string[], Ranges>();

export function rangesOf({ ranges }: Moc): Ranges {
  if (!parsed.has(ranges)) parsed.set(ranges, ranges.map(BigInt));
  return parsed.get(ranges)!;
}

/** Complements are cached, as a query's MOC is compared with thousands of stored regions. */
const complements = new WeakMap<Ranges, Ranges>();

export function otherCells(ranges: Ranges): Ranges {
  if (!complements.has(ranges)) {
    const started = ranges[0] === 0n ? ranges.slice(1) : [0n].concat(ranges);
    complements.set(ranges, started.at(-1) === SKY_END ? started.slice(0, -1) : started.concat(SKY_END));
  }
  return complements.get(ranges)!;
}

export function commonCells(a: Ranges, b: Ranges): Ranges {
  if (a === ALL_CELLS) return b;
  const common: bigint[] = [];
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    const start = a[i] > b[j] ? a[i] : b[j];
    const end = a[i + 1] < b[j + 1] ? a[i + 1] : b[j + 1];
    if (start < end) common.push(start, end);
    if (end === a[i + 1]) i += 2;
    else j += 2;
  }
  return common;
}

/** How many starts and ends are at or before an index: odd when it is in a range. */
export function rank(ranges: Ranges, index: bigint): number {
  let first = 0;
  for (let last = ranges.length; first < last;) {
    const middle = (first + last) >>> 1;
    if (ranges[middle] <= index) first = middle + 1;
    else last = middle;
  }
  return first;
}

/** The area of the ranges' cells from `start` to `end`, in steradians. */
export function areaOfCells(ranges: Ranges, start = 0n, end = SKY_END): number {
  let count = 0n;
  for (let i = rank(ranges, start) & ~1; i < ranges.length && ranges[i] < end; i += 2) {
    count += (ranges[i + 1] < end ? ranges[i + 1] : end) - (ranges[i] > start ? ranges[i] : start);
  }
  return (4 * Math.PI * Number(count)) / Number(SKY_END);
}
