import { limitExceeded } from '../../errors.js';
import { normalize, type Vector } from '../../sphere/vector.js';
import { checkDeadline } from '../deadline.js';
import { cellCap, EDGE, IN, SEAM, type Locator } from './locator.js';
import { anyProbe } from './probes.js';

/** A point this near a boundary is on it. That is a thousand times the rounding of a position in degrees. */
export const ON_BOUNDARY_RAD = 1e-12;

/** How far from a seam to look for area. With the tolerance it stays under `MARGIN_DEG`, which covers allow for. */
const PROBE_RAD = 1e-11;
const PROBE_TOLERANCE_RAD = 1e-14;
const PROBES = 360;

function holds(locator: Locator, x: number, y: number, z: number): boolean {
  const side = locator.side(x, y, z, ON_BOUNDARY_RAD);
  if (side !== SEAM) return side >= EDGE;
  // A corner has area beside it. A line where two pieces were cut out side by side has none.
  return anyProbe([x, y, z], PROBE_RAD, PROBES, (probe) => locator.side(...probe, PROBE_TOLERANCE_RAD) === IN);
}

/** A locator of at most this cost is not narrowed further. */
const CHEAP = 8;
/** Narrowing costs about as much as testing this many points, so a cell is split only after that many. */
const VISITS_BEFORE_SPLIT = 3;
/** Cells end at about an arcsecond. */
const SMALLEST_HALF_SIDE = 2 ** -19;
/** Bounds an index to some tens of megabytes. The weight is each cell's cost, and `CELL_WEIGHT` for the cell itself. */
const MOST_WEIGHT = 8_000_000;
const CELL_WEIGHT = 32;

/** An index gives up once it has looked at this many edges (seconds' worth) beyond `FAIR_COST` for each point. */
const MOST_EXCESS = 100_000_000;
const FAIR_COST = 10_000;

interface Cell {
  readonly locator: Locator;
  readonly children: (Cell | undefined)[];
  visits: number;
}

function cellOf(locator: Locator): Cell {
  return { locator, children: [], visits: 0 };
}

/**
 * Answers for many points at a cost that hardly depends on the size of the region. It is a quadtree on each face
 * of a cube, which grows only where points fall.
 */
export function pointIndex(locator: Locator): (x: number, y: number, z: number) => boolean {
  if (locator.cost <= CHEAP) return (x, y, z) => holds(locator, x, y, z);
  const root = cellOf(locator);
  let weight = 0;
  let excess = 0;

  return (x, y, z) => {
    const axis = Math.abs(x) >= Math.abs(y) && Math.abs(x) >= Math.abs(z) ? 0 : Math.abs(y) >= Math.abs(z) ? 1 : 2;
    const depth = axis === 0 ? x : axis === 1 ? y : z;
    const u = (axis === 0 ? y : x) / Math.abs(depth);
    const v = (axis === 2 ? y : z) / Math.abs(depth);
    let cell = root;
    let slot = 2 * axis + (depth > 0 ? 1 : 0);
    let centreU = 0;
    let centreV = 0;
    for (let half = 1; cell.locator.cost > CHEAP && half >= SMALLEST_HALF_SIDE;) {
      let child = cell.children[slot];
      if (!child) {
        if (++cell.visits <= VISITS_BEFORE_SPLIT || weight > MOST_WEIGHT) break;
        const centre = normalize(onCube(axis, Math.sign(depth), centreU, centreV));
        // Projecting from the cube to the sphere never stretches a distance.
        child = cell.children[slot] = cellOf(cell.locator.narrow(cellCap(centre, Math.SQRT2 * half)));
        weight += child.locator.cost + CELL_WEIGHT;
      }
      cell = child;
      half /= 2;
      slot = (u >= centreU ? 1 : 0) + (v >= centreV ? 2 : 0);
      centreU += slot & 1 ? half : -half;
      centreV += slot & 2 ? half : -half;
    }
    checkDeadline();
    excess = Math.max(0, excess + cell.locator.cost - FAIR_COST);
    if (excess > MOST_EXCESS) throw limitExceeded('The region has too many edges over each other. Simplify it.');
    return holds(cell.locator, x, y, z);
  };
}

function onCube(axis: number, depth: number, u: number, v: number): Vector {
  return axis === 0 ? [depth, u, v] : axis === 1 ? [u, depth, v] : [u, v, depth];
}
