// Questions about regions and positions that need no catalog.
import { compute } from '../catalog/compute/compute.js';
import type { TaskName, Tasks } from '../catalog/compute/tasks.js';
import { badInput, limitExceeded } from '../errors.js';
import type { Session } from '../federation/session.js';
import type { HtmRange } from '../indexing/htm-cover.js';
import { htmId, MAX_HTM_LEVEL } from '../indexing/htm.js';
import { trixelCentre, trixelOf } from '../indexing/trixel.js';
import { QueryContext } from '../query-context.js';
import type { Region } from '../region/region.js';
import { convertPosition, type Frame } from '../sphere/frames.js';
import { healpixIndex, MAX_HEALPIX_ORDER } from '../sphere/healpix.js';
import { checkedPosition, type Position } from '../sphere/position.js';
import { positionOf } from '../sphere/vector.js';

const MOST_HTM_RANGES = 10_000;

/** A request may ask for thousands of computations. One at a time, they let other requests in and stop at the timeout. */
export class RegionAlgebra {
  private readonly context: QueryContext;
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly session: Session) {
    this.context = new QueryContext(session.signal);
  }

  compute<Name extends TaskName>(name: Name, ...args: Parameters<Tasks[Name]>): Promise<ReturnType<Tasks[Name]>> {
    const result = this.last.then(async () => {
      const { quota } = this.session;
      if (quota?.refusal) throw quota.refusal;
      const started = performance.now();
      try {
        return await compute(this.context, name, ...args);
      } finally {
        quota?.exert('milliseconds', performance.now() - started);
      }
    });
    // The caller hears of a failure through `result`.
    this.last = result.catch(() => undefined);
    return result;
  }

  contains(region: Region, point: Position): Promise<boolean> {
    const { ra, dec } = checkedPosition(point.ra, point.dec, 'point');
    return this.compute('contains', region, ra, dec);
  }

  htmCover(region: Region, maxRanges: number): Promise<readonly HtmRange[]> {
    if (maxRanges < 1) throw badInput(`maxRanges must be 1 or more, not ${maxRanges}.`);
    if (maxRanges > MOST_HTM_RANGES)
      throw limitExceeded(`maxRanges may be at most ${MOST_HTM_RANGES}, not ${maxRanges}.`);
    return this.compute('htmCover', region, maxRanges);
  }
}

export function toIcrs({ lon, lat, frame }: { lon: number; lat: number; frame: Frame }): Position {
  if (Math.abs(lat) > 90) throw badInput(`position: lat must be from -90 to 90 degrees, not ${lat}.`);
  return convertPosition(checkedPosition(lon, lat, 'position'), frame, 'ICRS');
}

export function fromIcrs(position: Position, frame: Frame): { lon: number; lat: number } {
  const { ra, dec } = convertPosition(position, 'ICRS', frame);
  return { lon: ra, lat: dec };
}

export function describeTrixel(id: bigint): { level: number; centre: Position; corners: Position[] } {
  const { level, corners } = trixelOf(id);
  return { level, centre: positionOf(trixelCentre(corners)), corners: corners.map(positionOf) };
}

export function htmIdOf({ ra, dec }: Position, level: number): ReturnType<typeof htmId> {
  return htmId(ra, dec, checkDepth(level, MAX_HTM_LEVEL, 'level'));
}

export function healpixOf({ ra, dec }: Position, order: number): ReturnType<typeof healpixIndex> {
  return healpixIndex(ra, dec, checkDepth(order, MAX_HEALPIX_ORDER, 'order'));
}

function checkDepth(depth: number, most: number, what: string): number {
  if (depth < 0 || depth > most) throw badInput(`${what} must be from 0 to ${most}, not ${depth}.`);
  return depth;
}
