import { add, cross, dot, length, scale, subtract, type Vector } from '../../../sphere/vector.js';
import type { HalfSpace } from '../../region.js';
import { opposite } from '../half-spaces.js';
import { intoFrame, longitudeRadOf, type ScanFrame } from './frame.js';

/** A circle in a scan's frame. Its radius is at most a right angle. */
export interface Circle {
  /** Its smaller side, in ICRS. */
  readonly cap: HalfSpace;
  readonly centre: Vector;
  readonly radiusRad: number;
  readonly sin: number;
  /** Exactly 0 for a great circle. */
  readonly cos: number;
}

export function circleOf(halfSpace: HalfSpace, frame: ScanFrame): Circle {
  const cap = halfSpace.radiusRad > Math.PI / 2 ? opposite(halfSpace) : halfSpace;
  const radiusRad = cap.radiusRad;
  const cos = radiusRad === Math.PI / 2 ? 0 : Math.cos(radiusRad);
  return { cap, centre: intoFrame(frame, cap.centre), radiusRad, sin: Math.sin(radiusRad), cos };
}

/**
 * The square of half the chord that a plane through the origin cuts from the circle, negative when it misses.
 * `inPlane` and `offPlane` are the lengths of the centre's two components. Each form is precise where it is used.
 */
export function halfChordSquared({ sin, cos }: Circle, inPlane: number, offPlane: number): number {
  return sin < cos ? (sin - offPlane) * (sin + offPlane) : (inPlane - cos) * (inPlane + cos);
}

/**
 * The longitudes at which two circles cross, the same whichever is given first. Where they barely cross, these may be
 * far from the true ones, yet the circles are within rounding of each other there.
 */
export function crossingLongitudesRad(a: Circle, b: Circle): number[] {
  const lead =
    a.radiusRad - b.radiusRad || a.centre[0] - b.centre[0] || a.centre[1] - b.centre[1] || a.centre[2] - b.centre[2];
  if (lead > 0) return crossingLongitudesRad(b, a);
  const difference = subtract(b.centre, a.centre);
  const sum = add(b.centre, a.centre);
  const across = cross(a.centre, dot(a.centre, b.centre) > 0 ? difference : sum);
  const size = length(across);
  if (size === 0) return [];
  if (a.cos === 0) return [longitudeRadOf(across[0], across[1]), longitudeRadOf(-across[0], -across[1])];

  // The half-angle formula, in the triangle of the two centres and a crossing, for the angle at the smaller circle's.
  const apartRad = 2 * Math.atan2(length(difference), length(sum));
  const halfRad = (a.radiusRad + b.radiusRad + apartRad) / 2;
  const opening = Math.sin(halfRad - a.radiusRad) * Math.sin(halfRad - apartRad);
  const closing = Math.sin(halfRad) * Math.sin(halfRad - b.radiusRad);
  if (!(opening > 0 && closing > 0)) return [];
  const reach = a.sin / (size * (opening + closing));
  const middle = add(scale(a.centre, a.cos), scale(cross(across, a.centre), reach * (closing - opening)));
  const aside = scale(across, reach * 2 * Math.sqrt(opening * closing));
  return [
    longitudeRadOf(middle[0] + aside[0], middle[1] + aside[1]),
    longitudeRadOf(middle[0] - aside[0], middle[1] - aside[1]),
  ];
}
