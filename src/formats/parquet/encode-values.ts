// The values of one column as a Parquet page has them: those that are present, end to end.
import type { Statistics } from 'hyparquet';
import { doublesOf, longsOf } from '../../table/convert-vector.js';
import type { ScalarType } from '../../table/table.js';
import { takeVector } from '../../table/take-vector.js';
import { isReal, type IntegerVector, type RealVector, type ScalarVector, type TextVector } from '../../table/vector.js';
import { viewOf } from '../binary/byte-file.js';
import { asBytes, asWords } from '../../table/halves.js';
import { newNumbers } from '../../table/number-vector.js';
import { extremesOf } from '../../table/extremes.js';
import { packedRun } from './encode-levels.js';

/** Integers that span no more than this go in a dictionary, if each is there twice on average. */
const MOST_CODES = 2 ** 16;

interface Values {
  readonly count: number;
  /** Plain, or with a dictionary the width of its codes and then those. */
  readonly data: Uint8Array;
  readonly dictionary?: { readonly count: number; readonly data: Uint8Array };
  readonly bounds?: Pick<Statistics, 'min_value' | 'max_value'>;
}

export function encodeValues(vector: ScalarVector, type: ScalarType): Values {
  if (isReal(vector)) return encodeReals(vector, type);
  const present = withoutMissing(vector);
  if (present.kind === 'boolean') return { count: present.length, data: present.values };
  return present.kind === 'text' ? encodeTexts(present) : encodeIntegers(present as IntegerVector);
}

function withoutMissing(vector: ScalarVector): ScalarVector {
  const { length, validity } = vector;
  if (!validity) return vector;
  const rows = new Int32Array(length);
  let count = 0;
  for (let row = 0; row < length; row++) {
    rows[count] = row;
    count += (validity[row >>> 3] >>> (row & 7)) & 1;
  }
  return takeVector({ ...vector, validity: undefined }, rows.subarray(0, count)) as ScalarVector;
}

/** As words, and with no test that the processor could guess wrongly: a missing one is written over by the next. */
function presentReals({ kind, length, validity, values }: RealVector): RealVector['values'] {
  if (!validity) return values;
  const present = newNumbers(kind, length);
  const from = asWords(values);
  const to = asWords(present);
  const shift = kind === 'float32' ? 0 : 1;
  let count = 0;
  for (let row = 0; row < length; row++) {
    to[count << shift] = from[row << shift];
    to[(count << shift) + shift] = from[(row << shift) + shift];
    count += (validity[row >>> 3] >>> (row & 7)) & 1;
  }
  return present.subarray(0, count);
}

function encodeReals(vector: RealVector, type: ScalarType): Values {
  const present = presentReals(vector);
  const values = type === 'float' && vector.kind !== 'float32' ? new Float32Array(present) : present;
  const { length: count } = values;
  const [least, most] = extremesOf(values);
  // Readers must not miss a zero of the other sign.
  const bounds = count > 0 ? { min_value: least === 0 ? -0 : least, max_value: most + 0 } : undefined;
  return { count, data: asBytes(values), bounds };
}

function encodeIntegers(vector: IntegerVector): Values {
  const { length: count } = vector;
  if (count === 0) return { count, data: new Uint8Array() };
  const doubles = doublesOf(vector);
  const [least, most] = extremesOf(doubles);
  if (!Number.isSafeInteger(least) || !Number.isSafeInteger(most)) {
    const longs = longsOf(vector);
    const bounds = {
      min_value: longs.reduce((a, b) => (b < a ? b : a)),
      max_value: longs.reduce((a, b) => (b > a ? b : a)),
    };
    return { count, data: asBytes(longs), bounds };
  }
  const bounds = { min_value: BigInt(least), max_value: BigInt(most) };
  if (most - least >= MOST_CODES) return { count, data: asBytes(longsOf(vector)), bounds };
  const codeOf = new Int32Array(most - least + 1).fill(-1);
  const distinct: number[] = [];
  const codes = new Uint16Array(count);
  for (let row = 0; row < count; row++) {
    const offset = (doubles[row] - least) | 0;
    if (codeOf[offset] < 0) codeOf[offset] = distinct.push(doubles[row]) - 1;
    codes[row] = codeOf[offset];
  }
  if (2 * distinct.length > count) return { count, data: asBytes(longsOf(vector)), bounds };
  const width = Math.max(1, 32 - Math.clz32(distinct.length - 1));
  const dictionary = { count: distinct.length, data: asBytes(BigInt64Array.from(distinct, BigInt)) };
  return { count, data: Buffer.concat([Uint8Array.of(width), packedRun(codes, width)]), dictionary, bounds };
}

/** Each is its length in four bytes, and then its bytes. */
function encodeTexts({ length: count, offsets, bytes }: TextVector): Values {
  const data = new Uint8Array(4 * count + bytes.length);
  const view = viewOf(data);
  for (let row = 0, at = 0; row < count; row++) {
    view.setInt32(at, offsets[row + 1] - offsets[row], true);
    at += 4;
    for (let from = offsets[row], end = offsets[row + 1]; from < end;) data[at++] = bytes[from++];
  }
  return { count, data };
}
