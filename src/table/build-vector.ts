// Vectors from JavaScript's values, for rows that come as such: from SQL, from XML or from a caller.
import { GrowingBitmap, trimmed, withRoom } from './growing.js';
import { integerVector, realVector } from './number-vector.js';
import { checkOffset } from './offsets.js';
import type { Scalar, ScalarType, Value } from './table.js';
import { TextBuilder } from './text-builder.js';
import type { BooleanVector, ColumnVector, IntegerVector, ListVector, RealVector, ScalarVector } from './vector.js';

/** As much of a `Column` as decides the kind of its vector. */
interface Shape {
  readonly type: ScalarType;
  readonly array?: boolean;
}

/** Makes one vector, a row at a time. A value of another type is cast by `Boolean`, `BigInt`, `Number` or `String`. */
export interface VectorBuilder<V extends ColumnVector = ColumnVector> {
  add(value: Value): void;
  finish(): V;
}

/** `capacity` is the likely number of rows. */
export function vectorBuilder({ type, array }: Shape, capacity = 0): VectorBuilder {
  return array ? new ListBuilder(type, capacity) : scalarBuilder(type, capacity);
}

/** The vector of a column's values. Null is a missing value, and so is NaN among reals. */
export function vectorOf(column: Shape, values: readonly Value[]): ColumnVector {
  return vectorFrom(column, values.length, (row) => values[row]);
}

export function vectorFrom(column: Shape, length: number, valueOfRow: (row: number) => Value): ColumnVector {
  const builder = vectorBuilder(column, length);
  for (let row = 0; row < length; row++) builder.add(valueOfRow(row));
  return builder.finish();
}

function scalarBuilder(type: ScalarType, capacity: number): VectorBuilder<ScalarVector> {
  if (type === 'text') return new TextBuilder(capacity);
  if (type === 'boolean') return new BooleanBuilder(capacity);
  return type === 'long' ? new LongBuilder(capacity) : new RealBuilder(capacity);
}

class BooleanBuilder {
  private readonly present: GrowingBitmap;
  private readonly values: GrowingBitmap;

  constructor(capacity: number) {
    this.present = new GrowingBitmap(capacity);
    this.values = new GrowingBitmap(capacity);
  }

  add(value: Value): void {
    this.present.add(value !== null);
    this.values.add(Boolean(value));
  }

  finish(): BooleanVector {
    const { present, values } = this;
    return { kind: 'boolean', length: present.length, validity: present.validity(), values: values.bitmap() };
  }
}

class LongBuilder {
  private readonly present: GrowingBitmap;
  private values: BigInt64Array;

  constructor(capacity: number) {
    this.present = new GrowingBitmap(capacity);
    this.values = new BigInt64Array(capacity);
  }

  add(value: Value): void {
    const row = this.present.length;
    if (row === this.values.length) this.values = withRoom(this.values, row + 1);
    this.present.add(value !== null);
    if (value === null) return;
    const long = typeof value === 'bigint' ? value : BigInt(value as NonNullable<Scalar>);
    if (BigInt.asIntN(64, long) !== long) throw new RangeError(`${long} does not fit in 64 bits.`);
    this.values[row] = long;
  }

  finish(): IntegerVector {
    return integerVector(trimmed(this.values, this.present.length), this.present.validity());
  }
}

/** A `float` keeps 64 bits too: a file may declare 32 and then write more digits than those hold. */
class RealBuilder {
  private length = 0;
  private values: Float64Array;

  constructor(capacity: number) {
    this.values = new Float64Array(capacity);
  }

  add(value: Value): void {
    if (this.length === this.values.length) this.values = withRoom(this.values, this.length + 1);
    this.values[this.length++] = value === null ? NaN : Number(value);
  }

  finish(): RealVector {
    return realVector(trimmed(this.values, this.length));
  }
}

class ListBuilder {
  private readonly present: GrowingBitmap;
  private readonly items: VectorBuilder<ScalarVector>;
  private offsets: Int32Array;

  constructor(type: ScalarType, capacity: number) {
    this.present = new GrowingBitmap(capacity);
    this.items = scalarBuilder(type, capacity);
    this.offsets = new Int32Array(capacity + 1);
  }

  add(value: Value): void {
    const list = (value ?? []) as Scalar[];
    const row = this.present.length;
    for (const item of list) this.items.add(item);
    this.present.add(value !== null);
    this.offsets = withRoom(this.offsets, row + 2);
    this.offsets[row + 1] = checkOffset(this.offsets[row] + list.length);
  }

  finish(): ListVector {
    const { length } = this.present;
    const offsets = trimmed(this.offsets, length + 1);
    return { kind: 'list', length, validity: this.present.validity(), offsets, items: this.items.finish() };
  }
}
