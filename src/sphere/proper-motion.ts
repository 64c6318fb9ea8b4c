import { RAD_PER_ARCSEC, RAD_PER_DEG } from './angle.js';
import { northAndEast } from './frames.js';
import { cosDec, type Position } from './position.js';
import { add, positionOf, scale, unitVector } from './vector.js';

export const RAD_PER_MAS = RAD_PER_ARCSEC / 1000;

/** One astronomical unit a Julian year, in km/s. */
const AU_PER_YEAR = 149_597_870.7 / (365.25 * 86_400);

/** Parallax in milliarcseconds, motion in milliarcseconds a year with cos(dec) included, and velocity in km/s. */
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
  const angleRad = speed * years * RAD_PER_MAS;
  if (angleRad === 0 || !Number.isFinite(angleRad)) return { ra, dec };
  const sinRa = Math.sin(ra * RAD_PER_DEG);
  const cosRa = Math.cos(ra * RAD_PER_DEG);
  const sine = Math.sin(dec * RAD_PER_DEG);
  const cosine = cosDec(dec);
  const stay = Math.cos(angleRad);
  const east = (Math.sin(angleRad) * pmra) / speed;
  const north = (Math.sin(angleRad) * pmdec) / speed;
  const outward = stay * cosine - north * sine;
  return positionOf([outward * cosRa - east * sinRa, outward * sinRa + east * cosRa, stay * sine + north * cosine]);
}

/**
 * Where a star is seen after `years` of uniform motion on a straight line in space, ignoring the time that
 * light takes: the model of the Hipparcos and Gaia catalogs. Unlike `moved`, it slows on the sky as it recedes.
 */
export function movedInSpace({ ra, dec }: Position, motion: SpaceMotion, years: number): Position {
  const { parallax, pmra, pmdec, radialVelocity } = motion;
  if (years === 0 || (pmra === 0 && pmdec === 0)) return { ra, dec };
  const [north, east] = northAndEast(ra, dec);
  // Lengths are in units of the star's first distance.
  const radPerSpeed = years * RAD_PER_MAS;
  const outward = 1 + (radPerSpeed * radialVelocity * parallax) / AU_PER_YEAR;
  const across = add(scale(east, radPerSpeed * pmra), scale(north, radPerSpeed * pmdec));
  return positionOf(add(scale(unitVector(ra, dec), outward), across));
}
