// Spans are whole zones high, which is far more of an archive than a small region needs.
import type { Circles } from '../../match/windows.js';
import { boundingCaps } from '../../region/algebra/bounds.js';
import { roughCap } from '../../region/algebra/enclosing-cap.js';
import { leavesOf } from '../../region/algebra/leaves.js';
import type { HalfSpace, Region } from '../../region/region.js';
import { MARGIN_DEG, RAD_PER_DEG } from '../../sphere/angle.js';
import { positionOf } from '../../sphere/vector.js';
import type { Catalog } from '../catalog.js';

/** Tight caps take long to find for a region of more parts than this, and a polygon's rough cap is tight enough. */
const MOST_LEAVES = 16;

const knownCaps = new WeakMap<Region, HalfSpace[]>();

/** For a remote catalog, circles that hold a region and all within `reach` degrees of it, unless they are huge. */
export function circlesRound(region: Region | undefined, { isRemote }: Catalog, reach = 0): Circles | undefined {
  if (!region || !isRemote) return undefined;
  const caps = capsOf(region);
  const radius = Float64Array.from(caps, ({ radiusRad }) => radiusRad / RAD_PER_DEG + reach + MARGIN_DEG);
  if (caps.length === 0 || radius.some((degrees) => degrees >= 90)) return undefined;
  const centres = caps.map(({ centre }) => positionOf(centre));
  return { ra: Float64Array.from(centres, ({ ra }) => ra), dec: Float64Array.from(centres, ({ dec }) => dec), radius };
}

function capsOf(region: Region): HalfSpace[] {
  if (!knownCaps.has(region)) {
    const isRough = region.kind === 'polygon' || leavesOf(region).length > MOST_LEAVES;
    knownCaps.set(region, isRough ? [roughCap(region)] : boundingCaps(region));
  }
  return knownCaps.get(region)!;
}
