import { MARGIN_DEG, RAD_PER_DEG } from '../sphere/angle.js';
import { cosDec } from '../sphere/position.js';

/** Zones are 4 arcminutes high. Stored rows are keyed by zone, so the storage format depends on it. */
export const ZONES_PER_DEG = 15;
export const ZONE_COUNT = 180 * ZONES_PER_DEG;

/** Zone 0 holds the south pole. A dec past a pole gives that pole's zone. */
export function zoneOf(dec: number): number {
  const zone = (dec + 90) * ZONES_PER_DEG;
  return zone < 0 ? 0 : zone >= ZONE_COUNT ? ZONE_COUNT - 1 : zone | 0;
}

/** The dec of a zone's southern edge. Rounding may put a row up to `MARGIN_DEG` outside the edges of its zone. */
export function zoneFloor(zone: number): number {
  return zone / ZONES_PER_DEG - 90;
}

/** How far in RA a circle reaches from its centre, in degrees: 180 once it holds a pole. It errs wide. */
export function raHalfWidth(dec: number, radius: number): number {
  const reach = radius + MARGIN_DEG;
  if (Math.abs(dec) + reach >= 90) return 180;
  return Math.asin(Math.min(1, Math.sin(reach * RAD_PER_DEG) / cosDec(dec))) / RAD_PER_DEG;
}
