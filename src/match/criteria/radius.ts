import { ARCSEC_PER_DEG } from '../../sphere/angle.js';
import { separation } from '../../sphere/position.js';
import type { Criterion, Scorer } from '../criterion.js';
import { ABSENT, type MemberRows } from '../member.js';

/** A sum of squares may round away a difference between two of them, up to this share of the largest possible. */
const SUM_ROUNDING = 1e-13;

/** Every point is within the radius of the anchor. */
export function radiusCriterion(radiusArcsec: number): Criterion {
  const radius = radiusArcsec / ARCSEC_PER_DEG;
  return {
    needsErrors: false,
    reach: () => () => radius,
    test: () => undefined,
    scorer: (members) => new SeparationScorer(members, Math.min(180, radius)),
  };
}

/** Scores a tuple by the sum of its squared separations from the anchor. */
class SeparationScorer implements Scorer {
  readonly worst = Infinity;
  /** Each member adds its own square to the score, so only its nearest rows can be in the best tuple. */
  readonly rivalMargin: number;

  constructor(
    private readonly members: readonly MemberRows[],
    radius: number,
  ) {
    this.rivalMargin = SUM_ROUNDING * radius * radius;
  }

  score(tuple: Int32Array): number {
    let squares = 0;
    for (let member = 1; member < tuple.length; member++) {
      if (tuple[member] !== ABSENT) squares += this.pairScore(tuple[0], member, tuple[member]);
    }
    return squares;
  }

  pairScore(anchor: number, member: number, row: number): number {
    const from = this.members[0].at;
    const to = this.members[member].at;
    return separation(from.ra[anchor], from.dec[anchor], to.ra[row], to.dec[row]) ** 2;
  }

  compareAlike(): number {
    return 0;
  }
}
