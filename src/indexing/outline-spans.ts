// Each point of a polygon has an edge to its east and another to its west, so in any zone the polygon lies between the
// least and the greatest RA of its outline there. For a simple, narrow one that is a close cover, and quick to make.
import type { Polygon } from '../region/region.js';
import { MARGIN_DEG, RAD_PER_DEG } from '../sphere/angle.js';
import { cosDec } from '../sphere/position.js';
import { add, angleRad, positionOf, scale } from '../sphere/vector.js';
import { addZone, type CoverSpan } from './spans.js';
import { zoneFloor, zoneOf } from './zones.js';

const MOST_CORNERS = 16;
/** The outline is followed in steps of at most an arcminute. */
const STEP_RAD = RAD_PER_DEG / 60;
const MOST_STEPS = 8192;
/** The outline must keep this near its first corner in RA, and off the poles, so that it cannot go round one. */
const MOST_OFFSET_DEG = 80;
const MOST_DEC = 89;
const RA_MARGIN_DEG = MARGIN_DEG / cosDec(MOST_DEC);

/** Undefined for any other polygon, or if a span would be wider on the sky than `widestDeg`. */
export function outlineSpans({ corners, outside }: Polygon, widestDeg: number): CoverSpan[] | undefined {
  if (corners.length > MOST_CORNERS) return undefined;
  const first = positionOf(corners[0]);
  const offsetOf = (ra: number): number => ((ra - first.ra + 540) % 360) - 180;
  const reaches = new Map<number, { west: number; east: number }>();
  let last = { offset: 0, dec: first.dec };
  let stepsLeft = MOST_STEPS;
  for (const [k, from] of corners.entries()) {
    const to = corners[(k + 1) % corners.length];
    // Even steps along the chord are longest in the middle of the arc.
    const stretchedRad = 2 * Math.tan(angleRad(from, to) / 2);
    const steps = Math.ceil(stretchedRad / STEP_RAD);
    if ((stepsLeft -= steps) < 0) return undefined;
    // Within a step RA never turns back. Dec may, but by less than half the step.
    const bulge = stretchedRad / steps / 2 / RAD_PER_DEG + MARGIN_DEG;
    for (let step = 1; step <= steps; step++) {
      const { ra, dec } = positionOf(add(scale(from, steps - step), scale(to, step)));
      const offset = offsetOf(ra);
      if (Math.abs(offset) > MOST_OFFSET_DEG || Math.abs(dec) > MOST_DEC) return undefined;
      const top = zoneOf(Math.max(dec, last.dec) + bulge);
      for (let zone = zoneOf(Math.min(dec, last.dec) - bulge); zone <= top; zone++) {
        const reach = reaches.get(zone) ?? reaches.set(zone, { west: offset, east: offset }).get(zone)!;
        reach.west = Math.min(reach.west, offset, last.offset);
        reach.east = Math.max(reach.east, offset, last.offset);
      }
      last = { offset, dec };
    }
  }
  // Otherwise the polygon might be the other side of its outline.
  if (Math.abs(offsetOf(positionOf(outside).ra)) <= MOST_OFFSET_DEG) return undefined;

  const spans: CoverSpan[] = [];
  for (const [zone, { west, east }] of [...reaches].sort(([a], [b]) => a - b)) {
    if ((east - west) * cosDec(zoneFloor(zone + 0.5)) > widestDeg) return undefined;
    addZone(spans, zone, first.ra + (west + east) / 2, (east - west) / 2 + RA_MARGIN_DEG, 0);
  }
  return spans;
}
