import { normalizeRa, RAD_PER_DEG } from '../../sphere/angle.js';
import { chordSquared, cosDec, type Position } from '../../sphere/position.js';
import type { Positions } from '../../table/positions.js';
import type { IntList } from '../int-list.js';
import { ABSENT, type MemberRows } from '../member.js';
import { isUsableSigma, weightOf } from '../statistics.js';
import type { Detections, ErrorModel } from './error-model.js';

/** A row's error is Gaussian, with the same sigma on each axis. */
export const CIRCULAR_ERRORS: ErrorModel = {
  fields: ['sigmaArcsec'],
  withSigma: (points, sigmaArcsec) => ({
    ...points,
    sigmaArcsec: new Float64Array(points.ra.length).fill(sigmaArcsec),
  }),
  isUsable,
  reachSigmasArcsec: (points) => points.sigmaArcsec!,
  greatestWeight,
  compare: (points, a, b) => points.sigmaArcsec![a] - points.sigmaArcsec![b],
  newDetections: () => new CircularDetections(),
  bestPosition,
};

function isUsable(points: Positions, row: number): boolean {
  return points.sigmaArcsec !== undefined && isUsableSigma(points.sigmaArcsec[row]);
}

function greatestWeight(points: Positions, { items, length }: IntList): number {
  const sigmasArcsec = points.sigmaArcsec!;
  let leastArcsec = Infinity;
  for (let i = 0; i < length; i++) leastArcsec = Math.min(leastArcsec, sigmasArcsec[items[i]]);
  return weightOf(leastArcsec);
}

function bestPosition(members: readonly MemberRows[], tuple: Int32Array): Position {
  let weighed = true;
  for (let member = 0; member < members.length; member++) {
    weighed &&= tuple[member] === ABSENT || isUsable(members[member].points, tuple[member]);
  }
  // The sums are in a frame turned to the anchor's RA, where the angles are small and their sines quick.
  const origin = members[0].at.ra[tuple[0]];
  let x = 0;
  let y = 0;
  let z = 0;
  for (let member = 0; member < members.length; member++) {
    const row = tuple[member];
    if (row === ABSENT) continue;
    const { at, points } = members[member];
    const sigmaArcsec = weighed ? points.sigmaArcsec![row] : 1;
    const weight = 1 / (sigmaArcsec * sigmaArcsec);
    const turnRad = (at.ra[row] - origin) * RAD_PER_DEG;
    const outward = weight * cosDec(at.dec[row]);
    x += outward * Math.cos(turnRad);
    y += outward * Math.sin(turnRad);
    z += weight * Math.sin(at.dec[row] * RAD_PER_DEG);
  }
  return {
    ra: normalizeRa(origin + Math.atan2(y, x) / RAD_PER_DEG),
    dec: Math.atan2(z, Math.sqrt(x * x + y * y)) / RAD_PER_DEG,
  };
}

/**
 * The statistics of Budavari and Szalay (2008). They are sums over differences between points: the running sum
 * `a - |sum(w x)|` cancels to noise at Gaia's errors.
 */
class CircularDetections implements Detections {
  private count = 0;
  private readonly ra: number[] = [];
  private readonly dec: number[] = [];
  private readonly weight: number[] = [];
  // Entry n of these holds for the first n detections.
  private readonly weightSum = [0];
  private readonly logWeightSum = [0];
  private readonly pairSum = [0];

  push({ at, points }: MemberRows, row: number): void {
    const n = this.count++;
    const ra = at.ra[row];
    const dec = at.dec[row];
    const weight = weightOf(points.sigmaArcsec![row]);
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

  clear(): void {
    this.count = 0;
  }

  get chiSquare(): number {
    return this.pairSum[this.count] / this.weightSum[this.count];
  }

  get log10Bayes(): number {
    const n = this.count;
    return ((n - 1) * Math.LN2 + this.logWeightSum[n] - Math.log(this.weightSum[n]) - this.chiSquare / 2) / Math.LN10;
  }

  /**
   * Proof of the bound. `ln B = (n - 1) ln 2 + sum(ln w) - ln sum(w) - chiSquare / 2`.
   * - `chiSquare` is the least value of `sum(w |x - m|^2)` over all points `m` of space. A further detection adds a
   *   term that is not negative for any `m`, so the present `chiSquare` is at most the final one.
   * - The other terms have the derivative `1 / w - 1 / sum(w)` in each weight, which is not negative. So they are
   *   greatest when every further weight is its `u`.
   */
  mostLog10Bayes(weights: number, logFactors: number): number {
    return this.log10Bayes + (logFactors - Math.log1p(weights / this.weightSum[this.count])) / Math.LN10;
  }
}
