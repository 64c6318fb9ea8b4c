import { zoneOf } from './zones.js';

const RA_STEPS = 2 ** 20;

/** 32 bits that never decrease along (zone, ra). Positions about an arcsecond apart may share them. */
function zoneKey(ra: number, dec: number): number {
  return zoneOf(dec) * RA_STEPS + Math.floor((ra / 360) * RA_STEPS);
}

const DIGIT_BITS = 11;
const DIGIT_MASK = 2 ** DIGIT_BITS - 1;

/** The indices of `keys` in ascending order, by a stable radix sort. `compare` orders the indices of equal keys. */
export function sortOrder(keys: Uint32Array, compare?: (a: number, b: number) => number): Int32Array {
  const { length } = keys;
  let order = new Int32Array(length);
  let spareOrder = new Int32Array(length);
  let sorted = keys.slice();
  let spareKeys = new Uint32Array(length);
  for (let i = 0; i < length; i++) order[i] = i;
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    const starts = new Int32Array(DIGIT_MASK + 2);
    for (let i = 0; i < length; i++) starts[((sorted[i] >>> shift) & DIGIT_MASK) + 1]++;
    for (let digit = 0; digit <= DIGIT_MASK; digit++) starts[digit + 1] += starts[digit];
    for (let i = 0; i < length; i++) {
      const slot = starts[(sorted[i] >>> shift) & DIGIT_MASK]++;
      spareKeys[slot] = sorted[i];
      spareOrder[slot] = order[i];
    }
    [order, spareOrder, sorted, spareKeys] = [spareOrder, order, spareKeys, sorted];
  }
  for (let start = 0, end = 1; compare && start < length; start = end++) {
    while (end < length && sorted[end] === sorted[start]) end++;
    if (end - start > 1) order.subarray(start, end).sort(compare);
  }
  return order;
}

export function zoneKeys(ra: Float64Array, dec: Float64Array): Uint32Array {
  const keys = new Uint32Array(ra.length);
  for (let i = 0; i < keys.length; i++) keys[i] = zoneKey(ra[i], dec[i]);
  return keys;
}

/** The first index from `start` to `end` at which the ascending `values` reach `value`; `end` if they never do. */
export function lowerBound(values: ArrayLike<number>, value: number, start = 0, end = values.length): number {
  while (start < end) {
    const middle = (start + end) >>> 1;
    if (values[middle] < value) start = middle + 1;
    else end = middle;
  }
  return start;
}

/** Among rows in key order, the first from `start` on that is in this zone or a later one. */
export function firstRowOf(zone: number, dec: Float64Array, start = 0): number {
  let end = start < dec.length && zoneOf(dec[start]) < zone ? dec.length : start;
  while (start < end) {
    const middle = (start + end) >>> 1;
    if (zoneOf(dec[middle]) < zone) start = middle + 1;
    else end = middle;
  }
  return start;
}
