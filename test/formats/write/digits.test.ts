import { describe, expect, it } from 'vitest';
import { ByteWriter } from '../../../src/formats/write/byte-writer.js';
import { MAX_NUMBER_BYTES, putLong } from '../../../src/formats/write/digits.js';
import { seededRandom } from '../../support/random.js';

function written(write: (out: ByteWriter) => void): string {
  const out = new ByteWriter(0);
  write(out);
  return out.written().toString();
}
const double = (value: number) => written((out) => out.double(value));
const unlikeEngine = (values: number[]) => values.filter((x) => double(x) !== String(x).replace(/^-?\d+$/, '$&.0'));

function neighbors(value: number): number[] {
  const [bits] = new BigInt64Array(Float64Array.of(value).buffer);
  return [...new Float64Array(BigInt64Array.from([-2n, -1n, 0n, 1n, 2n], (step) => bits + step).buffer)];
}

describe('putDouble', () => {
  it("gives the engine's digits for numbers of every size and length", () => {
    const random = seededRandom(1);
    const full = Array.from({ length: 100_000 }, () => (random() - 0.5) * 10 ** (random() * 30 - 10));
    expect(unlikeEngine(full)).toEqual([]);
    expect(unlikeEngine(full.map(Math.fround))).toEqual([]);
    expect(unlikeEngine(full.map((x, i) => Number(x.toPrecision(1 + (i % 17)))))).toEqual([]);
  });

  it('is right beside powers of two and ten, where the gaps and the digit count change', () => {
    const exponents = Array.from({ length: 161 }, (_, i) => i - 80);
    expect(unlikeEngine(exponents.flatMap((n) => [2 ** n, Number(`1e${n}`)]).flatMap(neighbors))).toEqual([]);
  });

  it('marks whole numbers as reals, and keeps the sign of zero', () => {
    expect([5, 0, -0, 1e15, 1e21, 5e-324].map(double)).toEqual([
      '5.0',
      '0.0',
      '-0.0',
      '1000000000000000.0',
      '1e+21',
      '5e-324',
    ]);
  });
});

it('putLong writes every digit', () => {
  const sizes = [0n, 9n, 10n, 10n ** 9n, 2n ** 31n - 1n, 2n ** 31n, 2n ** 32n, 2n ** 53n + 1n, 2n ** 63n - 1n];
  const random = seededRandom(2);
  for (let k = 0; k < 20_000; k++) {
    const round = BigInt(Math.floor(9e10 * random() ** 4)) * 10n ** 8n;
    sizes.push(round + BigInt(k % 5), round + 10n ** 8n - BigInt(k % 1500), round + BigInt(Math.floor(1e8 * random())));
  }
  const values = [...sizes, ...sizes.map((size) => -size - 1n)];
  const bytes = Buffer.alloc(MAX_NUMBER_BYTES);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const long = (value: bigint) =>
    bytes.toString('latin1', 0, putLong(view, 0, Number(value >> 32n), Number(BigInt.asIntN(32, value))));
  expect(values.filter((value) => long(value) !== String(value))).toEqual([]);
});

it('putWhole writes every digit up to 2^53', () => {
  const edges = Array.from({ length: 16 }, (_, n) => [10 ** n - 1, 10 ** n, 9 * 10 ** n - 1]).flat();
  const values = [...edges, 2 ** 53 - 1, 9_007_199_199_999_999];
  expect(values.map((value) => written((out) => out.whole(value)))).toEqual(values.map(String));
});
