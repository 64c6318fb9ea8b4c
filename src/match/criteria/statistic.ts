// What the criteria that weigh points by their errors have in common.
import { MARGIN_DEG } from '../../sphere/angle.js';
import { angleOfChord } from '../../sphere/position.js';
import type { Scorer, TupleTest } from '../criterion.js';
import type { Detections, ErrorModel } from '../error-models/error-model.js';
import { ABSENT, type MemberRows } from '../member.js';
import { weightOf, type SigmaRange } from '../statistics.js';

/** The variance of the largest error in a range, in square radians. */
export function mostVariance(sigmaArcsec: SigmaRange): number {
  return 1 / weightOf(sigmaArcsec.max);
}

/** The reach that holds a chord, with a margin for rounding. A chord of NaN, which no point can have, gives -1. */
export function reachOfChord(chord: number): number {
  return chord >= 0 ? angleOfChord(chord) + MARGIN_DEG : -1;
}

/** Scores a tuple by the statistic that tests it. */
export class StatisticScorer implements Scorer {
  readonly worst: number;
  /** A row that suits the anchor badly may suit the other members well. */
  readonly rivalMargin = Infinity;
  private readonly detections: Detections;

  constructor(
    private readonly members: readonly MemberRows[],
    private readonly errors: ErrorModel,
    private readonly test: TupleTest,
  ) {
    this.worst = test.worst;
    this.detections = errors.newDetections();
  }

  score(tuple: Int32Array): number {
    const { detections, members } = this;
    detections.clear();
    for (let member = 0; member < tuple.length; member++) {
      if (tuple[member] !== ABSENT) detections.push(members[member], tuple[member]);
    }
    return this.test.score(detections);
  }

  pairScore(anchor: number, member: number, row: number): number {
    const { detections, members } = this;
    detections.clear();
    detections.push(members[0], anchor);
    detections.push(members[member], row);
    return this.test.score(detections);
  }

  compareAlike(member: number, a: number, b: number): number {
    const { at, points } = this.members[member];
    return at.ra[a] - at.ra[b] || at.dec[a] - at.dec[b] || this.errors.compare(points, a, b);
  }
}
