import { unrotate } from '../../../sphere/frames.js';
import { healpixIndex } from '../../../sphere/healpix.js';
import { add, dot, normalize, positionOf, scale, subtract, type UnitVector } from '../../../sphere/vector.js';
import { shiftOf } from '../../moc.js';
import { polygonOfCorners } from '../../polygon.js';
import type { Moc, Region } from '../../region.js';
import type { StepLimit } from '../step-limit.js';
import { leftOf } from '../half-spaces.js';
import { mapLeaves } from '../leaves.js';
import { childrenOf, faceCells, pointOf, shareIn, type Cell } from './cell.js';
import { rangesOf, type Ranges } from './ranges.js';

/** A cell's corners in turn, each with the index in `childrenOf` of the quarter that has it. */
const CORNERS = [
  { x: 0, y: 0, quarter: 0 },
  { x: 1, y: 0, quarter: 1 },
  { x: 1, y: 1, quarter: 3 },
  { x: 0, y: 1, quarter: 2 },
];
/** A step out from the middle of a side, as a share of the way back to the centre: it ends well inside the neighbor. */
const STEP_OUT = 0.25;
const STEPS_PER_SIDE = 10;

/** The region with polygons for its MOCs, whose edges stray from the cells' curved sides by under `toleranceRad`. */
export function withPolygonsForMocs(region: Region, toleranceRad: number, stepLimit: StepLimit): Region {
  return mapLeaves(region, (leaf) => (leaf.kind === 'moc' ? polygonsOf(leaf, toleranceRad, stepLimit) : leaf));
}

function polygonsOf(moc: Moc, toleranceRad: number, stepLimit: StepLimit): Region {
  const ranges = rangesOf(moc);
  /** The corners along one side, without the last. Both cells that share a side cut it alike, so they leave no gap. */
  const cornersAlong = (cell: Cell, side: number): UnitVector[] => {
    stepLimit.spend(STEPS_PER_SIDE);
    const from = CORNERS[side];
    const to = CORNERS[(side + 1) % 4];
    const start = pointOf(cell, from.x, from.y);
    const end = pointOf(cell, to.x, to.y);
    const middle = pointOf(cell, (from.x + to.x) / 2, (from.y + to.y) / 2);
    // A side strays most near its middle, though not exactly there.
    const straight = Math.abs(dot(leftOf(start, end).centre, middle)) <= toleranceRad / 2;
    if (straight && !facesFinerCells(cell, middle, ranges)) return [start];
    const quarters = childrenOf(cell);
    return [from, to].flatMap(({ quarter }) => cornersAlong(quarters[quarter], side));
  };
  const polygonsIn = (cell: Cell): Region[] => {
    const share = shareIn(ranges, cell);
    if (share === 'some') return childrenOf(cell).flatMap(polygonsIn);
    return share === 'all' ? [polygonOfCorners(CORNERS.flatMap((_, side) => cornersAlong(cell, side)))] : [];
  };
  return { kind: 'union', parts: faceCells(moc.rotation).flatMap(polygonsIn) };
}

function facesFinerCells(cell: Cell, middleOfSide: UnitVector, ranges: Ranges): boolean {
  const outwards = subtract(middleOfSide, pointOf(cell, 0.5, 0.5));
  const beyond = normalize(add(middleOfSide, scale(outwards, STEP_OUT)));
  const { ra, dec } = positionOf(cell.rotation ? unrotate(cell.rotation, beyond) : beyond);
  const index = healpixIndex(ra, dec, cell.order);
  const shift = shiftOf(cell.order);
  return shareIn(ranges, { start: index << shift, end: (index + 1n) << shift }) === 'some';
}
