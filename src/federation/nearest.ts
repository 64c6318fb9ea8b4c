import type { Catalog } from '../catalog/catalog.js';
import { selectivity } from '../catalog/check-filter.js';
import { strips } from '../catalog/strips.js';
import { spanFinder } from '../catalog/within-spans.js';
import { zoneCover } from '../indexing/zone-cover.js';
import { compareText } from '../table/ids.js';
import type { IdentifiedPositions } from '../table/positions.js';
import { circle } from '../region/shapes.js';
import { sorted } from '../slicing/sort.js';
import { ARCSEC_PER_DEG } from '../sphere/angle.js';
import { separation, type Position } from '../sphere/position.js';
import { BLOCK_ROWS } from '../store/blocks.js';
import type { Filter } from '../table/filter.js';
import type { QueryContext } from '../query-context.js';
import { pointAt, type Point } from './point.js';

export interface Neighbor {
  readonly point: Point;
  readonly separationArcsec: number;
}

export interface NearestQuery {
  readonly catalog: Catalog;
  readonly to: Position;
  readonly first: number;
  readonly maxArcsec: number;
  readonly filter?: Filter;
}

const FIRST_RADIUS_DEG = 1 / ARCSEC_PER_DEG;
/** Each circle has twice the area of the last while estimates alone grow it, and nine times once it has been read. */
const GROWTH = { estimated: Math.SQRT2, read: 3 };

export function nearestFirst(a: Neighbor, b: Neighbor): number {
  return a.separationArcsec - b.separationArcsec || compareText(a.point.id, b.point.id);
}

/** Searches ever larger circles, beginning with one that the catalog's density says will be enough. */
export async function nearest(query: NearestQuery, context: QueryContext): Promise<Neighbor[]> {
  const { catalog, to, first, filter } = query;
  if (first === 0) return [];
  const most = Math.min(180, query.maxArcsec / ARCSEC_PER_DEG);
  const expected = (radius: number): number =>
    catalog.estimate(zoneCover(circle(to.ra, to.dec, radius))) * selectivity(filter);
  let radius = FIRST_RADIUS_DEG;
  while (radius < most && expected(radius) < 2 * first + 4) radius *= GROWTH.estimated;
  for (; ; radius *= GROWTH.read) {
    const found = await nearestWithin(query, Math.min(radius, most), context);
    if (found.length === first || radius >= most) return found;
  }
}

async function nearestWithin(
  { catalog, to, first, filter }: NearestQuery,
  radius: number,
  context: QueryContext,
): Promise<Neighbor[]> {
  let found: Neighbor[] = [];
  let reach = radius;
  for (const spans of strips(zoneCover(circle(to.ra, to.dec, radius)), (span) => catalog.estimate([span]))) {
    const method = catalog.estimate(spans) > (spans.length * BLOCK_ROWS) / 10 ? 'SWEEP' : 'PROBE';
    const circles = { ra: Float64Array.of(to.ra), dec: Float64Array.of(to.dec), radius };
    const rows = (await catalog.positions(
      { spans, circles, filter, method, ids: true, fields: [] },
      context,
    )) as IdentifiedPositions;
    const spanOf = spanFinder(spans);
    for (let row = 0; row < rows.ra.length; row++) {
      if (context.isDue(row)) await context.pause();
      const degrees = separation(to.ra, to.dec, rows.ra[row], rows.dec[row]);
      if (degrees > reach || !spanOf(rows.ra[row], rows.dec[row])) continue;
      found.push({ point: pointAt(catalog, rows, row), separationArcsec: degrees * ARCSEC_PER_DEG });
    }
    found = (await sorted(found, nearestFirst, context)).slice(0, first);
    if (found.length === first)
      reach = separation(to.ra, to.dec, found[first - 1].point.ra, found[first - 1].point.dec);
    await context.pause();
  }
  return found;
}
