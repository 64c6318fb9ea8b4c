import { RAD_PER_DEG } from '../../sphere/angle.js';
import type { Position } from '../../sphere/position.js';
import { positionOf } from '../../sphere/vector.js';
import type { Moc, Region } from '../region.js';
import { arcLengthRad, pointsAlong, type Arc } from './arc.js';
import { StepLimit } from './step-limit.js';
import { hasMoc, mapLeaves } from './leaves.js';
import { polygonOfCell, type Cell } from './mocs/cell.js';
import { coarseCells } from './mocs/coarse-cells.js';
import { ringsOf } from './scanline/rings.js';
import { trace } from './scanline/trace.js';

/** A chord across this much of a circle strays from it by under a thousandth of its radius. */
const WIDEST_TURN_RAD = 5 * RAD_PER_DEG;
/** Points are at most this far apart, so that straight lines between them look right in any projection. */
const LONGEST_STEP_RAD = 2 * RAD_PER_DEG;
const STEPS_PER_POINT = 4;

/** The sides of cells of this order are about a degree long. */
const SMOOTH_ORDER = 6;
const MOST_MOC_CORNERS = 30_000;

/**
 * Rings to draw, each closed by joining its last position to its first. The region is on their left with RA
 * increasing to the right. A MOC too detailed to draw is drawn at a coarser order, so a little too large.
 */
export function outline(region: Region): Position[][] {
  const stepLimit = new StepLimit();
  const traceable = hasMoc(region) ? mapLeaves(region, (leaf) => (leaf.kind === 'moc' ? drawn(leaf) : leaf)) : region;
  return ringsOf(trace(traceable, stepLimit)).map((ring) => ring.flatMap((arc) => positionsAlong(arc, stepLimit)));
}

function positionsAlong(arc: Arc, stepLimit: StepLimit): Position[] {
  const count = Math.ceil(Math.max(arc.turnRad / WIDEST_TURN_RAD, arcLengthRad(arc) / LONGEST_STEP_RAD));
  stepLimit.spend(STEPS_PER_POINT * count);
  return pointsAlong(arc, count).map(positionOf);
}

/** Polygons with their corners on one grid, so that the sides which cells share vanish. */
function drawn(moc: Moc): Region {
  const edgesPerSide = (cells: readonly Cell[]): number[] => {
    const finest = cells.reduce((most, cell) => Math.max(most, cell.order), SMOOTH_ORDER);
    return cells.map((cell) => 2 ** (finest - cell.order));
  };
  const cells = coarseCells(moc, (finer) => 4 * edgesPerSide(finer).reduce((a, b) => a + b, 0) <= MOST_MOC_CORNERS);
  return { kind: 'union', parts: edgesPerSide(cells).map((edges, i) => polygonOfCell(cells[i], edges)) };
}
