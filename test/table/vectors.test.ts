import { deserialize, serialize } from 'node:v8';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { vectorBuilder, vectorOf } from '../../src/table/build-vector.js';
import { concatVectors } from '../../src/table/concat-vectors.js';
import { convertVector, doublesOf } from '../../src/table/convert-vector.js';
import { compareIds, compareIdsAt, idsOf, vectorOfIds, type Id } from '../../src/table/ids.js';
import { integerVector, realVector } from '../../src/table/number-vector.js';
import { sliceBatch, sliceVector } from '../../src/table/slice-vector.js';
import type { Scalar, Value } from '../../src/table/table.js';
import { GAP, takeVector } from '../../src/table/take-vector.js';
import { TextBuilder } from '../../src/table/text-builder.js';
import { valuesOf } from '../../src/table/value-at.js';
import type { NumberVector, TextVector } from '../../src/table/vector.js';
import { expectVector, samples, SEEDED, shapes } from './arbitraries.js';

const anySample = shapes.chain(samples);
const TEXT = { type: 'text' } as const;

describe('a vector agrees with a plain array', () => {
  test('when it is built, whatever room it began with', () => {
    const cases = shapes.chain((shape) => fc.tuple(fc.constant(shape), samples(shape), fc.nat(50)));
    const check = fc.property(cases, ([shape, { values, vector }, capacity]) => {
      const builder = vectorBuilder(shape, capacity);
      for (const value of values) builder.add(value);
      expectVector(builder.finish(), values);
      expectVector(vector, values);
    });
    fc.assert(check, SEEDED);
  });

  test('when rows are taken, with repeats and gaps', () => {
    const check = fc.property(anySample, fc.array(fc.nat(), { size: 'medium' }), fc.nat(1), (sample, picks, gaps) => {
      const { values, vector } = sample;
      const rows = Int32Array.from(picks, (pick) =>
        values.length === 0 ? GAP : (pick % (values.length + gaps)) - gaps,
      );
      const taken = takeVector(vector, rows);
      expectVector(
        taken,
        Array.from(rows, (row) => (row === GAP ? null : values[row])),
      );
      expect(taken.kind).toBe(vector.kind);
    });
    fc.assert(check, SEEDED);
  });

  test('when it is sliced at any bit, and then serialized', () => {
    const check = fc.property(anySample, fc.nat(), fc.nat(), ({ values, vector }, a, b) => {
      const [start, end] = [a, b].map((edge) => edge % (values.length + 1)).sort((x, y) => x - y);
      const slice = sliceVector(vector, start, end);
      expectVector(slice, values.slice(start, end));
      expectVector(deserialize(serialize(slice)), values.slice(start, end));
      expectVector(structuredClone(slice), values.slice(start, end));
    });
    fc.assert(check, SEEDED);
  });

  test('when slices of any widths are joined', () => {
    const cases = shapes.chain((shape) =>
      fc.array(fc.tuple(samples(shape), fc.nat(9)), { minLength: 1, maxLength: 4 }),
    );
    const check = fc.property(cases, (pieces) => {
      const slices = pieces.map(([{ vector }, skip]) =>
        sliceVector(vector, Math.min(skip, vector.length), vector.length),
      );
      expectVector(
        concatVectors(slices),
        pieces.flatMap(([{ values }, skip]) => values.slice(skip)),
      );
    });
    fc.assert(check, SEEDED);
  });

  test('when it is converted to text, or its numbers to doubles', () => {
    const each = (values: Value[], cast: (value: Scalar) => Scalar): Value[] =>
      values.map((value) =>
        Array.isArray(value) ? (each(value, cast) as Scalar[]) : value === null ? null : cast(value),
      );
    const cases = shapes.chain((shape) => fc.tuple(fc.constant(shape), samples(shape)));
    const check = fc.property(cases, ([{ type, array }, { values, vector }]) => {
      expectVector(convertVector(vector, 'text'), each(values, String));
      if (!array) expect(convertVector(vector, type)).toBe(vector);
      if (type === 'text' || type === 'boolean') return;
      expectVector(convertVector(vector, 'double'), each(values, Number));
      if (!array) expect([...doublesOf(vector as NumberVector)]).toEqual(values.map((value) => Number(value ?? NaN)));
    });
    fc.assert(check, SEEDED);
  });

  test.each(['long', 'text'] as const)('as %s ids, and in their order', (type) => {
    const check = fc.property(samples({ type }), ({ values, vector }) => {
      const rows = Int32Array.from(values.keys()).filter((row) => values[row] !== null);
      const ids = Array.from(rows, (row) => values[row] as Id);
      const present = takeVector(vector, rows);
      expect([...idsOf(present)]).toEqual(ids);
      expectVector(vectorOfIds(idsOf(present)), ids);
      const order = [...ids.keys()].sort((a, b) => compareIdsAt(present, a, b));
      expect(order.map((row) => ids[row])).toEqual(ids.toSorted(compareIds));
    });
    fc.assert(check, SEEDED);
  });
});

