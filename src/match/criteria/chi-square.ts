import type { Criterion, TupleTest } from '../criterion.js';
import type { Detections } from '../error-models/error-model.js';
import { mostVariance, reachOfChord, StatisticScorer } from './statistic.js';

/** The chi-square of the points about their best position is at most the limit. */
export function chiSquareCriterion(limit: number): Criterion {
  const test = new ChiSquareTest(limit);
  return {
    needsErrors: true,
    // The chi-square of a tuple is at least that of any pair in it: chord^2 / (variance + variance).
    reach: () => (_, anchorArcsec, pointArcsec) =>
      reachOfChord(Math.sqrt(limit * (mostVariance(anchorArcsec) + mostVariance(pointArcsec)))),
    test: () => test,
    scorer: (members, errors) => new StatisticScorer(members, errors, test),
  };
}

class ChiSquareTest implements TupleTest {
  readonly worstWithFit: number;

  constructor(readonly worst: number) {
    this.worstWithFit = worst;
  }

  score(detections: Detections): number {
    return detections.chiSquare;
  }

  fits(detections: Detections): boolean {
    return detections.chiSquare <= this.worst;
  }

  noteCandidates(): void {}

  /** No further point lowers a chi-square. */
  leastScore(detections: Detections): number {
    return detections.chiSquare;
  }
}
