import { expect, test } from 'vitest';
import { compareText } from '../../src/table/ids.js';
import { CIRCULAR_ERRORS } from '../../src/match/error-models/circular.js';
import { TierStats, tierOf } from '../../src/match/tiers.js';
import { gaussian, seededRandom } from '../support/random.js';
import { anywhere, offset } from '../support/sky.js';

/** A member of one row. */
function lone(ra: number, dec: number, sigmaArcsec: number) {
  const points = { ra: Float64Array.of(ra), dec: Float64Array.of(dec), sigmaArcsec: Float64Array.of(sigmaArcsec) };
  return { points, at: points };
}

test('99% of true pairs have a chi-square under 9.21, with errors from 10 microarcseconds up', () => {
  const random = seededRandom(9);
  const trials = 40_000;
  let under = 0;
  for (let trial = 0; trial < trials; trial++) {
    const [truth, pair] = [anywhere(random), CIRCULAR_ERRORS.newDetections()];
    for (const sigmaArcsec of [10 ** (6 * random() - 5), 10 ** (6 * random() - 5)]) {
      const [east, north] = [gaussian(random), gaussian(random)];
      const seen = offset(
        truth,
        (sigmaArcsec * Math.hypot(east, north)) / 3600,
        (Math.atan2(east, north) * 180) / Math.PI,
      );
      pair.push(lone(seen.ra, seen.dec, sigmaArcsec), 0);
    }
    if (pair.chiSquare < 9.21) under++;
  }
  // Three standard deviations of the binomial count.
  expect(Math.abs(under / trials - 0.99)).toBeLessThan(3 * Math.sqrt((0.99 * 0.01) / trials));
});

test('the statistics of a pair are those of the closed formula', () => {
  const pair = CIRCULAR_ERRORS.newDetections();
  pair.push(lone(10, 0, 0.3), 0);
  pair.push(lone(10, 1 / 3600, 0.4), 0);
  const variance = (0.5 / 206264.806247) ** 2;
  expect(pair.chiSquare).toBeCloseTo(4, 8);
  expect(pair.log10Bayes).toBeCloseTo(Math.log10((2 / variance) * Math.exp(-2)), 8);
});

test('the best position is weighted across RA 0, and plain when an error is unknown', () => {
  const west = lone(359.999, 0, 1);
  const tuple = Int32Array.of(0, 0);
  expect(CIRCULAR_ERRORS.bestPosition([west, lone(0.004, 0, 0.5)], tuple).ra).toBeCloseTo(0.003, 9);
  expect(CIRCULAR_ERRORS.bestPosition([west, lone(0.004, 0, NaN)], tuple).ra).toBeCloseTo(0.0015, 9);
});

test('a very fast star has a tier of its own', () => {
  const pmra = Float64Array.from({ length: 1000 }, (_, row) => (row === 7 ? 10_000 : row % 20));
  const rows = { pmra, pmdec: new Float64Array(1000), epoch: new Float64Array(1000).fill(2016) };
  const stats = new TierStats();
  stats.add(rows, 1000);
  const { tiers, tierLimits } = stats.result();
  expect(tiers.map(({ motion }) => motion?.maxSpeed)).toEqual([19, 10_000]);
  expect([tierOf(rows, 19, tierLimits), tierOf(rows, 7, tierLimits)]).toEqual([0, tiers[1].tier]);
});

test('text is ordered as its UTF-8 bytes', () => {
  const texts = ['', 'a', 'a ', 'A', 'é', '\uffee', '𝛼', '𝛽', '𝛼a'];
  expect(texts.toSorted(compareText)).toEqual(texts.toSorted((a, b) => Buffer.from(a).compare(Buffer.from(b))));
});
