// Bits packed eight to a byte, the least significant first. Those past the end of a bitmap's length are clear.

export function newBitmap(length: number): Uint8Array {
  return new Uint8Array((length + 7) >>> 3);
}

export function fullBitmap(length: number): Uint8Array {
  const bitmap = newBitmap(length).fill(0xff);
  if (length & 7) bitmap[bitmap.length - 1] = lowBits(length & 7);
  return bitmap;
}

export function hasBit(bitmap: Uint8Array, index: number): boolean {
  return (bitmap[index >>> 3] & (1 << (index & 7))) !== 0;
}

export function setBit(bitmap: Uint8Array, index: number): void {
  bitmap[index >>> 3] |= 1 << (index & 7);
}

export function clearBit(bitmap: Uint8Array, index: number): void {
  bitmap[index >>> 3] &= ~(1 << (index & 7));
}

/** The bitmap, or undefined if all of its bits are set: the form that a vector's `validity` takes. */
export function unlessFull(bitmap: Uint8Array, length: number): Uint8Array | undefined {
  const wholeBytes = length >>> 3;
  for (let i = 0; i < wholeBytes; i++) if (bitmap[i] !== 0xff) return bitmap;
  return length & 7 && bitmap[wholeBytes] !== lowBits(length & 7) ? bitmap : undefined;
}

/** Copies `count` bits onto clear ones. Neither end need lie at the edge of a byte. */
export function copyBits(from: Uint8Array, start: number, count: number, to: Uint8Array, at: number): void {
  for (let done = 0; done < count; done += 8) {
    const source = (start + done) >>> 3;
    const target = (at + done) >>> 3;
    const pair = source + 1 < from.length ? from[source] | (from[source + 1] << 8) : from[source];
    const bits = ((pair >>> (start & 7)) & lowBits(Math.min(8, count - done))) << (at & 7);
    to[target] |= bits;
    if (bits > 0xff) to[target + 1] |= bits >>> 8;
  }
}

function lowBits(count: number): number {
  return (1 << count) - 1;
}
