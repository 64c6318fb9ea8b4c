// The Hierarchical Triangular Mesh. A trixel (v0, v1, v2), with w0, w1 and w2 the midpoints of the sides opposite
// those corners, has the children (v0, w2, w1), (v1, w0, w2), (v2, w1, w0) and (w0, w1, w2), numbered 0 to 3.
import { normalizeRa, RAD_PER_DEG } from '../sphere/angle.js';

/** Rows are indexed at this level, so the storage format depends on it. */
export const INDEX_LEVEL = 20;
export const MAX_HTM_LEVEL = 30;

/** From this level on, first-order curvature puts a side within 1e-14 radians of its true position. */
const GENTLE_LEVEL = 9;

/** The levels from here to `INDEX_LEVEL` can be read off a flat grid, all at once. */
const FLAT_LEVEL = 10;
const FLAT_DIGITS = INDEX_LEVEL - FLAT_LEVEL;
const FLAT_SIDE = 2 ** FLAT_DIGITS;
/** The flat grid is out by at most 0.0003 of a trixel. A point nearer a side than this is followed level by level. */
const FLAT_MARGIN = 0.001;

/** The digits past `INDEX_LEVEL` of the last descent. Returning them in a pair would allocate for every row. */
let deepDigits = 0;

function clearOfSides(weight: number): boolean {
  return Math.abs(weight - Math.floor(weight) - 0.5) < 0.5 - FLAT_MARGIN;
}

/**
 * The last digits of an id, from a point's whole weights on the flat grid. At each level a set bit picks that corner's
 * child; with none set it is the middle child, which is upside down, so the bits below are inverted. Only the
 * numbering turns with the trixel. There are no branches, since they could not be predicted.
 */
function flatDigits(i: number, j: number, k: number): number {
  let digits = 0;
  let inverted = 0;
  let first = 0;
  for (let bit = FLAT_DIGITS - 1; bit >= 0; bit--) {
    const corner =
      (((i ^ inverted) >> bit) & 1) + 2 * (((j ^ inverted) >> bit) & 1) + 3 * (((k ^ inverted) >> bit) & 1);
    const middle = (corner - 1) >> 31;
    const turned = corner - 1 - first;
    digits = (digits << 2) | ((turned + ((turned >> 31) & 3)) & 3) | (middle & 3);
    first = (first & middle) | ((corner - 1) & ~middle);
    inverted ^= middle;
  }
  return digits;
}

/**
 * Follows a position down the mesh as p = a v0 + b v1 + c v2. It lies in child 0 when a >= b + c, and so on round,
 * so the corners are never needed: only n0 = |v1 + v2|, n1 and n2, which rescale the weights for the child.
 */
function descend(ra: number, dec: number, levels: number): number {
  const turned = Math.abs(dec) === 90 ? 0 : normalizeRa(ra);
  const quadrant = Math.floor(turned / 90);
  const eastRad = (turned - 90 * quadrant) * RAD_PER_DEG;
  const fromPoleRad = (90 - Math.abs(dec)) * RAD_PER_DEG;
  const radius = Math.sin(fromPoleRad);
  const west = radius * Math.cos(eastRad);
  const east = radius * Math.sin(eastRad);
  let a = dec < 0 ? west : east;
  let b = Math.cos(fromPoleRad);
  let c = dec < 0 ? east : west;
  let id = dec < 0 ? 8 + quadrant : 15 - quadrant;
  let n0 = Math.SQRT2;
  let n1 = Math.SQRT2;
  let n2 = Math.SQRT2;
  let deep = 0;

  for (let level = 0; level < levels; level++) {
    if (level === FLAT_LEVEL && levels === INDEX_LEVEL) {
      const scale = FLAT_SIDE / (a + b + c);
      if (clearOfSides(a * scale) && clearOfSides(b * scale) && clearOfSides(c * scale)) {
        return id * FLAT_SIDE * FLAT_SIDE + flatDigits((a * scale) | 0, (b * scale) | 0, (c * scale) | 0);
      }
    }

    const child = a >= b + c ? 0 : b >= c + a ? 1 : c >= a + b ? 2 : 3;
    if (level < INDEX_LEVEL) id = id * 4 + child;
    else deep = deep * 4 + child;

    // Turn the trixel so that a corner child is at v0.
    if (child === 1) {
      const weight = a;
      const n = n0;
      a = b;
      b = c;
      c = weight;
      n0 = n1;
      n1 = n2;
      n2 = n;
    } else if (child === 2) {
      const weight = c;
      const n = n2;
      c = b;
      b = a;
      a = weight;
      n2 = n1;
      n1 = n0;
      n0 = n;
    }

    if (child === 3) {
      const half = (a + b + c) / 2;
      a = (half - a) * n0;
      b = (half - b) * n1;
      c = (half - c) * n2;
    } else {
      a -= b + c;
      b *= n2;
      c *= n1;
    }

    if (level >= GENTLE_LEVEL) {
      // Every side of a child is half of the side that it runs along, and 2 - n goes as the square of a side.
      n0 = 1.5 + n0 / 4;
      n1 = 1.5 + n1 / 4;
      n2 = 1.5 + n2 / 4;
    } else {
      // The cosine of the side between the midpoints wi and wj is (n0^2 + n1^2 + n2^2 - 4) / (2 ni nj).
      const shared = (n0 * n0 + n1 * n1 + n2 * n2 - 4) / (n0 * n1 * n2);
      n0 = Math.sqrt(2 + shared * n0);
      n1 = Math.sqrt(2 + (child === 3 ? shared * n1 : n1));
      n2 = Math.sqrt(2 + (child === 3 ? shared * n2 : n2));
    }
  }
  deepDigits = deep;
  return id;
}

/** The id of the level-20 trixel that holds a position. On a side, it is one of the trixels that meet there. */
export function htmId20(ra: number, dec: number): number {
  return descend(ra, dec, INDEX_LEVEL);
}

/** The same at any level from 0 to `MAX_HTM_LEVEL`. */
export function htmId(ra: number, dec: number, level: number): bigint {
  const id = BigInt(descend(ra, dec, level));
  return level <= INDEX_LEVEL ? id : (id << BigInt(2 * (level - INDEX_LEVEL))) | BigInt(deepDigits);
}
