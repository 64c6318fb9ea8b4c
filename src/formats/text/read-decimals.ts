// The usual numbers of a text file, such as -12.345678, for all its columns of reals at once. Most of the time of
// reading one is spent here. It goes row by row, as the bytes lie, and takes decimals four at a time.
import { POWERS_OF_TEN } from '../../table/decimal.js';
import { MINUS, ZERO } from './ascii.js';
import { divideRounded } from './parse-double.js';
import type { RowBlock } from './row-block.js';

/** A double holds any whole number of so many digits. */
const EXACT_DIGITS = 15;
const FOUR_ZEROS = 0x30303030;
/** Added to four bytes, it sets the top bit of each that is over 9. */
const OVER_NINE = 0x76767676;
const TOP_BITS = 0x80808080 | 0;

/** Left where a cell has some other spelling. No cell that is read here can have this value. */
export const UNREAD = Infinity;

/** One column after another, each with `block.length` values. An empty cell is NaN. `marks` are their decimal points. */
export function readDecimals(block: RowBlock, fields: Int32Array, marks: Int32Array): Float64Array {
  const { bytes, view, bounds, width, length } = block;
  const values = new Float64Array(length * fields.length);
  for (let row = 0; row < length; row++) {
    for (let k = 0, place = row; k < fields.length; k++, place += length) {
      const cell = 2 * (row * width + fields[k]);
      const end = bounds[cell + 1];
      let at = bounds[cell];
      if (at === end) {
        values[place] = NaN;
        continue;
      }
      const isNegative = +(bytes[at] === MINUS);
      const first = (at += isNegative);
      let head = 0;
      for (let digit; at < end && (digit = bytes[at] - ZERO) >= 0 && digit <= 9; at++) head = head * 10 + digit;
      const decimals = end - at - 1;
      const digits = end - first - 1;
      if (bytes[at] !== marks[k] || decimals < 1 || digits > EXACT_DIGITS + 4) {
        values[place] = UNREAD;
        continue;
      }
      // The first one to four decimals, with the bytes before them cleared, and then whole words.
      const lead = ((decimals - 1) & 3) + 1;
      at += 1 + lead;
      let word = at < 4 ? TOP_BITS : (view.getInt32(at - 4, true) ^ FOUR_ZEROS) & (-1 << (32 - 8 * lead));
      let faults = word | (word + OVER_NINE);
      let shift = POWERS_OF_TEN[lead];
      for (; at < end; at += 4) {
        head = head * shift + valueOfFour(word);
        word = view.getInt32(at, true) ^ FOUR_ZEROS;
        faults |= word | (word + OVER_NINE);
        shift = 1e4;
      }
      const divisor = POWERS_OF_TEN[decimals];
      let size = UNREAD;
      if ((faults & TOP_BITS) === 0) {
        // One operation on two exact values is correctly rounded (Clinger 1990).
        if (digits <= EXACT_DIGITS) size = (head * shift + valueOfFour(word)) / divisor;
        else if (head < 1e15) size = divideRounded(head, shift, valueOfFour(word), divisor);
      }
      values[place] = size < UNREAD ? size * (1 - 2 * isNegative) : UNREAD;
    }
  }
  return values;
}

/** Of four digits in a little-endian word. Each product adds a neighbor, times 10 and then times 100. */
function valueOfFour(word: number): number {
  return Math.imul((Math.imul(word, 10 * 256 + 1) >>> 8) & 0x00ff00ff, 100 * 65_536 + 1) >>> 16;
}
