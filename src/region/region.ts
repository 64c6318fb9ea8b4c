import type { Rotation } from '../sphere/frames.js';
import type { UnitVector } from '../sphere/vector.js';

/**
 * An area of the sky, as an expression tree in ICRS. It is plain data that survives JSON.
 * Points and covers are tested against the tree, because its normal form can be far larger.
 */
export type Region = HalfSpace | Polygon | Moc | Union | Intersection | Complement;

/**
 * The paper's half-space: the cap within `radiusRad` (0 to pi) of `centre`. It keeps the angle rather than the
 * paper's cosine, which is exactly 1 for a milliarcsecond.
 */
export interface HalfSpace {
  readonly kind: 'halfSpace';
  readonly centre: UnitVector;
  readonly radiusRad: number;
}

/**
 * Great-circle edges from corner to corner and back to the first, read even-odd. No two corners in a row are equal
 * or antipodal.
 */
export interface Polygon {
  readonly kind: 'polygon';
  readonly corners: readonly UnitVector[];
  /** A point well clear of every edge, and not in the polygon: an arc from it to a point inside crosses oddly. */
  readonly outside: UnitVector;
}

/** HEALPix NESTED cells. */
export interface Moc {
  readonly kind: 'moc';
  /** Start and end of sorted, disjoint, half-open ranges of order-29 indices, in decimal because they pass 2^53. */
  readonly ranges: readonly string[];
  /** Turns a direction on the cells' grid into ICRS. Absent when the grid is in ICRS. */
  readonly rotation?: Rotation;
}

/** A union of nothing is empty. */
interface Union {
  readonly kind: 'union';
  readonly parts: readonly Region[];
}

/** An intersection of nothing is the whole sky. */
interface Intersection {
  readonly kind: 'intersection';
  readonly parts: readonly Region[];
}

interface Complement {
  readonly kind: 'complement';
  readonly of: Region;
}
