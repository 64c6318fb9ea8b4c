/** NaN is passed over. Of no values, they are Infinity and -Infinity. */
export function extremesOf(values: Float32Array | Float64Array): [least: number, most: number] {
  let least = Infinity;
  let most = -Infinity;
  for (let row = 0; row < values.length; row++) {
    if (values[row] < least) least = values[row];
    if (values[row] > most) most = values[row];
  }
  return [least, most];
}
