// Parquet's levels, which say which values are missing and where lists begin, and its runs of small numbers.
import { isPresent, type ColumnVector } from '../../table/vector.js';

/** The definition levels of an entry in a column of optional lists of optional items. */
const LEVEL = { noList: 0, emptyList: 1, missingItem: 2, item: 3 };

interface Levels {
  /** One for each item, and for each row that has none. */
  readonly entries: number;
  readonly repetitions: Uint8Array;
  readonly definitions: Uint8Array;
}

export function encodeLevels(vector: ColumnVector): Levels {
  const { length, validity } = vector;
  if (vector.kind !== 'list') {
    // A bitmap is already packed as levels of one bit are.
    const run = validity ? [varint(2 * validity.length + 1), validity] : [varint(2 * length), Uint8Array.of(1)];
    return { entries: length, repetitions: new Uint8Array(), definitions: Buffer.concat(run) };
  }
  const { offsets, items } = vector;
  const repetitions = new Uint16Array(length + items.length);
  const definitions = new Uint16Array(repetitions.length);
  let entries = 0;
  for (let row = 0; row < length; row++) {
    if (offsets[row] === offsets[row + 1])
      definitions[entries++] = isPresent(vector, row) ? LEVEL.emptyList : LEVEL.noList;
    for (let item = offsets[row]; item < offsets[row + 1]; item++) {
      repetitions[entries] = Number(item > offsets[row]);
      definitions[entries++] = isPresent(items, item) ? LEVEL.item : LEVEL.missingItem;
    }
  }
  return {
    entries,
    repetitions: packedRun(repetitions.subarray(0, entries), 1),
    definitions: packedRun(definitions.subarray(0, entries), 2),
  };
}

/** One run of numbers of `width` bits each, in groups of eight. */
export function packedRun(values: Uint16Array, width: number): Uint8Array {
  const groups = Math.ceil(values.length / 8);
  const header = varint(2 * groups + 1);
  const bytes = new Uint8Array(header.length + groups * width);
  bytes.set(header);
  let at = header.length;
  let held = 0;
  let bits = 0;
  for (let i = 0; i < values.length; i++) {
    held |= values[i] << bits;
    for (bits += width; bits >= 8; bits -= 8, held >>>= 8) bytes[at++] = held;
  }
  if (bits > 0) bytes[at] = held;
  return bytes;
}

export function varint(value: number): Uint8Array {
  const bytes: number[] = [];
  for (; value >= 0x80; value = Math.floor(value / 0x80)) bytes.push(0x80 | (value & 0x7f));
  return Uint8Array.of(...bytes, value);
}
