// Arrays that are filled before their length is known.
import { newBitmap, setBit, unlessFull } from './bitmap.js';
import { MAX_OFFSET } from './offsets.js';

type GrowingArray = Uint8Array | Int32Array | BigInt64Array | Float64Array;

/** The array if it has `length` elements, or else a copy with room for twice as many. */
export function withRoom<T extends GrowingArray>(array: T, length: number): T {
  if (length <= array.length) return array;
  const grown = new (array.constructor as new (length: number) => T)(Math.min(2 * length, MAX_OFFSET + 1));
  grown.set(array as never);
  return grown;
}

/** The first `length` elements, in memory with nothing to spare. */
export function trimmed<T extends GrowingArray>(array: T, length: number): T {
  return length === array.length ? array : (array.slice(0, length) as T);
}

export class GrowingBitmap {
  length = 0;
  private bytes: Uint8Array;

  constructor(capacity: number) {
    this.bytes = newBitmap(capacity);
  }

  add(bit: boolean): void {
    if (this.length >>> 3 === this.bytes.length) this.bytes = withRoom(this.bytes, this.bytes.length + 1);
    if (bit) setBit(this.bytes, this.length);
    this.length++;
  }

  bitmap(): Uint8Array {
    return trimmed(this.bytes, (this.length + 7) >>> 3);
  }

  validity(): Uint8Array | undefined {
    return unlessFull(this.bitmap(), this.length);
  }
}
