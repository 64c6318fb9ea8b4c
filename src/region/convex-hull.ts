import { badInput } from '../errors.js';
import { add, cross, dot, length, normalize, scale, subtract, type UnitVector, type Vector } from '../sphere/vector.js';
import { perpendicular } from './locator/edges.js';
import { isFlat, polygonOfCorners } from './polygon.js';
import type { Polygon } from './region.js';

/** How many times, in all, the search for a hemisphere may look at a point. */
const MOST_LOOKS = 20_000_000;
const MOST_STEPS = 200_000;
/** The cosine that every point must exceed, so that none is projected to infinity. */
const LEAST_HEIGHT = 1e-9;

/** The centre of a hemisphere that holds the points, by Gilbert's walk to their hull's point nearest the origin. */
function hemisphereOf(points: readonly UnitVector[]): UnitVector {
  let nearest = scale(points.reduce<Vector>(add, [0, 0, 0]), 1 / points.length);
  for (let step = 0; step < Math.min(MOST_STEPS, MOST_LOOKS / points.length); step++) {
    const lowest = points.reduce((low, point) => (dot(point, nearest) < dot(low, nearest) ? point : low));
    if (dot(lowest, nearest) > LEAST_HEIGHT * length(nearest)) return normalize(nearest);
    const towards = subtract(lowest, nearest);
    nearest = add(nearest, scale(towards, -dot(nearest, towards) / dot(towards, towards)));
  }
  throw badInput('CHULL: the points must lie well within one hemisphere.');
}

/** Andrew's monotone chain, in the gnomonic projection, where great circles are straight. */
export function convexHull(points: readonly UnitVector[]): Polygon {
  if (isFlat(points)) throw badInput('CHULL: it is flat, with all its points on one great circle.');
  const centre = hemisphereOf(points);
  const first = perpendicular(centre);
  const second = cross(centre, first);
  const projected = points
    .map((point) => ({ point, u: dot(point, first) / dot(point, centre), v: dot(point, second) / dot(point, centre) }))
    .sort((a, b) => a.u - b.u || a.v - b.v);

  const chain = (sorted: typeof projected): UnitVector[] => {
    const kept: typeof projected = [];
    for (const c of sorted) {
      while (kept.length >= 2) {
        const [a, b] = kept.slice(-2);
        if ((b.u - a.u) * (c.v - a.v) > (b.v - a.v) * (c.u - a.u)) break;
        kept.pop();
      }
      kept.push(c);
    }
    return kept.slice(0, -1).map(({ point }) => point);
  };
  return polygonOfCorners([...chain(projected), ...chain(projected.toReversed())]);
}
