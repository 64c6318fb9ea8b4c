import { angleRad, antipode, length, normalize, type UnitVector, type Vector } from '../../sphere/vector.js';
import { radiansOfChord } from '../locator/locator.js';
import { capOfCorners } from '../locator/polygon-locator.js';
import type { HalfSpace, Region } from '../region.js';
import { farthestRad, pointsAlong, type Arc } from './arc.js';
import { cap, opposite } from './half-spaces.js';
import type { Boundary } from './scanline/boundary.js';
import { intoFrame } from './scanline/frame.js';
import { oddBelow } from './scanline/piece.js';

const SKY = cap(normalize([0, 0, 1]), Math.PI);

const rough = new WeakMap<Region, HalfSpace>();

/** A cap that holds the region, to rounding, from its tree alone. It may be far too large. */
export function roughCap(region: Region): HalfSpace {
  if (region.kind === 'halfSpace') return region;
  let known = rough.get(region);
  if (!known) rough.set(region, (known = roughCapOf(region)));
  return known;
}

function roughCapOf(region: Exclude<Region, HalfSpace>): HalfSpace {
  switch (region.kind) {
    case 'polygon': {
      const around = capOfCorners(region.corners);
      return around ? cap(around.centre, radiansOfChord(around.chord)) : SKY;
    }
    case 'union':
      return capAround(region.parts.map(roughCap));
    case 'intersection':
      return region.parts.map(roughCap).reduce((a, b) => (b.radiusRad < a.radiusRad ? b : a), SKY);
    case 'complement':
      return region.of.kind === 'halfSpace' ? opposite(region.of) : SKY;
    case 'moc':
      return SKY;
  }
}

function capAround(caps: readonly HalfSpace[]): HalfSpace {
  const centre = middleOf(caps.map((each) => each.centre));
  return cap(
    centre,
    caps.reduce((most, each) => Math.max(most, angleRad(centre, each.centre) + each.radiusRad), 0),
  );
}

/** Points spread along the arcs, enough to show their shape. */
export function landmarksOf(arcs: readonly Arc[]): UnitVector[] {
  return arcs.flatMap((arc) => pointsAlong(arc, Math.ceil(arc.turnRad / (Math.PI / 8))));
}

/** A cap that holds the inside of a boundary, to rounding, and is not much larger than it must be. */
export function tightCap(boundary: Boundary, arcs: readonly Arc[]): HalfSpace {
  const centre = middleOf(landmarksOf(arcs));
  // No edge lies beyond the cap, so all that is beyond it is on the same side as the antipode of its centre.
  if (oddBelow(boundary.pieces, intoFrame(boundary.frame, antipode(centre))) !== boundary.holdsSouthPole) {
    return cap(centre, Math.PI);
  }
  return cap(
    centre,
    arcs.reduce((most, arc) => Math.max(most, farthestRad(arc, centre)), 0),
  );
}

/** The direction of the middle of the points' bounding box. */
function middleOf(points: readonly UnitVector[]): UnitVector {
  const middle = (axis: number): number =>
    points.reduce((least, point) => Math.min(least, point[axis]), 1) +
    points.reduce((most, point) => Math.max(most, point[axis]), -1);
  const sum: Vector = [middle(0), middle(1), middle(2)];
  return length(sum) > 0 ? normalize(sum) : SKY.centre;
}
