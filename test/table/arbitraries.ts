import fc from 'fast-check';
import { expect } from 'vitest';
import { hasBit } from '../../src/table/bitmap.js';
import { vectorOf } from '../../src/table/build-vector.js';
import { shortestFloat } from '../../src/table/shortest-float.js';
import type { Column, Scalar, ScalarType, Value } from '../../src/table/table.js';
import { valueAt, valuesOf } from '../../src/table/value-at.js';
import { isPresent, isReal, type ColumnVector } from '../../src/table/vector.js';
import { narrowest } from '../support/vectors.js';

export const SEEDED = { seed: 15, numRuns: 400 };

export type Shape = Pick<Column, 'type' | 'array'>;

const integers = (bits: bigint) => [
  fc.bigInt(-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n),
  fc.bigInt(0n, 2n ** (bits === 64n ? 63n : bits) - 1n),
];

/** The values of one vector are all drawn from one of these, so that every width comes up. */
const RANGES: Record<ScalarType, fc.Arbitrary<Scalar>[]> = {
  boolean: [fc.boolean()],
  long: [8n, 16n, 32n, 64n].flatMap(integers),
  float: [fc.float({ noNaN: true }).map(shortestFloat), fc.double({ noNaN: true })],
  double: [fc.double({ noNaN: true })],
  text: [
    fc.string({ unit: 'binary-ascii' }),
    fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('', '\0', '\ufeffa', 'x'.repeat(70), 'é'.repeat(70))),
  ],
};

export const shapes: fc.Arbitrary<Shape> = fc.record({
  type: fc.constantFrom(...(Object.keys(RANGES) as ScalarType[])),
  array: fc.constantFrom(undefined, undefined, true as const),
});

/** Plain values, with or without missing ones, and their vector at its full width or its narrowest. */
export function samples(shape: Shape): fc.Arbitrary<{ values: Value[]; vector: ColumnVector }> {
  return fc.tuple(fc.constantFrom(...RANGES[shape.type]), fc.boolean(), fc.boolean()).chain(([range, gaps, narrow]) => {
    const orMissing = <T>(value: fc.Arbitrary<T>) => (gaps ? fc.option(value, { freq: 4 }) : value);
    const value: fc.Arbitrary<Value> = shape.array ? fc.array(orMissing(range), { maxLength: 4 }) : range;
    return fc.array(orMissing(value), { maxLength: 40, size: 'max' }).map((values) => {
      const vector = vectorOf(shape, values);
      return { values, vector: narrow && shape.type !== 'double' ? narrowest(vector) : vector };
    });
  });
}

/** The vector has these values, and keeps every rule of its layout. */
export function expectVector(vector: ColumnVector, values: readonly Value[]): void {
  expect(valuesOf(vector)).toEqual(values);
  expect(values.map((_, row) => valueAt(vector, row))).toEqual(values);
  expect(vector.validity !== undefined).toBe(values.includes(null));
  if (vector.validity) {
    const bits = Array.from({ length: 8 * Math.ceil(values.length / 8) }, (_, row) => hasBit(vector.validity!, row));
    expect(bits).toEqual(bits.map((_, row) => row < values.length && values[row] !== null));
  }
  if (isReal(vector)) {
    expect(Array.from(vector.values, Number.isNaN)).toEqual(values.map((_, row) => !isPresent(vector, row)));
  } else if (vector.kind === 'text' || vector.kind === 'list') {
    const sizeOf = (value: Value) =>
      typeof value === 'string' ? Buffer.byteLength(value) : ((value as Scalar[])?.length ?? 0);
    let total = 0;
    expect([...vector.offsets]).toEqual([0, ...values.map((value) => (total += sizeOf(value)))]);
    if (vector.kind === 'text') expect(vector.bytes.length).toBe(total);
    else
      expectVector(
        vector.items,
        values.flatMap((list) => (list ?? []) as Scalar[]),
      );
  }
}
