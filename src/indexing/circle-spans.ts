import type { HalfSpace } from '../region/region.js';
import { MARGIN_DEG, RAD_PER_DEG } from '../sphere/angle.js';
import { cosDec } from '../sphere/position.js';
import { positionOf } from '../sphere/vector.js';
import { addZone, type CoverSpan } from './spans.js';
import { zoneFloor, zoneOf } from './zones.js';

/** In a circle of less than this many degrees' radius, more spans would cost more than the tests that they spare. */
const LEAST_RADIUS_FOR_INSIDE = 0.5;

/** How far in RA a circle reaches along one parallel, by haversines: from 0 where it misses to 180 all round. */
function reachAt(parallel: number, dec: number, radius: number): number {
  const sinHalf = (degrees: number): number => Math.sin(0.5 * RAD_PER_DEG * degrees);
  const apart = Math.abs(parallel - dec);
  const apartOverPole = 180 - Math.abs(parallel + dec);
  if (radius >= apartOverPole) return 180;
  if (radius <= apart) return 0;
  const within = sinHalf(radius - apart) * sinHalf(radius + apart);
  const without = sinHalf(apartOverPole - radius) * sinHalf(apartOverPole + radius);
  return (2 * Math.atan2(Math.sqrt(within), Math.sqrt(without))) / RAD_PER_DEG;
}

/**
 * The one parallel where the reach turns, because meridians touch the circle there: asin(sin dec / cos radius), in
 * a form that stays precise at the poles. NaN for a circle that separates the poles, whose reach never turns.
 */
function turningDec(dec: number, radius: number): number {
  const cosine = Math.sqrt(cosDec(radius + dec) * cosDec(radius - dec));
  return Math.atan2(Math.sin(dec * RAD_PER_DEG) * Math.sign(90 - radius), cosine) / RAD_PER_DEG;
}

/** The zones of a circle, each narrowed to the RA that the circle reaches in it: figure 5 of Gray et al. */
export function circleSpans({ centre, radiusRad }: HalfSpace): CoverSpan[] {
  const { ra, dec } = positionOf(centre);
  const radius = radiusRad / RAD_PER_DEG;
  const outer = radius + 2 * MARGIN_DEG;
  const inner = radius - 2 * MARGIN_DEG;
  const widest = turningDec(dec, outer);
  const narrowest = turningDec(dec, inner);

  const spans: CoverSpan[] = [];
  for (let zone = zoneOf(dec - outer), last = zoneOf(dec + outer); zone <= last; zone++) {
    const south = Math.max(-90, zoneFloor(zone) - MARGIN_DEG);
    const north = Math.min(90, zoneFloor(zone + 1) + MARGIN_DEG);
    const reach = Math.max(
      reachAt(south, dec, outer),
      reachAt(north, dec, outer),
      widest > south && widest < north ? reachAt(widest, dec, outer) : 0,
    );
    const core =
      radius < LEAST_RADIUS_FOR_INSIDE
        ? 0
        : Math.min(
            reachAt(south, dec, inner),
            reachAt(north, dec, inner),
            narrowest > south && narrowest < north ? reachAt(narrowest, dec, inner) : 180,
          );
    addZone(spans, zone, ra, reach, radius >= 180 ? 180 : core);
  }
  return spans;
}
