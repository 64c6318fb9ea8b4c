import { hasBit } from './bitmap.js';

/**
 * The values of one column in a batch, laid out as Apache Arrow does. A vector is a plain object over typed arrays, so
 * it can be posted to a thread or lie in shared memory. It is never changed once made, and may share its arrays with
 * others. `valueAt` reads one value of any vector.
 *
 * Its `kind` says how the values are held, and the column's `type` what they mean. The kind may differ from batch to
 * batch:
 *
 * | Type      | Kinds |
 * |-----------|-------|
 * | `boolean` | `boolean` |
 * | `long`    | Any integer kind: the width that the source has |
 * | `float`   | `float32`, or `float64` where the values came as decimals, from text or from a database |
 * | `double`  | `float64`, or `float32` where a query has widened a `float` |
 * | `text`    | `text` |
 *
 * A column of arrays has the kind `list`, with items of these kinds.
 */
export type ColumnVector = ScalarVector | ListVector;

export type ScalarVector = BooleanVector | NumberVector | TextVector;
export type NumberVector = IntegerVector | RealVector;

interface Rows {
  readonly length: number;
  /** A bit for each row, set if it has a value: row `r` is bit `r % 8` of byte `r >> 3`. Undefined if all have one. */
  readonly validity?: Uint8Array;
}

interface FixedWidth<Kind, Values> extends Rows {
  readonly kind: Kind;
  readonly values: Values;
}

/** `values` has a bit for each row, packed as `validity` is. */
export type BooleanVector = FixedWidth<'boolean', Uint8Array>;

/** A missing row may hold any number. */
export type IntegerVector =
  | FixedWidth<'int8', Int8Array>
  | FixedWidth<'uint8', Uint8Array>
  | FixedWidth<'int16', Int16Array>
  | FixedWidth<'uint16', Uint16Array>
  | FixedWidth<'int32', Int32Array>
  | FixedWidth<'uint32', Uint32Array>
  | FixedWidth<'int64', BigInt64Array>;

/** A row holds NaN exactly when it is missing. A `float32` stands for its shortest decimal: 2.41, not 2.4100000858. */
export type RealVector = FixedWidth<'float32', Float32Array> | FixedWidth<'float64', Float64Array>;

/** Row `r` is the bytes from `offsets[r]` up to `offsets[r + 1]`. A missing row has none, and nor has an empty text. */
export interface TextVector extends Rows {
  readonly kind: 'text';
  /** One more than there are rows, from 0 to the length of `bytes`. */
  readonly offsets: Int32Array;
  /** Well-formed UTF-8, which may hold NUL. */
  readonly bytes: Uint8Array;
}

/** Row `r` is the items from `offsets[r]` up to `offsets[r + 1]`. A missing row has none, and nor has an empty list. */
export interface ListVector extends Rows {
  readonly kind: 'list';
  /** One more than there are rows, from 0 to the length of `items`. */
  readonly offsets: Int32Array;
  readonly items: ScalarVector;
}

/** Whether a row has a value. */
export function isPresent({ validity }: ColumnVector, row: number): boolean {
  return validity === undefined || hasBit(validity, row);
}

export function isReal(vector: ColumnVector): vector is RealVector {
  return vector.kind === 'float64' || vector.kind === 'float32';
}

export function isInteger(vector: ColumnVector): vector is IntegerVector {
  return vector.kind.includes('int');
}

/** The memory that a vector's arrays take. */
export function byteLengthOf(vector: ColumnVector): number {
  const validity = vector.validity?.byteLength ?? 0;
  if (vector.kind === 'text') return validity + vector.offsets.byteLength + vector.bytes.byteLength;
  if (vector.kind === 'list') return validity + vector.offsets.byteLength + byteLengthOf(vector.items);
  return validity + vector.values.byteLength;
}

/** In bytes. */
export function longestText({ length, offsets }: TextVector): number {
  let longest = 0;
  for (let row = 0; row < length; row++) longest = Math.max(longest, offsets[row + 1] - offsets[row]);
  return longest;
}
