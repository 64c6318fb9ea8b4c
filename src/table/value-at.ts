// Values as JavaScript has them, for a person or an SQL row. Code that only moves rows has no need of these.
import { hasBit } from './bitmap.js';
import { shortestFloat } from './shortest-float.js';
import type { Scalar, Value } from './table.js';
import { isPresent, type ColumnVector, type TextVector } from './vector.js';

/** A text may begin with U+FEFF, which a decoder would otherwise drop. */
const UTF8 = new TextDecoder('utf-8', { ignoreBOM: true });
/** Far below the longest string that the engine allows. */
const MOST_BYTES_DECODED = 2 ** 24;

/**
 * The value in a row, from 0 to `vector.length - 1`. It is null if missing, a bigint for an integer of any width, and
 * an array for a list. A `float32` gives the number that it prints as, such as 2.41.
 */
export function valueAt(vector: ColumnVector, row: number): Value {
  if (!isPresent(vector, row)) return null;
  switch (vector.kind) {
    case 'float64':
    case 'int64':
      return vector.values[row];
    case 'float32':
      return shortestFloat(vector.values[row]);
    case 'boolean':
      return hasBit(vector.values, row);
    case 'text':
      return textAt(vector, row);
    case 'list': {
      const items: Scalar[] = [];
      for (let item = vector.offsets[row]; item < vector.offsets[row + 1]; item++) {
        items.push(valueAt(vector.items, item) as Scalar);
      }
      return items;
    }
    default:
      return BigInt(vector.values[row]);
  }
}

/** Every value, as `valueAt` gives it. */
export function valuesOf(vector: ColumnVector): Value[] {
  if (vector.kind === 'text') return textsOf(vector);
  const values = new Array<Value>(vector.length);
  for (let row = 0; row < values.length; row++) values[row] = valueAt(vector, row);
  return values;
}

function textAt({ bytes, offsets }: TextVector, row: number): string {
  return UTF8.decode(bytes.subarray(offsets[row], offsets[row + 1]));
}

/** ASCII has a character for each byte, so it is decoded at once and then cut, which is several times faster. */
function textsOf(vector: TextVector): (string | null)[] {
  const { length, offsets, bytes } = vector;
  const whole = bytes.length <= MOST_BYTES_DECODED ? UTF8.decode(bytes) : '';
  const isAscii = whole.length === bytes.length;
  const texts = new Array<string | null>(length);
  for (let row = 0; row < length; row++) {
    if (!isPresent(vector, row)) texts[row] = null;
    else texts[row] = isAscii ? whole.slice(offsets[row], offsets[row + 1]) : textAt(vector, row);
  }
  return texts;
}
