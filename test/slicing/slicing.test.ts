// Whatever is done a run at a time must equal what the engine does in one step.
import { expect, test } from 'vitest';
import { pack, unpack } from '../../src/slicing/parcel.js';
import { readJson } from '../../src/slicing/read-json.js';
import { sorted } from '../../src/slicing/sort.js';
import { jsonPieces } from '../../src/slicing/write-json.js';
import { QueryContext } from '../../src/query-context.js';
import { seededRandom } from '../support/random.js';

const random = seededRandom(14);
const pick = <T>(items: readonly T[]): T => items[Math.floor(random() * items.length)];
const KEYS = ['__proto__', '7', '0', 'a"]', 'b\\', 'é,', ''];

/** Of about `size` values, which are shared out unevenly. */
function data(size: number, depth = 0): unknown {
  if (size < 2 || depth > 6) return pick([null, true, random(), 'x\\"},[', '\\', [], {}, [random(), 1, 2]]);
  if (size > 1000 && random() < 0.15) return Array.from({ length: size / 4 }, () => [random(), -1, random()]);
  const count = random() < 0.3 ? size / 3 : 1 + 4 * random();
  const items = Array.from({ length: count }, () => data(((2 * size) / count) * random(), depth + 1));
  if (random() < 0.5) return items;
  return Object.fromEntries(items.map((item, k) => [k < 5 ? pick(KEYS) : `k${k}`, item]));
}

const SAMPLES = Array.from({ length: 8 }, () => data(20_000));

test('JSON is written and read in pieces as it is whole', async () => {
  let most = 0;
  for (const value of SAMPLES) {
    const text = JSON.stringify(value);
    const pieces = [...jsonPieces(value)];
    most = Math.max(most, pieces.length);
    expect(pieces.join('') === text).toBe(true);
    const spaced = ` ${JSON.stringify(value, null, pick([0, 1]))}\n`;
    expect(JSON.stringify(await readJson(spaced, new QueryContext())) === text).toBe(true);
  }
  expect(most).toBeGreaterThan(10);
});

test('text that is spoilt beside a long value is refused exactly when JSON.parse refuses it', async () => {
  const long = `["${'x'.repeat(70_000)}",1]`;
  const parts = [
    '{',
    '"a"',
    ':',
    '[',
    '1',
    ',',
    long,
    ',',
    long,
    ']',
    ',',
    '"a"',
    ':',
    long,
    ',',
    '"b"',
    ':',
    '2',
    '}',
  ];
  const spoilers = ['', ',', ']', '}', '[', '{', ':', '3', '"', ' ', '[]', long];
  let accepted = 0;
  for (let at = 0; at <= parts.length; at++) {
    for (const spoiler of spoilers) {
      for (const removed of [0, 1]) {
        const text = parts.toSpliced(at, removed, spoiler).join('');
        const outcome = (parse: () => unknown) =>
          Promise.resolve()
            .then(parse)
            .then(JSON.stringify, (error) => error.name);
        const expected = await outcome(() => JSON.parse(text));
        if (expected !== 'SyntaxError') accepted++;
        expect((await outcome(() => readJson(text, new QueryContext()))) === expected, `${at} ${spoiler[0]}`).toBe(
          true,
        );
      }
    }
  }
  expect(accepted).toBeGreaterThan(40);
});

test('a sort in runs is stable', async () => {
  const items = Array.from({ length: 20_001 }, (_, k) => [Math.floor(500 * random()), k]);
  const compare = (a: number[], b: number[]) => a[0] - b[0];
  expect(String(await sorted(items, compare, new QueryContext())) === String(items.toSorted(compare))).toBe(true);
});

test('a parcel arrives as it was sent', async () => {
  const through = async (value: unknown) =>
    unpack(structuredClone(await pack(value, new QueryContext())), new QueryContext());
  for (const value of SAMPLES) expect(JSON.stringify(await through(value)) === JSON.stringify(value)).toBe(true);
  const beyondJson = [undefined, new Float64Array(5000).fill(NaN), Array(2000).fill([-0, Infinity, 1]), 1n];
  expect(await through(beyondJson)).toEqual(beyondJson);
});
