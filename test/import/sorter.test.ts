import { expect, test } from 'vitest';
import { IdCheck } from '../../src/import/id-check.js';
import { Sorter } from '../../src/import/sorter.js';
import { seededRandom } from '../support/random.js';
import { vectorOf } from '../../src/table/build-vector.js';
import { integerVector, realVector } from '../../src/table/number-vector.js';
import { valueAt, valuesOf } from '../../src/table/value-at.js';

test.each([Infinity, 60_000])(
  'rows come out in order, with their columns, given %d bytes of memory',
  async (memory) => {
    const random = seededRandom(3);
    const sorter = new Sorter(memory);
    const expected: [number, number, bigint | null][] = [];
    for (let batch = 0; batch < 30; batch++) {
      const keys = Uint32Array.from({ length: 300 }, () => (random() < 0.3 ? 2 ** 31 : Math.floor(random() * 2 ** 32)));
      const order = Float64Array.from(keys, random);
      const longs = Array.from(keys, (key, row) => (batch % 2 && row === 5 ? null : 2n ** 60n + BigInt(key)));
      keys.forEach((key, row) => expected.push([key, order[row], longs[row]]));
      await sorter.add({ keys, columns: [realVector(order), vectorOf({ type: 'long' }, longs)] });
    }
    const found: unknown[] = [];
    for await (const { keys, columns } of sorter.sorted(
      ([order]: any) =>
        (a, b) =>
          order.values[a] - order.values[b],
    )) {
      keys.forEach((key, row) => found.push([key, valueAt(columns[0], row), valueAt(columns[1], row)]));
    }
    await sorter.close();
    expect(found).toEqual(expected.sort((a, b) => a[0] - b[0] || a[1] - b[1]));
  },
);

test('more rows than a band holds come out in order, though one key has most of them', async () => {
  const random = seededRandom(4);
  const sorter = new Sorter(Infinity);
  const keys = Uint32Array.from({ length: 250_000 }, () => (random() < 0.4 ? 5000 : 2 ** (32 * random())));
  for (let start = 0; start < keys.length; start += 10_000) {
    const places = realVector(Float64Array.from({ length: 10_000 }, (_, row) => start + row));
    await sorter.add({ keys: keys.slice(start, start + 10_000), columns: [places, places] });
  }
  const places: number[] = [];
  for await (const { columns } of sorter.sorted())
    for (const place of valuesOf(columns[1])) places.push(place as number);
  expect(places.join() === [...keys.keys()].sort((a, b) => keys[a] - keys[b]).join()).toBe(true);
});

test.each([
  [[-1n, 0n, 2n ** 31n, 2n ** 32n - 1n, 2n ** 32n], undefined],
  [[2n ** 31n, 1n, 2n ** 31n], 2],
  [[-(2n ** 40n), 2n ** 40n, -(2n ** 40n)], 2],
])('the ids %s have a repeat at %s', async (ids, place) => {
  const check = new IdCheck(Infinity, String);
  await check.add(integerVector(BigInt64Array.from(ids)), Float64Array.from(ids.keys()));
  expect((await check.fault())?.place).toBe(place);
});

test.each(['text', 'long'] as const)('the first repeated %s id is found across runs on disk', async (type) => {
  const check = new IdCheck(20_000, (place) => `line ${place}`);
  for (let start = 0; start < 6000; start += 500) {
    const places = Float64Array.from({ length: 500 }, (_, row) => start + row);
    const numbers = Array.from(places, (place) => (place === 4321 ? 17 : place === 5999 ? 3 : place));
    await check.add(vectorOf({ type }, numbers), places);
  }
  expect(await check.fault()).toEqual({ place: 4321, problem: 'duplicate id "17", first seen at line 17' });
  await check.close();
});
