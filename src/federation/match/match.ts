import { ABSENT, type Placed } from '../../match/member.js';
import { Detections, isUsableSigma } from '../../match/statistics.js';
import { ARCSEC_PER_DEG } from '../../sphere/angle.js';
import { separation, type Position } from '../../sphere/position.js';

/** Where a member of a match is at its epoch, and its error in arcseconds: NaN if that is unknown. */
interface Detection extends Position {
  readonly sigma: number;
}

/** In the order of the members, with null for one that is absent. */
export type MatchDetections = readonly (Detection | null)[];

/** Those of the tuple that begins at `offset`. */
export function detectionsAt(members: readonly Placed[], tuples: Int32Array, offset: number): MatchDetections {
  return members.map(({ at, points }, member) => {
    const row = tuples[offset + member];
    return row === ABSENT ? null : { ra: at.ra[row], dec: at.dec[row], sigma: points.sigma?.[row] ?? NaN };
  });
}

export function separationsArcsec(detections: MatchDetections): (number | null)[] {
  const anchor = detections[0]!;
  return detections.map((own) => own && separation(anchor.ra, anchor.dec, own.ra, own.dec) * ARCSEC_PER_DEG);
}

/** Over the members that are present. Undefined unless each of them has an error. */
export function matchStatistics(detections: MatchDetections): Pick<Detections, 'chiSquare' | 'log10Bayes'> | undefined {
  if (detections.some((own) => own && !isUsableSigma(own.sigma))) return undefined;
  const statistics = new Detections();
  for (const own of detections) if (own) statistics.push(own.ra, own.dec, own.sigma);
  return statistics;
}
