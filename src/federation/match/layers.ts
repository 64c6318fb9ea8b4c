import type { Criterion } from '../../match/criterion.js';
import type { SigmaRange } from '../../match/statistics.js';
import { MARGIN_DEG, RAD_PER_DEG } from '../../sphere/angle.js';
import { RAD_PER_MAS } from '../../sphere/proper-motion.js';
import type { CheckedMember } from './query.js';

/** Rows of a member that are searched for at one width. */
export interface Layer {
  /** Undefined when the layer is all of the catalog. */
  readonly tier?: number;
  readonly sigmaArcsec: SigmaRange;
  /** The furthest that any of its rows moves by the epoch of the match, in degrees. */
  readonly drift: number;
}

/** How one match divides a member's rows. */
export interface MemberLayers {
  /** The ordinary rows come first. */
  readonly layers: readonly Layer[];
  /** The errors of all the layers. */
  readonly sigmaArcsec: SigmaRange;
  readonly moves: boolean;
  /** Whether the rows' own errors or motions decide their reach, so that each tier of the catalog is a layer. */
  readonly tiered: boolean;
}

/** A member with no errors is empty, or its criterion needs none: any range will do for it. */
const ANY_SIGMA_ARCSEC: SigmaRange = { min: 1, max: 1 };

export function hasErrors({ catalog, sigmaArcsec }: CheckedMember): boolean {
  return sigmaArcsec !== undefined || catalog.shape.tiers.some(({ sigma }) => sigma);
}

export function layersOf(member: CheckedMember, criterion: Criterion, epoch: number | undefined): MemberLayers {
  const { tiers } = member.catalog.shape;
  const ownErrors = member.sigmaArcsec === undefined;
  const sigmaArcsec = sigmaRangeOf(member);
  const moves = epoch !== undefined && tiers.some(({ motion }) => motion);
  const tiered = moves || (criterion.needsErrors && ownErrors);
  const layers = (tiered ? tiers : [undefined]).map((tier) => {
    const motion = moves ? tier?.motion : undefined;
    const years = motion ? Math.max(Math.abs(epoch! - motion.minEpoch), Math.abs(epoch! - motion.maxEpoch)) : 0;
    return {
      tier: tiers.length > 1 ? tier?.tier : undefined,
      sigmaArcsec: (ownErrors && tier?.sigma) || sigmaArcsec,
      drift: motion ? (motion.maxSpeed * years * RAD_PER_MAS) / RAD_PER_DEG + MARGIN_DEG : 0,
    };
  });
  return { layers, sigmaArcsec, moves, tiered };
}

function sigmaRangeOf({ catalog, sigmaArcsec }: CheckedMember): SigmaRange {
  if (sigmaArcsec !== undefined) return { min: sigmaArcsec, max: sigmaArcsec };
  const ranges = catalog.shape.tiers.flatMap(({ sigma }) => sigma ?? []);
  if (ranges.length === 0) return ANY_SIGMA_ARCSEC;
  return { min: Math.min(...ranges.map(({ min }) => min)), max: Math.max(...ranges.map(({ max }) => max)) };
}
