import type { Region } from '../../region/region.js';
import { circle, range } from '../../region/shapes.js';
import type { CatalogShape } from '../../store/descriptor.js';
import type { Filter } from '../../table/filter.js';

/**
 * In degrees. At this distance from a pole, this much of RA is still ten times the distance from a boundary within
 * which a point may fall either way. Nearer the pole, all of RA is taken.
 */
const SLACK = 1e-3;

/** A region that holds every row that passes the filter's bounds on RA and dec, so that those reach the index. */
export function regionOfBounds(filter: Filter | undefined, key: CatalogShape['key']): Region | undefined {
  const [west, east] = boundsOn(key.ra, filter, 0, 360);
  const [south, north] = boundsOn(key.dec, filter, -90, 90);
  if (west > east || south > north || (east - west === 360 && north - south === 180)) return undefined;
  const poles = [south, north]
    .filter((dec) => Math.abs(dec) > 90 - SLACK)
    .map((dec) => circle(0, dec > 0 ? 90 : -90, SLACK));
  const box = range(west - SLACK, east + SLACK, Math.max(south - SLACK, -90), Math.min(north + SLACK, 90));
  return poles.length > 0 ? { kind: 'union', parts: [box, ...poles] } : box;
}

function boundsOn(column: number, filter: Filter | undefined, least: number, most: number): [number, number] {
  if (filter?.op === 'and') {
    return filter.parts.reduce<[number, number]>((bounds, part) => boundsOn(column, part, ...bounds), [least, most]);
  }
  if (!filter || !('value' in filter) || filter.column !== column || filter.op === '<>') return [least, most];
  const value = Number(filter.value);
  return [filter.op[0] === '<' ? least : Math.max(least, value), filter.op[0] === '>' ? most : Math.min(most, value)];
}
