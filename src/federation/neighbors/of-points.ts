import type { Catalog } from '../../catalog/catalog.js';
import { STRIP_ROWS } from '../../catalog/strips.js';
import { limitExceeded } from '../../errors.js';
import { IntList } from '../../match/int-list.js';
import { sortPositions } from '../../match/key-order.js';
import { Pace, runSteps } from '../../match/pace.js';
import { takePositions, type IdentifiedPositions } from '../../table/positions.js';
import { sortInSteps } from '../../match/sort-in-steps.js';
import { probeSpans } from '../../match/windows.js';
import { ZoneSweep } from '../../match/zone-sweep.js';
import { ARCSEC_PER_DEG } from '../../sphere/angle.js';
import { separation } from '../../sphere/position.js';
import type { QueryContext, Steps } from '../../query-context.js';
import { areaAround } from '../match/planner.js';
import { nearestFirst, type Neighbor } from '../nearest.js';
import { pointAt, pointOfKey, positionsOf, type Point } from '../point.js';
import { storedPairs } from './stored-pairs.js';

/** Points whose surroundings hold more rows than this are looked up in halves. */
const MOST_ROWS_READ = 8 * STRIP_ROWS;

/** Making a neighbor of a row costs as much as looking at this many. */
const NEIGHBOR_EFFORT = 8;

type Add = (id: string, neighbor: Point, degrees: number) => void;

interface NeighborsQuery {
  readonly catalog: Catalog;
  readonly radiusArcsec: number;
  /** The most neighbors that all of the points may have together. */
  readonly most: number;
  /** Hears of each neighbor as it is found, and may throw. */
  readonly onFound?: () => void;
}

/** The neighbors of each of many points, nearest first, in one round of queries. */
export async function neighborsOf(
  { catalog, radiusArcsec, most, onFound }: NeighborsQuery,
  points: readonly Point[],
  context: QueryContext,
): Promise<Neighbor[][]> {
  const lists = new Map(points.map(({ id }) => [id, [] as Neighbor[]]));
  await context.pause();
  const byId = new Map(points.map((point) => [point.id, point]));
  await context.pause();
  const distinct = sortPositions(positionsOf(catalog, [...byId.values()]));
  await context.pause();
  let total = 0;
  const count = (neighbors: number): void => {
    total += neighbors;
    if (total > most)
      throw limitExceeded(`These points have over ${most} neighbors in all. Ask for a smaller radius or fewer points.`);
  };
  const add: Add = (id, point, degrees) => {
    onFound?.();
    if (lists.get(id)?.push({ point, separationArcsec: degrees * ARCSEC_PER_DEG })) count(1);
  };

  const radius = radiusArcsec / ARCSEC_PER_DEG;
  const table = await catalog.neighborTable?.(radiusArcsec, context);
  if (table) {
    for await (const pairs of storedPairs(table, { spans: probeSpans({ ...distinct, radius: 0 }), radius }, context)) {
      for (const pair of pairs) add(String(pair.point.id), pointOfKey(catalog, pair.neighbor), pair.separation);
    }
  } else await searchLive(catalog, distinct, radius, add, context);

  await runSteps(sortLists(lists), () => context.pause());
  total = 0;
  for (const { id } of points) count(lists.get(id)!.length);
  return points.map(({ id }) => lists.get(id)!);
}

function* sortLists(lists: Map<string, Neighbor[]>): Steps<void> {
  const pace = new Pace();
  for (const [id, list] of lists) {
    if (list.length < 2) continue;
    const order = new Int32Array(list.length).map((_, k) => k);
    yield* sortInSteps(order, (a, b) => nearestFirst(list[a], list[b]), pace);
    lists.set(
      id,
      Array.from(order, (k) => list[k]),
    );
  }
}

async function searchLive(
  catalog: Catalog,
  points: IdentifiedPositions,
  radius: number,
  add: Add,
  context: QueryContext,
): Promise<void> {
  const { ra, dec, ids } = points;
  const area = areaAround({ ra, dec, radius }, { catalog });
  if (catalog.estimate(area.spans) > MOST_ROWS_READ) {
    if (ra.length === 1)
      throw limitExceeded(`A point has about ${MOST_ROWS_READ} neighbors or more. Ask for a smaller radius.`);
    const rows = Int32Array.from(ra.keys());
    for (const half of [rows.subarray(0, ra.length >> 1), rows.subarray(ra.length >> 1)]) {
      await searchLive(catalog, takePositions(points, half), radius, add, context);
    }
    return;
  }
  const around = (await catalog.positions({ ...area, ids: true, fields: [] }, context)) as IdentifiedPositions;
  const sweep = ZoneSweep.ofSorted(around, { ra, dec, radius });
  const found = new IntList();
  const pace = new Pace();
  for (let k = 0; k < ra.length; k++) {
    found.length = 0;
    sweep.find(k, found, pace);
    for (const row of found.view()) {
      if (around.ids[row] !== ids[k])
        add(String(ids[k]), pointAt(catalog, around, row), separation(ra[k], dec[k], around.ra[row], around.dec[row]));
      pace.effort += NEIGHBOR_EFFORT;
      if (pace.endsStep()) await context.pause();
    }
    if (pace.endsStep()) await context.pause();
  }
}
