import type { Vector } from '../../../sphere/vector.js';
import type { HalfSpace } from '../../region.js';
import { opposite, THIN_RAD } from '../half-spaces.js';
import { crossingLongitudesRad, halfChordSquared, type Circle } from './circle.js';
import { longitudeRadOf } from './frame.js';

/** An arc that meets each meridian from `startRad` to `endRad` once. Those are longitudes in the scan's frame. */
export interface Piece {
  readonly circle: Circle;
  /** 1 when the circle's cap lies south of the arc, -1 when north. */
  readonly branch: number;
  /** -pi <= startRad < endRad <= pi. */
  readonly startRad: number;
  readonly endRad: number;
  /** 1 when the region lies north of the arc, -1 when south. */
  readonly rise: number;
}

export function cutPiece({ circle, branch }: Piece, startRad: number, endRad: number, rise: number): Piece {
  return { circle, branch, startRad, endRad, rise };
}

/** The side of the piece's circle on which the region lies. */
export function innerSide({ circle, branch, rise }: Piece): HalfSpace {
  return branch === rise ? opposite(circle.cap) : circle.cap;
}

export function latitudeRadAt({ circle, branch }: Piece, longitudeRad: number): number {
  return latitudeRadOn(circle, branch, Math.cos(longitudeRad), Math.sin(longitudeRad));
}

/** As `latitudeRadAt`, given the longitude's cosine and sine. */
export function latitudeRadOn(circle: Circle, branch: number, cos: number, sin: number): number {
  const outward = circle.centre[0] * cos + circle.centre[1] * sin;
  const z = circle.centre[2];
  const along = branch * Math.sqrt(meridianChordSquared(circle, cos, sin));
  return Math.atan2(z * circle.cos + outward * along, outward * circle.cos - z * along);
}

function meridianChordSquared(circle: Circle, cos: number, sin: number): number {
  const { centre } = circle;
  const outward = centre[0] * cos + centre[1] * sin;
  const inPlane = Math.sqrt(outward * outward + centre[2] * centre[2]);
  return Math.max(0, halfChordSquared(circle, inPlane, centre[1] * cos - centre[0] * sin));
}

/** Whether an odd number of the pieces lie between the south pole and a point. */
export function oddBelow(pieces: readonly Piece[], [x, y, z]: Vector): boolean {
  const longitudeRad = longitudeRadOf(x, y);
  const latitudeRad = Math.atan2(z, Math.hypot(x, y));
  const below = pieces.filter(
    (piece) =>
      piece.startRad <= longitudeRad && longitudeRad < piece.endRad && latitudeRadAt(piece, longitudeRad) < latitudeRad,
  );
  return below.length % 2 === 1;
}

interface Spacing {
  /** How far north of the first piece the second runs, at its farthest; negative when it runs south. */
  readonly gapRad: number;
  /** The longitude up to which that holds. */
  readonly untilRad: number;
}

/**
 * How two pieces lie, over the stretch between crossings that holds `longitudeRad`. Exchanging the two negates the gap
 * exactly, whatever the rounding: that is why the scan's reordering comes to an end.
 */
export function spacing(a: Piece, b: Piece, longitudeRad: number): Spacing {
  let fromRad = Math.max(a.startRad, b.startRad);
  let untilRad = Math.min(a.endRad, b.endRad);
  for (const crossingRad of crossingLongitudesRad(a.circle, b.circle)) {
    if (crossingRad <= longitudeRad) fromRad = Math.max(fromRad, crossingRad);
    else untilRad = Math.min(untilRad, crossingRad);
  }
  // The pieces may touch in the middle without crossing, and then the gaps at their ends give their order.
  let gapRad = gapRadAt(a, b, (fromRad + untilRad) / 2);
  if (Math.abs(gapRad) < PLAINLY_APART_RAD) {
    for (const atEndRad of [gapRadAt(a, b, fromRad), gapRadAt(a, b, untilRad)])
      if (Math.abs(atEndRad) > Math.abs(gapRad)) gapRad = atEndRad;
  }
  return { gapRad, untilRad };
}

/** A gap this wide is so far above rounding that its sign is taken without measuring at the ends. */
const PLAINLY_APART_RAD = 100 * THIN_RAD;

/** The gap between two pieces, square to the steeper one, since rounding moves a steep one's latitude a long way. */
export function gapRadAt(a: Piece, b: Piece, longitudeRad: number): number {
  const cos = Math.cos(longitudeRad);
  const sin = Math.sin(longitudeRad);
  const heightRad = latitudeRadOn(b.circle, b.branch, cos, sin) - latitudeRadOn(a.circle, a.branch, cos, sin);
  return heightRad * Math.min(flatness(a.circle, cos, sin), flatness(b.circle, cos, sin));
}

/** The cosine of the circle's slope at a meridian. Taking the line to be `THIN_RAD` wide keeps it above 0. */
function flatness(circle: Circle, cos: number, sin: number): number {
  return Math.sqrt(meridianChordSquared(circle, cos, sin) + THIN_RAD * circle.sin) / circle.sin;
}
