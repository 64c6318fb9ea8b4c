import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluateFilter } from '../../src/table/evaluate-filter.js';
import type { Filter } from '../../src/table/filter.js';
import { integerVector, realVector } from '../../src/table/number-vector.js';
import type { ColumnVector } from '../../src/table/vector.js';
import { samples, SEEDED } from './arbitraries.js';

function answers(filter: Filter, vector: ColumnVector) {
  const test = evaluateFilter(filter, [vector]);
  return Array.from({ length: vector.length }, (_, row) => test(row));
}

test('a float32 is compared as the decimal that it prints as', () => {
  const vector = realVector(Float32Array.of(2.4, 2.41, 2.42, NaN));
  expect(answers({ op: '=', column: 0, value: 2.41 }, vector)).toEqual([false, true, false, null]);
  expect(answers({ op: '<=', column: 0, value: 2.41 }, vector)).toEqual([true, true, false, null]);
  expect(answers({ op: 'in', column: 0, values: [2.4, 2.42] }, vector)).toEqual([true, false, true, null]);
  // This literal rounds to the same float32, but a database holds 2.41, which is less.
  expect(answers({ op: '<', column: 0, value: Math.fround(2.41) }, vector)).toEqual([true, true, false, null]);
  expect(answers({ op: 'isNull', column: 0 }, vector)).toEqual([false, false, false, true]);
});

test('a small integer is found among 64-bit ones, and compared with a fraction', () => {
  const vector = integerVector(Uint8Array.of(1, 200));
  expect(answers({ op: 'in', column: 0, values: [200n] }, vector)).toEqual([false, true]);
  expect(answers({ op: '<', column: 0, value: 1.5 }, vector)).toEqual([true, false]);
});

test.each(['long', 'float'] as const)('the width of a %s changes no answer', (type) => {
  const check = fc.property(samples({ type }), fc.nat(), ({ values, vector }, pick) => {
    const value = (values[pick % values.length] ?? (type === 'long' ? 0n : 0)) as number | bigint;
    const expected = (holds: (own: number | bigint) => boolean) =>
      values.map((own) => (own === null ? null : holds(own as number | bigint)));
    expect(answers({ op: '<', column: 0, value }, vector)).toEqual(expected((own) => own < value));
    expect(answers({ op: '=', column: 0, value }, vector)).toEqual(expected((own) => own === value));
    expect(answers({ op: 'in', column: 0, values: [value] }, vector)).toEqual(expected((own) => own === value));
  });
  fc.assert(check, SEEDED);
});
