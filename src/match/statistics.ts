import { normalizeRa, RAD_PER_ARCSEC, RAD_PER_DEG } from '../sphere/angle.js';
import { chordSquared, cosDec, type Position } from '../sphere/position.js';

/** `1 / sigma^2` in radians. */
export function weightOf(sigmaArcsec: number): number {
  return (sigmaArcsec * RAD_PER_ARCSEC) ** -2;
}

/** A missing, zero or negative error cannot be weighed, nor one so extreme that a product of weights overflows. */
export function isUsableSigma(sigmaArcsec: number): boolean {
  return sigmaArcsec > 1e-50 && sigmaArcsec < 1e50;
}

/**
 * The detections of a tuple, as a stack, with the statistics of Budavari and Szalay (2008). They are sums over
 * differences between points: the running sum `a - |sum(w x)|` cancels to noise at Gaia's errors.
 */
export class Detections {
  count = 0;
  private readonly ra: number[] = [];
  private readonly dec: number[] = [];
  private readonly weight: number[] = [];
  // Entry n of these holds for the first n detections.
  private readonly weightSum = [0];
  private readonly logWeightSum = [0];
  private readonly pairSum = [0];

  push(ra: number, dec: number, sigmaArcsec: number): void {
    const [n, weight] = [this.count++, weightOf(sigmaArcsec)];
    let pairs = 0;
    for (let i = 0; i < n; i++) pairs += this.weight[i] * chordSquared(this.ra[i], this.dec[i], ra, dec);
    this.ra[n] = ra;
    this.dec[n] = dec;
    this.weight[n] = weight;
    this.weightSum[n + 1] = this.weightSum[n] + weight;
    this.logWeightSum[n + 1] = this.logWeightSum[n] + Math.log(weight);
    this.pairSum[n + 1] = this.pairSum[n] + weight * pairs;
  }

  pop(): void {
    this.count--;
  }

  /** It never falls when a detection is added. */
  get chiSquare(): number {
    return this.pairSum[this.count] / this.weightSum[this.count];
  }

  get log10Bayes(): number {
    const n = this.count;
    return ((n - 1) * Math.LN2 + this.logWeightSum[n] - Math.log(this.weightSum[n]) - this.chiSquare / 2) / Math.LN10;
  }

  /**
   * An upper bound on `log10Bayes` once further detections are added, wherever they lie. Each has a weight of at most
   * some `u`: `weights` is the sum of those, and `logFactors` the sum of their `ln 2u`.
   *
   * Proof. `ln B = (n - 1) ln 2 + sum(ln w) - ln sum(w) - chiSquare / 2`.
   * - `chiSquare` is the least value of `sum(w |x - m|^2)` over all points `m` of space. A further detection adds a
   *   term that is not negative for any `m`, so the present `chiSquare` is at most the final one.
   * - The other terms have the derivative `1 / w - 1 / sum(w)` in each weight, which is not negative. So they are
   *   greatest when every further weight is its `u`.
   */
  mostLog10Bayes(weights: number, logFactors: number): number {
    return this.log10Bayes + (logFactors - Math.log1p(weights / this.weightSum[this.count])) / Math.LN10;
  }
}

/** The error-weighted mean of the positions that are there, or their plain mean where any error is unknown. */
export function bestPosition(points: readonly ((Position & { readonly sigma: number }) | null)[]): Position {
  let weighed = true;
  for (const point of points) weighed &&= point === null || isUsableSigma(point.sigma);
  // In a frame turned to the first RA, where the angles are small and their sines quick.
  const origin = points[0]!.ra;
  let x = 0;
  let y = 0;
  let z = 0;
  for (const point of points) {
    if (point === null) continue;
    const weight = weighed ? 1 / (point.sigma * point.sigma) : 1;
    const turn = (point.ra - origin) * RAD_PER_DEG;
    const outward = weight * cosDec(point.dec);
    x += outward * Math.cos(turn);
    y += outward * Math.sin(turn);
    z += weight * Math.sin(point.dec * RAD_PER_DEG);
  }
  return {
    ra: normalizeRa(origin + Math.atan2(y, x) / RAD_PER_DEG),
    dec: Math.atan2(z, Math.sqrt(x * x + y * y)) / RAD_PER_DEG,
  };
}
