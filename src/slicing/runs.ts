// Large plain data is copied, checked and written a run of items at a time, so that other requests get in between.

/** The engine takes a millisecond or two to copy or write this many values. */
export const RUN_VALUES = 4096;
const CHARACTERS_PER_VALUE = 32;

/** How many values some plain data holds. It stops counting once there are over `most`. */
function sizeOf(value: unknown, most: number): number {
  if (typeof value === 'string') return 1 + value.length / CHARACTERS_PER_VALUE;
  if (typeof value !== 'object' || value === null) return 1;
  if (ArrayBuffer.isView(value)) return 1 + value.byteLength / Float64Array.BYTES_PER_ELEMENT;
  const items: unknown[] = Array.isArray(value) ? value : Object.values(value);
  let size = 1;
  for (let k = 0; k < items.length && size <= most; k++) size += sizeOf(items[k], most - size);
  return size;
}

export function isLarge(value: unknown, most = RUN_VALUES): boolean {
  return sizeOf(value, most) > most;
}

interface Run {
  readonly start: number;
  readonly end: number;
  /** It is a single item, which must be divided in its turn. */
  readonly large: boolean;
}

export function* runsOf(items: readonly unknown[]): Generator<Run> {
  let start = 0;
  let total = 0;
  for (let k = 0; k < items.length; k++) {
    const size = sizeOf(items[k], RUN_VALUES);
    total += size;
    if (total <= RUN_VALUES) continue;
    if (k > start) yield { start, end: k, large: false };
    const large = size > RUN_VALUES;
    if (large) yield { start: k, end: k + 1, large };
    start = large ? k + 1 : k;
    total = large ? 0 : size;
  }
  if (start < items.length) yield { start, end: items.length, large: false };
}