test('NaN is missing, but infinities and the sign of zero are kept', () => {
  for (const Reals of [Float32Array, Float64Array]) {
    expectVector(realVector(Reals.of(NaN, Infinity, -Infinity, -0, 2.41)), [null, Infinity, -Infinity, -0, 2.41]);
  }
  expectVector(vectorOf({ type: 'double', array: true }, [[NaN, 1], [], null]), [[null, 1], [], null]);
});

test('half of a surrogate pair becomes U+FFFD, and never joins that of the next row', () => {
  expectVector(vectorOf(TEXT, ['a\ud83d', '\ude00b']), ['a\ufffd', '\ufffdb']);
});

test('bytes that are not ASCII leave nothing behind in a text', () => {
  const texts = new TextBuilder(0);
  const bytes = Buffer.from('abcé');
  expect([texts.addIfAscii(bytes, 0, 5), texts.addIfAscii(bytes, 1, 3)]).toEqual([false, true]);
  expectVector(texts.finish(), ['bc']);
});

test('a vector can lie in shared memory', () => {
  const { bytes, ...rest } = vectorOf(TEXT, ['α Cen', null, 'M 31']) as TextVector;
  const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
  shared.set(bytes);
  expectVector(takeVector({ ...rest, bytes: shared }, Int32Array.of(2, 0)), ['M 31', 'α Cen']);
  expectVector({ ...rest, bytes: shared }, ['α Cen', null, 'M 31']);
});

test('a slice of a batch keeps within its rows', () => {
  const batch = { length: 3, vectors: [integerVector(Int16Array.of(1, 2, 3))] };
  expect(valuesOf(sliceBatch(batch, -5, 2).vectors[0])).toEqual([1n, 2n]);
  expect(sliceBatch(batch, 1, Infinity).length).toBe(2);
  expect(sliceBatch({ length: 3, vectors: [] }, 4, 9).length).toBe(0);
});

describe('what a vector cannot hold is refused', () => {
  test('text of more than 2 GiB', () => {
    const megabyte = vectorOf(TEXT, ['x'.repeat(2 ** 20)]);
    expect(() => concatVectors(Array(2048).fill(megabyte))).toThrow('more than 2 GiB');
    expect(() => takeVector(megabyte, new Int32Array(4097))).toThrow('more than 2 GiB');
  });

  test('an integer of more than 64 bits', () => {
    expect(() => vectorOf({ type: 'long' }, [2n ** 63n])).toThrow('does not fit in 64 bits');
  });

  test('integers joined to reals', () => {
    const vectors = [integerVector(Int8Array.of(1)), realVector(Float64Array.of(1))];
    expect(() => concatVectors(vectors)).toThrow('cannot hold int8 and float64');
  });
});
