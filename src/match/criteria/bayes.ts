import type { Criterion, MemberErrors, Reach, TupleTest } from '../criterion.js';
import type { Detections, ErrorModel } from '../error-models/error-model.js';
import type { IntList } from '../int-list.js';
import { ABSENT, type MemberRows } from '../member.js';
import { weightOf } from '../statistics.js';
import { mostVariance, reachOfChord, StatisticScorer } from './statistic.js';

/** The logarithm of the points' Bayes factor B, after Budavari and Szalay (2008), is at least the limit. */
export function bayesCriterion(limit: number): Criterion {
  return {
    needsErrors: true,
    reach: (members) => bayesReach(limit, members),
    test: (members, errors) => new BayesTest(limit, members, errors),
    scorer: (members, errors) => new StatisticScorer(members, errors, new BayesTest(limit, members, errors)),
  };
}

function bayesReach(limit: number, members: readonly MemberErrors[]): Reach {
  // B at a chi-square of 0 grows with every weight, so the smallest errors allow the greatest chi-square.
  const mostChiSquare = (weights: number[]): number => {
    const logProduct = weights.reduce((sum, weight) => sum + Math.log(weight), 0);
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    return 2 * ((weights.length - 1) * Math.LN2 + logProduct - Math.log(total) - limit * Math.LN10);
  };
  const musts = members.flatMap(({ role, sigmaArcsec }, index) =>
    index > 0 && role === 'MUST' ? [{ index, weight: weightOf(sigmaArcsec.min) }] : [],
  );
  return (member, anchorArcsec, pointArcsec) => {
    const anchorWeight = weightOf(anchorArcsec.min);
    const pointWeight = weightOf(pointArcsec.min);
    const weights = [anchorWeight, ...musts.map(({ index, weight }) => (index === member ? pointWeight : weight))];
    const pairVariance = mostVariance(anchorArcsec) + mostVariance(pointArcsec);
    if (members[member].role === 'MUST') return reachOfChord(Math.sqrt(mostChiSquare(weights) * pairVariance));
    // A further point multiplies B as if it were paired with the mean of the MUST points, carrying their total
    // weight. That mean lies within sqrt(chi-square) sigmas of the anchor.
    const toMean = musts.length === 0 ? 0 : Math.sqrt(mostChiSquare(weights) * mostVariance(anchorArcsec));
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    return reachOfChord(toMean + Math.sqrt(mostChiSquare([total, pointWeight]) * pairVariance));
  };
}

/** The score is -log10 B. */
class BayesTest implements TupleTest {
  readonly worst: number;
  /** A point that fits adds at least the limit to a log10 B that has reached the limit already. */
  readonly worstWithFit: number;
  /** For each member, the greatest weight among its candidates. */
  private readonly heaviest: Float64Array;

  constructor(
    private readonly limit: number,
    private readonly members: readonly MemberRows[],
    private readonly errors: ErrorModel,
  ) {
    this.worst = -limit;
    this.worstWithFit = -2 * limit;
    this.heaviest = new Float64Array(members.length);
  }

  score(detections: Detections): number {
    return -detections.log10Bayes;
  }

  fits(detections: Detections, before: number): boolean {
    return before - this.score(detections) >= this.limit;
  }

  noteCandidates(member: number, candidates: IntList): void {
    this.heaviest[member] = this.errors.greatestWeight(this.members[member].points, candidates);
  }

  leastScore(
    detections: Detections,
    tuple: Int32Array,
    members: readonly number[],
    candidates: readonly IntList[],
  ): number {
    let weights = 0;
    let logFactors = 0;
    for (const member of members) {
      if (tuple[member] !== ABSENT || candidates[member].length === 0) continue;
      weights += this.heaviest[member];
      logFactors += Math.log(2 * this.heaviest[member]);
    }
    return -detections.mostLog10Bayes(weights, logFactors);
  }
}
