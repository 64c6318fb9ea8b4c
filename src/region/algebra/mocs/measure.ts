// Regions that hold MOCs. Where MOCs alone decide, ranges give exact answers. Where another shape's edge passes
// through their cells, those cells are taken as polygons that follow their curved sides to a tolerance.

import { badInput } from '../../../errors.js';
import { RAD_PER_ARCSEC } from '../../../sphere/angle.js';
import { MAX_HEALPIX_ORDER } from '../../../sphere/healpix.js';
import { cellCap, EVERYWHERE, NOWHERE, type Locator } from '../../locator/locator.js';
import { compilePredicate, locatorOf } from '../../predicate.js';
import type { Region } from '../../region.js';
import { WHOLE_SKY } from '../../shapes.js';
import { arcLengthRad } from '../arc.js';
import type { StepLimit } from '../step-limit.js';
import { THIN_RAD } from '../half-spaces.js';
import { hasMoc } from '../leaves.js';
import { holdsNothing } from '../scanline/boundary.js';
import { enclosedArea } from '../scanline/enclosed-area.js';
import { ringsOf } from '../scanline/rings.js';
import { trace, traceClipped } from '../scanline/trace.js';
import { bulgeRadOf, capOfCell, childrenOf, faceCells, polygonOfCell, shareIn, type Cell } from './cell.js';
import { areaOfCells, otherCells } from './ranges.js';
import { splitByMocs, type ClippedShape } from './split.js';

/** A shape that reaches less than this past the side of a cell may be taken to stop there: two of the finest cells. */
const TOUCH_RAD = 0.001 * RAD_PER_ARCSEC;

/** The error allowed in an area, as a share of the area of the shapes that are not MOCs. */
const AREA_TOLERANCE = 1e-6;

/** A cell whose sides need more edges is cut in four, since some of its quarters will then need no polygon. */
const MOST_EDGES_PER_SIDE = 16;

const STEPS_PER_CELL = 8;
const STEPS_PER_CELL_POLYGON = 100;

/** In steradians. */
export function areaWithMocs(region: Region, stepLimit: StepLimit): number {
  let area = 0;
  for (const clipped of splitByMocs(region, stepLimit)) {
    if (hasMoc(clipped.shape)) {
      throw badInput(
        'The area of MOCs in different frames cannot be found. Ask for the moc of the region, and for its area.',
      );
    }
    area += clipped.shape === WHOLE_SKY ? areaOfCells(clipped.ranges) : areaOfClipped(clipped, stepLimit);
  }
  return area;
}

function areaOfClipped(clipped: ClippedShape, stepLimit: StepLimit): number {
  const boundary = trace(clipped.shape, stepLimit);
  if (holdsNothing(boundary)) return 0;
  const whole = enclosedArea(boundary);
  const arcs = ringsOf(boundary).flat();
  const toleranceRad = Math.max(
    THIN_RAD,
    (AREA_TOLERANCE * whole) / arcs.reduce((sum, arc) => sum + arcLengthRad(arc), 0),
  );
  if (!hasArea({ ...clipped, ranges: otherCells(clipped.ranges) }, toleranceRad, stepLimit)) return whole;
  let area = 0;
  for (const patch of patchAreas(clipped, toleranceRad, stepLimit)) area += patch;
  return area;
}

export function isEmptyWithMocs(region: Region, stepLimit: StepLimit): boolean {
  for (const clipped of splitByMocs(region, stepLimit)) {
    if (clipped.shape === WHOLE_SKY || hasArea(clipped, TOUCH_RAD, stepLimit)) return false;
  }
  return true;
}

function hasArea(clipped: ClippedShape, toleranceRad: number, stepLimit: StepLimit): boolean {
  for (const patch of patchAreas(clipped, toleranceRad, stepLimit)) if (patch > 0) return true;
  return false;
}

/** The areas of disjoint patches that make up a shape, with cells' sides followed to within `toleranceRad`. */
function* patchAreas(
  { ranges, rotation, shape }: ClippedShape,
  toleranceRad: number,
  stepLimit: StepLimit,
): Generator<number> {
  const traceable = !hasMoc(shape);
  const waiting: [Cell[], Locator][] = [[faceCells(rotation), locatorOf(compilePredicate(shape))]];
  for (let next; (next = waiting.pop());) {
    const [cells, around] = next;
    for (const cell of cells) {
      const share = shareIn(ranges, cell);
      if (share === 'none') continue;
      stepLimit.spend(STEPS_PER_CELL + around.cost / 8);
      const bound = capOfCell(cell);
      const locator = around.narrow(cellCap(bound.centre, bound.radiusRad));
      if (locator === EVERYWHERE) yield areaOfCells(ranges, cell.start, cell.end);
      if (locator === EVERYWHERE || locator === NOWHERE) continue;

      if (share === 'all' && traceable) {
        // A chord half as long strays a quarter as far.
        const edgesPerSide = Math.max(1, Math.ceil(Math.sqrt(bulgeRadOf(cell) / toleranceRad)));
        if (edgesPerSide <= MOST_EDGES_PER_SIDE || cell.order === MAX_HEALPIX_ORDER) {
          stepLimit.spend(STEPS_PER_CELL_POLYGON);
          const polygon = polygonOfCell(cell, edgesPerSide);
          const covered = enclosedArea(traceClipped(polygon, 'inside', shape, stepLimit));
          yield (covered / enclosedArea(trace(polygon, stepLimit))) * areaOfCells(ranges, cell.start, cell.end);
          continue;
        }
        // A locator cannot see that edges which run together leave nothing between them.
        if (locator.cost > 1 && holdsNothing(traceClipped(bound, 'inside', shape, stepLimit))) continue;
      }
      if (cell.order < MAX_HEALPIX_ORDER) waiting.push([childrenOf(cell), locator]);
    }
  }
}
