/** The low and then the high 32 bits of each integer. Loops over these make no bigints. */
export function halvesOf(longs: BigInt64Array): Int32Array {
  return new Int32Array(longs.buffer, longs.byteOffset, 2 * longs.length);
}
