import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ColumnRuns } from '../../src/import/column-runs.js';
import { chunksOf } from '../../src/store/sql.js';
import { vectorOf } from '../../src/table/build-vector.js';
import { gatherPages, numbersFrom } from '../../src/table/gather-pages.js';
import { gatherVectors } from '../../src/table/gather-vectors.js';
import { integerVector, realVector } from '../../src/table/number-vector.js';
import { detached, packVectors, unpackVectors } from '../../src/table/pack.js';
import { rebatch } from '../../src/table/rebatch.js';
import { decodeRecords } from '../../src/table/records/decode.js';
import { encodeRecords } from '../../src/table/records/encode.js';
import { layoutFor } from '../../src/table/records/layout.js';
import { sliceVector } from '../../src/table/slice-vector.js';
import { valuesOf } from '../../src/table/value-at.js';
import { seededRandom } from '../support/random.js';
import { expectVector, samples, SEEDED, shapes } from './arbitraries.js';

const several = shapes.chain((shape) => fc.array(samples(shape), { minLength: 1, maxLength: 5 }));

test('rows are gathered from vectors of any widths, with repeats', () => {
  const check = fc.property(several, fc.array(fc.tuple(fc.nat(), fc.nat()), { size: 'medium' }), (all, wanted) => {
    const picks = wanted
      .map(([source, row]) => [source % all.length, row % all[source % all.length].values.length])
      .filter(([, row]) => row >= 0);
    const [sources, rows] = [0, 1].map((k) => Int32Array.from(picks, (pick) => pick[k]));
    const gathered = gatherVectors(
      all.map(({ vector }) => vector),
      { sources, rows },
    );
    expectVector(
      gathered,
      picks.map(([source, row]) => all[source].values[row]),
    );
  });
  fc.assert(check, SEEDED);
});

test('rows are gathered from pages, of which only so many are read at once', async () => {
  const cases = fc.tuple(shapes.chain(samples), fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 4 }));
  const check = fc.asyncProperty(
    cases,
    fc.array(fc.nat(), { minLength: 2 }),
    fc.boolean(),
    async (own, picks, isRun) => {
      const [{ vector, values }, pageRows, mostPages] = own;
      fc.pre(values.length > 0);
      const rows = picks.map((pick) => pick % values.length);
      const numbers = isRun ? numbersFrom(Math.min(...rows), Math.max(...rows) + 1) : Float64Array.from(rows);
      const read = async (pages: readonly number[]) => {
        expect(pages.length).toBeLessThanOrEqual(mostPages);
        return pages.map((page) => [
          sliceVector(vector, page * pageRows, Math.min(values.length, (page + 1) * pageRows)),
        ]);
      };
      const [gathered] = await gatherPages(numbers, { pageRows, mostPages, read });
      expectVector(
        gathered,
        Array.from(numbers, (row) => values[row]),
      );
    },
  );
  await fc.assert(check, SEEDED);
});

test('batches are cut anew to one length', async () => {
  const check = fc.asyncProperty(several, fc.integer({ min: 1, max: 30 }), async (all, rows) => {
    const found = [];
    const batches = (async function* () {
      for (const { vector } of all) yield [vector, vector];
    })();
    for await (const [vector, twin] of rebatch(batches, rows)) {
      expect(twin).toBe(vector);
      found.push(valuesOf(vector));
    }
    expect(found.flat()).toEqual(all.flatMap(({ values }) => values));
    expect(found.slice(0, -1).filter(({ length }) => length !== rows)).toEqual([]);
  });
  await fc.assert(check, SEEDED);
});

test('packed vectors come back the same from any place in memory, and never from part of their bytes', () => {
  const check = fc.property(
    fc.array(shapes.chain(samples), { minLength: 1, maxLength: 4 }),
    fc.nat(8),
    (all, shift) => {
      const packed = packVectors(all.map(({ vector }) => vector));
      const moved = new Uint8Array(packed.length + shift);
      moved.set(packed, shift);
      const unpacked = unpackVectors(moved.subarray(shift));
      expect(unpacked.map(({ kind }) => kind)).toEqual(all.map(({ vector }) => vector.kind));
      all.forEach(({ values }, k) => expectVector(detached(unpacked[k]), values));
      expect(() => unpackVectors(packed.subarray(0, -1))).toThrow('cut short');
    },
  );
  fc.assert(check, SEEDED);
});

