// HEALPix in NESTED numbering (Gorski et al. 2005). Each of 12 faces is a unit square, with x running north-east
// and y north-west from its southern corner. A cell's index is its face and then the bits of x and y, interleaved.
import { normalizeRa, RAD_PER_DEG } from './angle.js';
import type { Position } from './position.js';

export const MAX_HEALPIX_ORDER = 29;

/** The last order whose indices are all below 2^53. */
export const MAX_NUMBER_ORDER = 24;

export interface FacePoint {
  readonly face: number;
  readonly x: number;
  readonly y: number;
}

/** The height of a dec in the HEALPix plane: 1/2 where the polar faces separate, and 1 at the pole. */
export function planeHeight(dec: number): number {
  const z = Math.sin(dec * RAD_PER_DEG);
  return Math.abs(z) <= 2 / 3 ? 0.75 * z : Math.sign(dec) * (1 - polarWidth(dec) / 2);
}

/** sqrt(3 (1 - |z|)), the width of a polar face, in a form that keeps its precision at the pole. */
function polarWidth(dec: number): number {
  return Math.sqrt(6) * Math.sin(0.5 * RAD_PER_DEG * (90 - Math.abs(dec)));
}

/** 1 - down, but just below it on a grid line, because that is the cell that the HEALPix library gives. */
function fromTop(down: number): number {
  return (Number.isInteger(down * 2 ** MAX_HEALPIX_ORDER) ? 1 - Number.EPSILON / 2 : 1) - down;
}

export function facePoint(ra: number, dec: number): FacePoint {
  const quadrants = normalizeRa(ra) / 90;
  // Through the colatitude, as the HEALPix library does, so that round positions on grid lines fall alike.
  const z = Math.cos(Math.PI / 2 - dec * RAD_PER_DEG);
  if (Math.abs(z) > 2 / 3) {
    const quadrant = Math.floor(quadrants);
    const width = polarWidth(dec);
    const west = (quadrants - quadrant) * width;
    const east = (1 - quadrants + quadrant) * width;
    return dec > 0 ? { face: quadrant, x: fromTop(east), y: fromTop(west) } : { face: 8 + quadrant, x: west, y: east };
  }
  const rising = quadrants + 0.5 + 0.75 * z;
  const falling = quadrants + 0.5 - 0.75 * z;
  const i = Math.floor(rising);
  const j = Math.floor(falling);
  const face = i === j ? 4 + (i & 3) : i > j ? j & 3 : 8 + (i & 3);
  return { face, x: rising - i, y: fromTop(falling - j) };
}

/** The centre of a face in the HEALPix plane, where a unit is 90 degrees of RA. */
export function faceCentre(face: number): [quadrants: number, height: number] {
  const row = face >> 2;
  return [(face & 3) + (row === 1 ? 0 : 0.5), (1 - row) / 2];
}

export function positionOnFace(face: number, x: number, y: number): Position {
  const [centreQuadrants, centreHeight] = faceCentre(face);
  const height = centreHeight + (x + y - 1) / 2;
  if (Math.abs(height) <= 0.5) {
    return { ra: normalizeRa(90 * (centreQuadrants + (x - y) / 2)), dec: Math.asin(height / 0.75) / RAD_PER_DEG };
  }
  const width = height > 0 ? 1 - x + (1 - y) : x + y;
  return {
    ra: normalizeRa(90 * (centreQuadrants + (width === 0 ? 0 : (x - y) / (2 * width)))),
    dec: Math.sign(height) * (90 - (2 * Math.asin(width / Math.sqrt(6))) / RAD_PER_DEG),
  };
}

/** Puts a zero before each of the low 12 bits. */
function spread(bits: number): number {
  bits = (bits | (bits << 8)) & 0x00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  return (bits | (bits << 1)) & 0x55555555;
}

/** The bits of a column and a row of up to 24 bits each, interleaved. */
function interleave(column: number, row: number): number {
  const high = spread(column >>> 12) + 2 * spread(row >>> 12);
  return high * 2 ** 24 + spread(column & 0xfff) + 2 * spread(row & 0xfff);
}

/** The column or row that holds a coordinate on a face. */
export function gridLine(coordinate: number, order: number): number {
  const side = 1 << order;
  return Math.max(0, Math.min(side - 1, Math.floor(coordinate * side)));
}

/** The index of a cell, at an order up to `MAX_NUMBER_ORDER`. */
export function cellIndex(face: number, column: number, row: number, order: number): number {
  return face * (1 << order) * (1 << order) + interleave(column, row);
}

/** The index of the cell that holds a position, at an order up to `MAX_NUMBER_ORDER`. */
export function healpixNumber(ra: number, dec: number, order: number): number {
  const { face, x, y } = facePoint(ra, dec);
  return cellIndex(face, gridLine(x, order), gridLine(y, order), order);
}

/** An order-29 index in two exact numbers: the order-24 index, and the 10 bits that follow it. */
export function splitIndex({ face, x, y }: FacePoint): [high: number, low: number] {
  const column = gridLine(x, MAX_HEALPIX_ORDER);
  const row = gridLine(y, MAX_HEALPIX_ORDER);
  return [cellIndex(face, column >>> 5, row >>> 5, MAX_NUMBER_ORDER), interleave(column & 31, row & 31)];
}

export function healpixIndex(ra: number, dec: number, order: number): bigint {
  const [high, low] = splitIndex(facePoint(ra, dec));
  return ((BigInt(high) << 10n) | BigInt(low)) >> BigInt(2 * (MAX_HEALPIX_ORDER - order));
}
