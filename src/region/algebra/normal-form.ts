import { RAD_PER_ARCSEC } from '../../sphere/angle.js';
import type { HalfSpace, Region } from '../region.js';
import { StepLimit } from './step-limit.js';
import { decompose } from './convexes/decompose.js';
import { simplified, type Convex } from './convexes/simplify.js';
import { roughCap } from './enclosing-cap.js';
import { capArea, isPoint, opposite } from './half-spaces.js';
import { hasMoc, leavesOf } from './leaves.js';
import { withPolygonsForMocs } from './mocs/polygons.js';
import { holdsNothing, inverted } from './scanline/boundary.js';
import { trace } from './scanline/trace.js';

/** Multiplying out keeps the user's half-spaces, but grows exponentially. Past this many, the boundary is cut up. */
const MOST_MULTIPLIED_HALF_SPACES = 600;
const MOST_MERGED_CORNERS = 100;
/** This tolerance takes an edge for each quarter of a degree of a cell's side. */
const MOC_TOLERANCE_RAD = RAD_PER_ARCSEC;

/**
 * The region as a simplified union of convexes: none for an empty region, and one of no half-spaces for the whole
 * sky. Pieces without area are dropped, but a lone circle of radius 0 stays. The sides of a MOC's cells are
 * followed to within `MOC_TOLERANCE_RAD`.
 */
export function normalForm(region: Region): HalfSpace[][] {
  if (hasMoc(region)) return normalForm(withPolygonsForMocs(region, MOC_TOLERANCE_RAD, new StepLimit()));
  if (isPoint(region)) return [[region]];
  const stepLimit = new StepLimit();
  const convexes = convexesOf(region, false, stepLimit);
  const mayBeSky = convexes.length > 1 && capArea(roughCap(region)) === 4 * Math.PI;
  if (mayBeSky && holdsNothing(inverted(trace(region, stepLimit)))) return [[]];
  return convexes.map((convex) => [...convex]);
}

function convexesOf(region: Region, negated: boolean, stepLimit: StepLimit): Convex[] {
  if (region.kind === 'complement') return convexesOf(region.of, !negated, stepLimit);
  if (region.kind === 'halfSpace') {
    const side = negated ? opposite(region) : region;
    return isPoint(side) ? [] : isPoint(opposite(side)) ? [[]] : [[side]];
  }
  if ('parts' in region && !isOfManyCorners(region)) {
    const operands = region.parts.map((operand) => convexesOf(operand, negated, stepLimit));
    if (operands.length === 1) return operands[0];
    const convexes =
      (region.kind === 'union') !== negated ? simplified(operands.flat(), stepLimit) : product(operands, stepLimit);
    if (convexes) return convexes;
  }
  const boundary = trace(region, stepLimit);
  return decompose(negated ? inverted(boundary) : boundary, stepLimit);
}

/** Polygons have no half-spaces worth keeping, and cutting up the whole is quicker than merging their pieces. */
function isOfManyCorners(region: Region): boolean {
  const leaves = leavesOf(region);
  if (!leaves.every((leaf) => leaf.kind === 'polygon')) return false;
  return leaves.reduce((sum, { corners }) => sum + corners.length, 0) > MOST_MERGED_CORNERS;
}

/** The intersection of unions of convexes, unless it grows too large. */
function product(factors: readonly Convex[][], stepLimit: StepLimit): Convex[] | undefined {
  if (factors.some((factor) => factor.length === 0)) return [];
  const size = (convexes: readonly Convex[]): number => convexes.reduce((sum, convex) => sum + convex.length, 0);
  let convexes = simplified([factors.flatMap((factor) => (factor.length === 1 ? factor[0] : []))], stepLimit);
  let multiplied = 0;
  for (const factor of factors.filter((each) => each.length > 1)) {
    multiplied += size(convexes) * factor.length + size(factor) * convexes.length;
    if (multiplied > MOST_MULTIPLIED_HALF_SPACES) return undefined;
    convexes = simplified(
      convexes.flatMap((a) => factor.map((b) => [...a, ...b])),
      stepLimit,
    );
  }
  return convexes;
}
