import { limitExceeded } from '../../errors.js';
import { circlesTouch, pyramidRanges } from '../../indexing/pyramid.js';
import { compareText } from '../../table/ids.js';
import type { HalfSpace } from '../../region/region.js';
import { circle } from '../../region/shapes.js';
import { MARGIN_DEG, RAD_PER_DEG } from '../../sphere/angle.js';
import type { Position } from '../../sphere/position.js';
import { positionOf } from '../../sphere/vector.js';
import type { CollectionReader, StoredRegion } from '../../store/regions/read.js';
import { chunksOf } from '../../store/sql.js';
import type { QueryContext } from '../../query-context.js';
import type { Session } from '../session.js';
import { testOf, withCollection } from './collection.js';

/** Their ranges take a few milliseconds to make. */
const POINTS_AT_ONCE = 2048;
/** A page of points may bring this many times `first`'s limit of regions. */
const REGIONS_PER_ROW = 10;

interface Probe extends Position {
  readonly point: HalfSpace;
  readonly found: StoredRegion[];
}

/** For each position, the regions of a collection that hold it, in byte order of their names. */
export function regionsHolding(
  session: Session,
  collection: string,
  positions: readonly Position[],
): Promise<StoredRegion[][]> {
  const context = session.newContext();
  const most = REGIONS_PER_ROW * session.gateway.limits.maxFirst;
  return withCollection(session, collection, context, async (reader) => {
    const probes = positions.map(({ ra, dec }): Probe => ({ ra, dec, point: circle(ra, dec, 0), found: [] }));
    const northwards = probes.toSorted((a, b) => a.dec - b.dec);
    let total = 0;
    for (const chunk of chunksOf(northwards, POINTS_AT_ONCE)) {
      const near = await probesNearRegions(reader, chunk, context);
      for await (const stored of reader.regions([...near.keys()].sort(compareText))) {
        const holds = await testOf(stored.region, context);
        for (const probe of near.get(stored.name)!) {
          await context.pause();
          if (!holds(probe.ra, probe.dec)) continue;
          probe.found.push(stored);
          if (++total > most) throw limitExceeded(`regions: these points are in over ${most} regions. Ask for fewer.`);
        }
      }
    }
    return probes.map(({ found }) => found);
  });
}

/** By the name of a region, those of the probes that are in its bounds. The probes are in order of dec. */
async function probesNearRegions(
  reader: CollectionReader,
  probes: readonly Probe[],
  context: QueryContext,
): Promise<Map<string, Set<Probe>>> {
  const near = new Map<string, Set<Probe>>();
  const points = probes.map(({ point }) => point);
  for await (const batch of reader.circles(pyramidRanges(points, reader.collection.scales))) {
    for (const { name, circle: bound } of batch) {
      const { dec } = positionOf(bound.centre);
      const reach = bound.radiusRad / RAD_PER_DEG + 2 * MARGIN_DEG;
      for (let k = firstFrom(probes, dec - reach); k < probes.length && probes[k].dec <= dec + reach; k++) {
        if (circlesTouch(bound, points[k])) near.set(name, (near.get(name) ?? new Set<Probe>()).add(probes[k]));
      }
      await context.pause();
    }
  }
  return near;
}

function firstFrom(probes: readonly Probe[], dec: number): number {
  let [low, high] = [0, probes.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (probes[middle].dec < dec) low = middle + 1;
    else high = middle;
  }
  return low;
}
