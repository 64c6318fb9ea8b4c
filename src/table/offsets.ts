import { limitExceeded } from '../errors.js';

/** The offsets of text and lists are signed 32-bit integers. */
export const MAX_OFFSET = 2 ** 31 - 1;

/** Refuses a count of bytes or items at which an offset would wrap round. */
export function checkOffset(offset: number): number {
  if (offset <= MAX_OFFSET) return offset;
  throw limitExceeded('A column has more than 2 GiB of text, or 2^31 items of arrays, to hold in memory at once.');
}
