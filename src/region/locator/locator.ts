import { MARGIN_DEG, RAD_PER_DEG } from '../../sphere/angle.js';
import type { UnitVector } from '../../sphere/vector.js';

/** Where a point lies, in an order that lets a union take the greatest of its operands'. */
export type Side = typeof OUT | typeof SEAM | typeof EDGE | typeof IN;
export const OUT = 0;
/** On several boundaries at once, which may or may not leave any area of the region beside the point. */
export const SEAM = 1;
/** On the boundary, and so in the region. */
export const EDGE = 2;
export const IN = 3;

/** A cap round a cell of some grid. The cell holds everything within a fiftieth of the radius of the centre. */
export interface CellCap {
  readonly centre: UnitVector;
  /** Less than a right angle, so that the cap is convex. */
  readonly radiusRad: number;
}

/** Adds the margin that keeps rounding, and the tolerance of the point test, inside the cap. */
export function cellCap(centre: UnitVector, radiusRad: number): CellCap {
  return { centre, radiusRad: radiusRad + 2 * MARGIN_DEG * RAD_PER_DEG };
}

/** A region compiled to tell where points and cells lie. Covers and point tests narrow one to ever smaller cells. */
export interface Locator {
  /** About how many circles and edges a call looks at. */
  readonly cost: number;
  /** A point within `toleranceRad` of a boundary is on it. */
  side(x: number, y: number, z: number, toleranceRad: number): Side;
  /**
   * A locator that answers alike within the cell, and has dropped what lies far from it. It is `EVERYWHERE` or
   * `NOWHERE` only when that is certain. The result may be narrowed again, but only within the same cell.
   */
  narrow(cap: CellCap): Locator;
}

export const EVERYWHERE: Locator = { cost: 0, side: () => IN, narrow: () => EVERYWHERE };
export const NOWHERE: Locator = { cost: 0, side: () => OUT, narrow: () => NOWHERE };

export function distance(x: number, y: number, z: number, to: UnitVector): number {
  const dx = x - to[0];
  const dy = y - to[1];
  const dz = z - to[2];
  return Math.sqrt(dx * dx + dy * dy + dz * dz);
}

export function radiansOfChord(chord: number): number {
  return chord >= 2 ? Math.PI : 2 * Math.asin(chord / 2);
}
