import { rotate, type Rotation } from '../../../sphere/frames.js';
import { positionOnFace } from '../../../sphere/healpix.js';
import { angleRad, dot, unitVector, type UnitVector } from '../../../sphere/vector.js';
import { shiftOf } from '../../moc.js';
import { polygonOfCorners } from '../../polygon.js';
import type { HalfSpace, Polygon } from '../../region.js';
import { cap, leftOf } from '../half-spaces.js';
import { rank, type Ranges } from './ranges.js';

/** A HEALPix cell, which holds the order-29 indices from `start` up to `end`. */
export interface Cell {
  readonly rotation: Rotation | undefined;
  readonly order: number;
  readonly face: number;
  readonly column: number;
  readonly row: number;
  readonly start: bigint;
  readonly end: bigint;
}

/** No point of a cell is farther from its centre than the corners are. Its cap is this much wider still, for safety. */
const CAP_SLACK = 1.02;

export function faceCells(rotation: Rotation | undefined): Cell[] {
  const size = 1n << shiftOf(0);
  return Array.from({ length: 12 }, (_, face) => {
    const start = BigInt(face) * size;
    return { rotation, order: 0, face, column: 0, row: 0, start, end: start + size };
  });
}

export function childrenOf({ rotation, order, face, column, row, start }: Cell): Cell[] {
  const size = 1n << shiftOf(order + 1);
  return [0, 1, 2, 3].map((k) => ({
    rotation,
    order: order + 1,
    face,
    column: 2 * column + (k & 1),
    row: 2 * row + (k >> 1),
    start: start + BigInt(k) * size,
    end: start + BigInt(k + 1) * size,
  }));
}

export function shareIn(ranges: Ranges, { start, end }: Pick<Cell, 'start' | 'end'>): 'none' | 'some' | 'all' {
  const passed = rank(ranges, start);
  if (passed < ranges.length && ranges[passed] < end) return 'some';
  return passed % 2 === 1 ? 'all' : 'none';
}

/** `x` and `y` run from 0 to 1 across the cell. */
export function pointOf({ rotation, order, face, column, row }: Cell, x: number, y: number): UnitVector {
  const { ra, dec } = positionOnFace(face, (column + x) / 2 ** order, (row + y) / 2 ** order);
  return rotation ? rotate(rotation, unitVector(ra, dec)) : unitVector(ra, dec);
}

/** Points round the edge, `perSide` to a side. */
function rimOf(cell: Cell, perSide: number): UnitVector[] {
  const steps = Array.from({ length: perSide }, (_, k) => k / perSide);
  return [
    ...steps.map((t) => pointOf(cell, t, 0)),
    ...steps.map((t) => pointOf(cell, 1, t)),
    ...steps.map((t) => pointOf(cell, 1 - t, 1)),
    ...steps.map((t) => pointOf(cell, 0, 1 - t)),
  ];
}

export function capOfCell(cell: Cell): HalfSpace {
  const centre = pointOf(cell, 0.5, 0.5);
  return cap(centre, CAP_SLACK * Math.max(...rimOf(cell, 1).map((corner) => angleRad(centre, corner))));
}

export function polygonOfCell(cell: Cell, edgesPerSide: number): Polygon {
  return polygonOfCorners(rimOf(cell, edgesPerSide));
}

/** How far the middles of the cell's sides stray from the great circles between its corners, in radians. */
export function bulgeRadOf(cell: Cell): number {
  const rim = rimOf(cell, 2);
  return Math.max(...[0, 2, 4, 6].map((k) => Math.abs(dot(leftOf(rim[k], rim[(k + 2) % 8]).centre, rim[k + 1]))));
}
