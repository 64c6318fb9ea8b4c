// The numbers of a binary table, straight into vectors. Each lies `offset` bytes past one of `starts`.
import type { IntegerItem } from '../binary/big-endian.js';
import { fitsInLong, unsignedLongs, wideIntegers } from '../binary/wide-integers.js';
import { clearBit, fullBitmap, unlessFull } from '../../table/bitmap.js';
import { doublesOf } from '../../table/convert-vector.js';
import { halvesOf } from '../../table/halves.js';
import { integerVector, newNumbers, realVector } from '../../table/number-vector.js';
import { valuesOf } from '../../table/value-at.js';
import type { ColumnVector, IntegerVector } from '../../table/vector.js';
import type { Scaling } from './field.js';

export type NumberReader = (view: DataView, starts: Int32Array, offset: number) => ColumnVector;

/** The shift that gives each kind of integer the other signedness, and the kind that then holds it. */
const RESIGNED = {
  unsignedByte: { shift: -(2n ** 7n), kind: 'int8' },
  short: { shift: 2n ** 15n, kind: 'uint16' },
  int: { shift: 2n ** 31n, kind: 'uint32' },
} as const;
const UNSIGNED_LONG_SHIFT = 2n ** 63n;

export function realReader(item: 'float' | 'double', scaling: Scaling): NumberReader {
  // Their bits are moved as those of integers are, which is quicker.
  const [read, Reals] = item === 'float' ? [INTEGERS.int, Float32Array] : [INTEGERS.long, Float64Array];
  return (view, starts, offset) => {
    const values = new Reals(read(view, starts, offset).buffer as ArrayBuffer);
    return scaling.shift === 0n ? realVector(values) : scaled(values, scaling);
  };
}

/** `missing` is the stored value that stands for none. */
export function integerReader(item: IntegerItem, scaling: Scaling, missing?: bigint): NumberReader {
  const { shift } = scaling;
  return (view, starts, offset) => {
    const values = INTEGERS[item](view, starts, offset);
    const stored = integerVector(values, missing === undefined ? undefined : bitsOfOthers(values, missing));
    if (shift === undefined) return scaled(doublesOf(stored), scaling);
    return shift === 0n ? stored : shifted(stored, item, shift);
  };
}

function scaled(values: Float32Array | Float64Array, { scale, zero }: Scaling): ColumnVector {
  const doubles = new Float64Array(values.length);
  for (let i = 0; i < doubles.length; i++) doubles[i] = zero + scale * values[i];
  return realVector(doubles);
}

/** It may write over the stored values. */
function shifted(stored: IntegerVector, item: IntegerItem, shift: bigint): ColumnVector {
  if (stored.kind === 'int64' && shift === UNSIGNED_LONG_SHIFT) {
    const halves = halvesOf(stored.values);
    for (let high = 1; high < halves.length; high += 2) halves[high] ^= 1 << 31;
    return unsignedLongs(stored.values, stored.validity);
  }
  if (stored.kind !== 'int64' && item !== 'long' && shift === RESIGNED[item].shift) {
    const values = newNumbers(RESIGNED[item].kind, stored.length);
    const zero = Number(shift);
    for (let i = 0; i < values.length; i++) values[i] = stored.values[i] + zero;
    return integerVector(values, stored.validity);
  }
  return wideIntegers(valuesOf(stored).map((value) => (value === null ? null : (value as bigint) + shift)));
}

/** The validity of integers among which `missing` stands for none. */
function bitsOfOthers(values: IntegerVector['values'], missing: bigint): Uint8Array | undefined {
  if (!fitsInLong(missing)) return undefined;
  const validity = fullBitmap(values.length);
  if (values instanceof BigInt64Array) {
    const halves = halvesOf(values);
    const [low, high] = halvesOf(BigInt64Array.of(missing));
    for (let i = 0; i < values.length; i++)
      if (halves[2 * i] === low && halves[2 * i + 1] === high) clearBit(validity, i);
  } else {
    const number = Number(missing);
    for (let i = 0; i < values.length; i++) if (values[i] === number) clearBit(validity, i);
  }
  return unlessFull(validity, values.length);
}

// A loop for each kind of array, so that the engine compiles each for that kind alone.

const INTEGERS: Record<IntegerItem, (view: DataView, starts: Int32Array, offset: number) => IntegerVector['values']> = {
  unsignedByte(view, starts, offset) {
    const values = new Uint8Array(starts.length);
    for (let i = 0; i < values.length; i++) values[i] = view.getUint8(starts[i] + offset);
    return values;
  },
  short(view, starts, offset) {
    const values = new Int16Array(starts.length);
    for (let i = 0; i < values.length; i++) values[i] = view.getInt16(starts[i] + offset);
    return values;
  },
  int(view, starts, offset) {
    const values = new Int32Array(starts.length);
    for (let i = 0; i < values.length; i++) values[i] = view.getInt32(starts[i] + offset);
    return values;
  },
  long(view, starts, offset) {
    const values = new BigInt64Array(starts.length);
    const halves = halvesOf(values);
    for (let i = 0; i < values.length; i++) {
      halves[2 * i + 1] = view.getInt32(starts[i] + offset);
      halves[2 * i] = view.getInt32(starts[i] + offset + 4);
    }
    return values;
  },
};
