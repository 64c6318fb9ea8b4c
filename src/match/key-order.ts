// Key order is by zone, then RA, then id: the order in which a catalog is stored and its pages come.
import { sortOrder, zoneKeys } from '../indexing/sort-keys.js';
import { zoneOf } from '../indexing/zones.js';
import { compareIds, type Id } from '../table/ids.js';
import { takePositions, type IdentifiedPositions, type Positions } from '../table/positions.js';

/** Key order as far as positions decide it. */
export function comparePlaces(ra1: number, dec1: number, ra2: number, dec2: number): number {
  return zoneOf(dec1) - zoneOf(dec2) || ra1 - ra2;
}

export function compareKeyAt(
  { ra, dec, ids }: IdentifiedPositions,
  row: number,
  key: { ra: number; dec: number; id: Id },
): number {
  return comparePlaces(ra[row], dec[row], key.ra, key.dec) || compareIds(ids[row], key.id);
}

/** Orders rows of one zone. */
export function compareInZone({ ra, ids }: Pick<Positions, 'ra' | 'ids'>): (a: number, b: number) => number {
  return (a, b) => ra[a] - ra[b] || (ids ? compareIds(ids[a], ids[b]) : 0);
}

export function sortPositions<P extends Positions>(positions: P): P {
  return takePositions(positions, sortOrder(zoneKeys(positions.ra, positions.dec), compareInZone(positions)));
}
