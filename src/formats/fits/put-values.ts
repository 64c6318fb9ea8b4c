// Vectors into the big-endian fields of a binary table.
import { hasBit } from '../../table/bitmap.js';
import type { ScalarType } from '../../table/table.js';
import {
  isPresent,
  isReal,
  type BooleanVector,
  type IntegerVector,
  type RealVector,
  type ScalarVector,
  type TextVector,
} from '../../table/vector.js';

const TRUE = 0x54;
const FALSE = 0x46;

/** The rows `from` up to `to` of a vector go into zeroed bytes, the first `at` and the rest `stride` apart. */
interface Run {
  readonly view: DataView;
  readonly at: number;
  readonly stride: number;
  readonly from: number;
  readonly to: number;
}

/** The vector suits `type`, which decides the width. `nullLong` is written for a missing integer. */
export function putValues(run: Run, vector: ScalarVector, type: ScalarType, nullLong: bigint): void {
  if (isReal(vector)) (type === 'float' ? putFloats : putDoubles)(run, vector.values);
  else if (vector.kind === 'text') putTexts(run, vector);
  else if (vector.kind === 'boolean') putLogicals(run, vector);
  else putIntegers(run, vector, nullLong);
}

function putFloats({ view, at, stride, from, to }: Run, values: RealVector['values']): void {
  for (let row = from; row < to; row++, at += stride) view.setFloat32(at, values[row]);
}

function putDoubles({ view, at, stride, from, to }: Run, values: RealVector['values']): void {
  for (let row = from; row < to; row++, at += stride) view.setFloat64(at, values[row]);
}

function putIntegers({ view, at, stride, from, to }: Run, vector: IntegerVector, nullLong: bigint): void {
  const { validity } = vector;
  for (let row = from; row < to; row++, at += stride) {
    if (validity && !hasBit(validity, row)) view.setBigInt64(at, nullLong);
    else if (vector.kind === 'int64') view.setBigInt64(at, vector.values[row]);
    else {
      const value = vector.values[row];
      view.setInt32(at, value < 0 ? -1 : 0);
      view.setInt32(at + 4, value);
    }
  }
}

function putLogicals({ view, at, stride, from, to }: Run, vector: BooleanVector): void {
  for (let row = from; row < to; row++, at += stride) {
    if (isPresent(vector, row)) view.setUint8(at, hasBit(vector.values, row) ? TRUE : FALSE);
  }
}

/** FITS asks for ASCII. Anything else goes as UTF-8, which astropy reads, rather than be lost. */
function putTexts({ view, at, stride, from, to }: Run, { offsets, bytes }: TextVector): void {
  for (let row = from; row < to; row++, at += stride) {
    const start = offsets[row];
    for (let i = start; i < offsets[row + 1]; i++) view.setUint8(at + i - start, bytes[i]);
  }
}