test('packed vectors have the bytes that databases hold', () => {
  const hex = (vector: any) =>
    Buffer.from(packVectors([vector]))
      .toString('hex')
      .match(/.{16}/g)!
      .join(' ');
  expect(hex(realVector(Float32Array.of(1, NaN)))).toBe('0801000002000000 0100000000000000 0000803f0000c07f');
  expect(hex(realVector(Float64Array.of(2)))).toBe('0900000001000000 0000000000000040');
  expect(hex(vectorOf({ type: 'boolean' }, [true, false, true]))).toBe('0000000003000000 0500000000000000');
  expect(hex(vectorOf({ type: 'text' }, ['ab']))).toBe('0a00000001000000 0000000002000000 6162000000000000');
  const integers = [Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array, Uint32Array, BigInt64Array];
  expect(integers.map((Type) => packVectors([integerVector(new Type(1))])[0])).toEqual([1, 2, 3, 4, 5, 6, 7]);
});

test('records give back any of their columns, for rows in any order', () => {
  const batches = fc.array(shapes, { minLength: 1, maxLength: 5 }).chain((all) => {
    const batch = fc.tuple(...all.map(samples));
    return fc.tuple(batch, batch);
  });
  const check = fc.property(
    batches,
    fc.array(fc.nat()),
    fc.array(fc.nat(), { minLength: 1 }),
    ([earlier, all], picks, chosen) => {
      const length = Math.min(...all.map(({ values }) => values.length));
      fc.pre(length > 0);
      const vectors = all.map(({ vector }) => sliceVector(vector, 0, length));
      const layout = layoutFor(vectors, layoutFor(earlier.map(({ vector }) => vector)));
      expect(layoutFor(vectors, layout)).toBe(layout);
      let words!: Int32Array;
      const starts = encodeRecords(layout, vectors, (count) => (words = new Int32Array(count).fill(-1)));
      const rows = picks.map((pick) => pick % length);
      const columns = chosen.map((pick) => pick % all.length);
      decodeRecords(layout, { words, starts: Int32Array.from(rows, (row) => starts[row]) }, columns).forEach(
        (vector, k) =>
          expectVector(
            vector,
            rows.map((row) => all[columns[k]].values[row]),
          ),
      );
    },
  );
  fc.assert(check, SEEDED);
});

test('runs on disk give back a column whose numbers grow wider', async () => {
  const runs = new ColumnRuns(64);
  const batches = [Int8Array.of(1, -2, 3), Int8Array.of(4, 5), Uint32Array.of(2 ** 32 - 1, 7), Int16Array.of(-8)];
  const ended = [];
  for (const values of batches) {
    const keys = Uint32Array.from(values, (value) => 99 - (value % 9));
    ended.push(...(await runs.add({ keys, columns: [] }, [integerVector(values)])));
  }
  ended.push(...(await runs.end()));
  const places = Float64Array.from(ended.flatMap(({ columns }) => valuesOf(columns[0]) as number[])).reverse();
  expect(valuesOf(runs.gather(places, [0])[0]).map(Number)).toEqual(batches.flatMap((values) => [...values]).reverse());
  expect(runs.gather(places.subarray(-2), [0])[0].kind).toBe('int8');
  await runs.close();
});

test('runs on disk give back few rows or many, with repeats, whatever their lengths', async () => {
  const random = seededRandom(16);
  const texts = Array.from({ length: 6000 }, (_, k) => `${k}`.padEnd(random() < 0.01 ? 3000 : 150 * random(), '.'));
  const runs = new ColumnRuns(100_000);
  const ended = [];
  for (const some of chunksOf(texts, 500)) {
    const keys = Uint32Array.from(some, () => 1000 * random());
    ended.push(...(await runs.add({ keys, columns: [] }, [vectorOf({ type: 'text' }, some)])));
  }
  ended.push(...(await runs.end()));
  const places = ended.flatMap(({ columns }) => valuesOf(columns[0]) as number[]);
  for (const count of [1, 30, 300, 3000, 30_000]) {
    const rows = Array.from({ length: count }, () => Math.floor(random() * texts.length)).flatMap((row) =>
      row % 3 === 0 ? [row, row] : row,
    );
    const [vector] = runs.gather(
      Float64Array.from(rows, (row) => places[row]),
      [0],
    );
    expect(valuesOf(vector).filter((text, k) => text !== texts[rows[k]])).toEqual([]);
    expect(vector.length).toBe(rows.length);
  }
  await runs.close();
});
