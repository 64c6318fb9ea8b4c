import { badInput } from '../errors.js';
import { normalizeRa, RAD_PER_DEG } from '../sphere/angle.js';
import { northAndEast } from '../sphere/frames.js';
import { checkedPosition, type Position } from '../sphere/position.js';
import { add, normalize, scale, unitVector, type UnitVector } from '../sphere/vector.js';
import { polygonOfCorners } from './polygon.js';
import type { HalfSpace, Region } from './region.js';

export const WHOLE_SKY: Region = { kind: 'intersection', parts: [] };
export const NO_SKY: Region = { kind: 'union', parts: [] };

function checkedDirection(ra: number, dec: number, what: string): UnitVector {
  const position = checkedPosition(ra, dec, what);
  return unitVector(position.ra, position.dec);
}

/** A radius of 180 degrees or more gives the whole sky. */
export function circle(ra: number, dec: number, radiusDeg: number): HalfSpace {
  return circleAbout(checkedDirection(ra, dec, 'circle'), radiusDeg);
}

export function circleAbout(centre: UnitVector, radiusDeg: number): HalfSpace {
  if (!(radiusDeg >= 0)) throw badInput(`circle: the radius must be 0 or more, not ${radiusDeg} degrees.`);
  return { kind: 'halfSpace', centre, radiusRad: Math.min(radiusDeg, 180) * RAD_PER_DEG };
}

/** Great-circle edges in either winding, read even-odd, with the smaller side inside. */
export function polygon(corners: readonly Position[]): Region {
  return polygonOfCorners(corners.map(({ ra, dec }, k) => checkedDirection(ra, dec, `polygon corner ${k + 1}`)));
}

/** Bounded by meridians and parallels. It runs east from `raMin` to `raMax`, across 0 when `raMin` is the larger. */
export function range(raMin: number, raMax: number, decMin: number, decMax: number): Region {
  const west = checkedPosition(raMin, decMin, 'range').ra;
  const east = checkedPosition(raMax, decMax, 'range').ra;
  if (decMin > decMax) throw badInput(`range: decMin (${decMin}) must not be more than decMax (${decMax}).`);
  // Rounding can leave raMin + 360 a hair short of a turn from raMin, or make the two meridians one.
  const wholeTurn = raMax - raMin >= 360 || (west === east && raMax - raMin > 180);
  const width = wholeTurn ? 360 : east > west ? east - west : normalizeRa(east - west);
  if (width === 0 || decMin === decMax) return NO_SKY;

  const operands: Region[] = [];
  if (decMin > -90) operands.push(circle(0, 90, 90 - decMin));
  if (decMax < 90) operands.push(circle(0, -90, 90 + decMax));
  const sides = [circle(west + 90, 0, 90), circle(east - 90, 0, 90)];
  if (width < 180) operands.push(...sides);
  else if (width === 180) operands.push(sides[0]);
  else if (width < 360) operands.push({ kind: 'union', parts: sides });
  return operands.length === 1 ? operands[0] : { kind: 'intersection', parts: operands };
}

/**
 * Stretches a ring of (across, along) points by the half-sizes, turns `along` east of north by `angleDeg`, and lays
 * it on the plane that touches the sky at the centre, where great circles are straight.
 */
function tangentPolygon(
  what: string,
  { ra, dec }: Position,
  halfSizes: readonly [across: number, along: number],
  angleDeg: number,
  ring: readonly (readonly [across: number, along: number])[],
): Region {
  const centre = checkedDirection(ra, dec, what);
  if (!Number.isFinite(angleDeg)) throw badInput(`${what}: the angle must be a finite number, not ${angleDeg}.`);
  const [north, east] = northAndEast(normalizeRa(ra), dec);
  const [across, along] = [angleDeg + 90, angleDeg].map((bearing, k) => {
    const heading = add(scale(north, Math.cos(bearing * RAD_PER_DEG)), scale(east, Math.sin(bearing * RAD_PER_DEG)));
    return scale(heading, Math.tan(halfSizes[k] * RAD_PER_DEG));
  });
  return polygonOfCorners(ring.map(([u, v]) => normalize(add(centre, add(scale(across, u), scale(along, v))))));
}

function checkSize(what: string, degrees: number, below: number): void {
  if (degrees > 0 && degrees < below) return;
  throw badInput(`${what} must be more than 0 and less than ${below} degrees, not ${degrees}.`);
}

/**
 * The box of STC-S and ADQL: its sides are great circles, square to a cross of that width and height. The arm of the
 * height points `angleDeg` east of north.
 */
export function box(ra: number, dec: number, widthDeg: number, heightDeg: number, angleDeg = 0): Region {
  checkSize('box: the width', widthDeg, 180);
  checkSize('box: the height', heightDeg, 180);
  // prettier-ignore
  const square = [[1, 1], [-1, 1], [-1, -1], [1, -1]] as const;
  return tangentPolygon('box', { ra, dec }, [widthDeg / 2, heightDeg / 2], angleDeg, square);
}

/** A polygon drawn round an ellipse reaches 1 / cos(pi / corners) as far: with this many, under 0.002% further. */
const ELLIPSE_CORNERS = 512;

/**
 * The points whose distances to two foci sum to at most the major axis, which points `angleDeg` east of north. It is
 * given as a polygon that holds all of the ellipse, and lies within one with axes 0.002% longer.
 */
export function ellipse(ra: number, dec: number, semiMajorDeg: number, semiMinorDeg: number, angleDeg: number): Region {
  checkSize('ellipse: the semi-major axis', semiMajorDeg, 90);
  checkSize('ellipse: the semi-minor axis', semiMinorDeg, 90);
  if (semiMajorDeg === semiMinorDeg) return circleAbout(checkedDirection(ra, dec, 'ellipse'), semiMajorDeg);
  const stepRad = (2 * Math.PI) / ELLIPSE_CORNERS;
  const reach = 1 / Math.cos(stepRad / 2);
  const ring = Array.from(
    { length: ELLIPSE_CORNERS },
    (_, k) => [reach * Math.cos((k + 0.5) * stepRad), reach * Math.sin((k + 0.5) * stepRad)] as const,
  );
  return tangentPolygon('ellipse', { ra, dec }, [semiMinorDeg, semiMajorDeg], angleDeg, ring);
}
