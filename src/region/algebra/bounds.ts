import { SkygraphError } from '../../errors.js';
import { MARGIN_DEG, RAD_PER_DEG } from '../../sphere/angle.js';
import { angleRad, length } from '../../sphere/vector.js';
import type { HalfSpace, Region } from '../region.js';
import { NO_SKY } from '../shapes.js';
import { spoke, type Arc } from './arc.js';
import { StepLimit } from './step-limit.js';
import { landmarksOf, roughCap, tightCap } from './enclosing-cap.js';
import { cap, capArea, hemisphere, isPoint, opposite, THIN_RAD } from './half-spaces.js';
import { leavesOf, mapLeaves } from './leaves.js';
import { capOfCell } from './mocs/cell.js';
import { coarseCells } from './mocs/coarse-cells.js';
import { combined, halfSpaceBoundary, holdsNothing, settled, type Boundary } from './scanline/boundary.js';
import { enclosedArea } from './scanline/enclosed-area.js';
import { ringsOf } from './scanline/rings.js';
import { trace } from './scanline/trace.js';

const MOST_CAPS = 16;
/** A piece is cut while it fills less of its cap than this, as a rectangle does from six times as long as wide. */
const LEAST_FILL = 0.2;
/** A MOC is coarsened to this many cells, which show as much of its shape as `MOST_CAPS` caps can. */
const MOST_MOC_CELLS = 100;

interface BoundedPiece {
  readonly boundary: Boundary;
  readonly arcs: readonly Arc[];
  readonly bound: HalfSpace;
  readonly area: number;
}

/**
 * A few caps that together hold the region, and none if it holds nothing. Long thin regions and scattered ones are
 * cut into pieces. The caps may be too large, never too small, and a region too intricate to cut up gets one.
 */
export function boundingCaps(region: Region): HalfSpace[] {
  const caps = region.kind === 'halfSpace' ? [region] : capsOfPieces(withoutMocs(region));
  return caps.map(({ centre, radiusRad }) => cap(centre, radiusRad + MARGIN_DEG * RAD_PER_DEG));
}

/** A region that holds the given one. */
function withoutMocs(region: Region): Region {
  if (region.kind === 'polygon') return region;
  return mapLeaves(region, (leaf, negated) => {
    if (leaf.kind !== 'moc') return leaf;
    if (negated) return NO_SKY;
    return { kind: 'union', parts: coarseCells(leaf, (cells) => cells.length <= MOST_MOC_CELLS).map(capOfCell) };
  });
}

function capsOfPieces(region: Region): HalfSpace[] {
  const points = leavesOf(region).filter(isPoint);
  if (points.length > MOST_CAPS) return [roughCap(region)];
  try {
    const stepLimit = new StepLimit();
    let pieces = bounded(trace(region, stepLimit));
    for (let cuts = 1; cuts < MOST_CAPS; cuts++) {
      const [worst] = pieces
        .filter(({ area, bound }) => area < LEAST_FILL * capArea(bound))
        .sort((a, b) => b.bound.radiusRad - a.bound.radiusRad);
      if (!worst) break;
      pieces = pieces.flatMap((piece) => (piece === worst ? halves(piece, stepLimit) : piece));
    }
    return [...pieces.map(({ bound }) => bound), ...points];
  } catch (error) {
    if (error instanceof SkygraphError && error.code === 'LIMIT_EXCEEDED') return [roughCap(region)];
    throw error;
  }
}

function bounded(boundary: Boundary): BoundedPiece[] {
  if (holdsNothing(boundary)) return [];
  const arcs = ringsOf(boundary).flat();
  return [{ boundary, arcs, bound: tightCap(boundary, arcs), area: enclosedArea(boundary) }];
}

/** Cuts through the middle of the piece's cap, square to the way in which the piece reaches farthest. */
function halves(piece: BoundedPiece, stepLimit: StepLimit): BoundedPiece[] {
  const { boundary, arcs, bound } = piece;
  const [far] = landmarksOf(arcs)
    .map((point) => ({ way: spoke(bound, point), distanceRad: angleRad(point, bound.centre) }))
    .filter(({ way }) => length(way) > THIN_RAD)
    .sort((a, b) => b.distanceRad - a.distanceRad);
  if (!far) return [piece];
  return [hemisphere(far.way), opposite(hemisphere(far.way))].flatMap((side) => {
    const half = combined(
      'intersection',
      [boundary, halfSpaceBoundary(side, boundary.frame)],
      boundary.frame,
      stepLimit,
    );
    return bounded(settled(half, stepLimit));
  });
}
