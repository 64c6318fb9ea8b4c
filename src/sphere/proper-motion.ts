import { RAD_PER_ARCSEC, RAD_PER_DEG } from './angle.js';
import { northAndEast } from './frames.js';
import { cosDec, type Position } from './position.js';
import { add, positionOf, scale, unitVector } from './vector.js';

export const RAD_PER_MAS = RAD_PER_ARCSEC / 1000;

/** One astronomical unit a Julian year, in km/s. */
const AU_PER_YEAR = 149_597_870.7 / (365.25 * 86_400);

/** Milliarcseconds; milliarcseconds a year, with cos(dec) included; and km/s. */
interface SpaceMotion {
  readonly parallax: number;
  readonly pmra: number;
  readonly pmdec: number;
  readonly radialVelocity: number;
}

/**
 * Where a point is after `years` along the great circle of its motion, given in milliarcseconds a year with
 * cos(dec) included. It stays put when its motion or its epoch is unknown.
 */
export function moved(ra: number, dec: number, pmra: number, pmdec: number, years: number): Position {
  const speed = Math.sqrt(pmra * pmra + pmdec * pmdec);
  const angle = speed * years * RAD_PER_MAS;
  if (angle === 0 || !Number.isFinite(angle)) return { ra, dec };
  const [sinRa, cosRa] = [Math.sin(ra * RAD_PER_DEG), Math.cos(ra * RAD_PER_DEG)];
  const [sine, cosine] = [Math.sin(dec * RAD_PER_DEG), cosDec(dec)];
  const stay = Math.cos(angle);
  const east = (Math.sin(angle) * pmra) / speed;
  const north = (Math.sin(angle) * pmdec) / speed;
  const outward = stay * cosine - north * sine;
  return positionOf([outward * cosRa - east * sinRa, outward * sinRa + east * cosRa, stay * sine + north * cosine]);
}

/**
 * Where a star is seen after `years` of uniform motion on a straight line in space, with no allowance for the time that
 * light takes: the model of the Hipparcos and Gaia catalogs. Unlike `moved`, it slows on the sky as it recedes.
 */
export function movedInSpace({ ra, dec }: Position, motion: SpaceMotion, years: number): Position {
  const { parallax, pmra, pmdec, radialVelocity } = motion;
  if (years === 0 || (pmra === 0 && pmdec === 0)) return { ra, dec };
  const [north, east] = northAndEast(ra, dec);
  // Lengths are in units of the star's first distance.
  const step = years * RAD_PER_MAS;
  const outward = 1 + (step * radialVelocity * parallax) / AU_PER_YEAR;
  const across = add(scale(east, step * pmra), scale(north, step * pmdec));
  return positionOf(add(scale(unitVector(ra, dec), outward), across));
}
