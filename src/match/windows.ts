import { addWindow, mergeSpans, type Span } from '../indexing/spans.js';
import { ZONE_COUNT, zoneFloor, zoneOf } from '../indexing/zones.js';
import { MARGIN_DEG, RAD_PER_DEG } from '../sphere/angle.js';
import { cosDec } from '../sphere/position.js';
import type { Coordinates } from '../table/positions.js';

/** Circles to search: one radius in degrees for all of them, or one each. A negative radius finds nothing. */
export interface Circles extends Coordinates {
  readonly radius: number | Float64Array;
}

/** The least cos(dec) in each zone. */
export const LEAST_COS_DEC = Float64Array.from({ length: ZONE_COUNT }, (_, zone) =>
  cosDec(Math.max(-zoneFloor(zone), zoneFloor(zone + 1))),
);

/** Past dec 87 the cosine changes by over 2% across a zone, and the point's own is worth computing. */
const POLAR_COS_DEC = 0.05;

/**
 * A quick upper bound on `raHalfWidth`, for a `reach` that has the margin in it. With t = r / cos(dec), the half
 * width is at most asin(t), which is at most t + t^3.
 */
export function windowHalfWidth(dec: number, reach: number): number {
  const least = LEAST_COS_DEC[zoneOf(dec)];
  const flat = reach / (least > POLAR_COS_DEC ? least : cosDec(dec));
  const t = flat * RAD_PER_DEG;
  return t < 1 ? flat * (1 + t * t) : 180;
}

/** A window round each circle, for index probes. */
export function probeSpans({ ra, dec, radius }: Circles): Span[] {
  const spans: Span[] = [];
  for (let i = 0; i < ra.length; i++) {
    const reach = (typeof radius === 'number' ? radius : radius[i]) + MARGIN_DEG;
    if (!(reach > 0)) continue;
    const width = windowHalfWidth(dec[i], reach);
    addWindow(spans, zoneOf(dec[i] - reach), zoneOf(dec[i] + reach), ra[i] - width, ra[i] + width);
  }
  return mergeSpans(spans);
}

const SECTORS = 16;

/** The extent of the centres in one sector of one zone, and the widest of their circles. */
type Box = Readonly<Record<'west' | 'east' | 'south' | 'north' | 'radius', number>>;

function cellOf(ra: number, dec: number): number {
  return zoneOf(dec) * SECTORS + (((ra / 360) * SECTORS) | 0);
}

function boxesOf({ ra, dec, radius: radii }: Circles): Map<number, Box> {
  const boxes = new Map<number, Box>();
  // Centres mostly come in key order, so a run of one cell is measured before its box is touched.
  for (let i = 0; i < ra.length;) {
    const cell = cellOf(ra[i], dec[i]);
    let west = Infinity;
    let east = -Infinity;
    let south = Infinity;
    let north = -Infinity;
    let radius = -Infinity;
    for (; i < ra.length && cellOf(ra[i], dec[i]) === cell; i++) {
      const own = typeof radii === 'number' ? radii : radii[i];
      if (!(own >= 0)) continue;
      if (ra[i] < west) west = ra[i];
      if (ra[i] > east) east = ra[i];
      if (dec[i] < south) south = dec[i];
      if (dec[i] > north) north = dec[i];
      if (own > radius) radius = own;
    }
    if (radius < 0) continue;
    const box = boxes.get(cell) ?? { west, east, south, north, radius };
    boxes.set(cell, {
      west: Math.min(west, box.west),
      east: Math.max(east, box.east),
      south: Math.min(south, box.south),
      north: Math.max(north, box.north),
      radius: Math.max(radius, box.radius),
    });
  }
  return boxes;
}

/** A few wide spans for each zone that together hold the circles, for a sweep. */
export function sweepSpans(circles: Circles): Span[] {
  // The extent of the windows that reach into each zone from each sector.
  const windows = new Map<number, [west: number, east: number]>();
  for (const [cell, { west, east, south, north, radius }] of boxesOf(circles)) {
    const reach = radius + MARGIN_DEG;
    const width = windowHalfWidth(-south > north ? south : north, reach);
    for (let zone = zoneOf(south - reach); zone <= zoneOf(north + reach); zone++) {
      const key = zone * SECTORS + (cell % SECTORS);
      const [from, to] = windows.get(key) ?? [Infinity, -Infinity];
      windows.set(key, [Math.min(from, west - width), Math.max(to, east + width)]);
    }
  }
  const spans: Span[] = [];
  for (const [first, extent] of windows) {
    if (first % SECTORS !== 0 && windows.has(first - 1)) continue;
    // Neighbouring sectors make one span.
    for (let key = first + 1; key % SECTORS !== 0 && windows.has(key); key++) {
      const [from, to] = windows.get(key)!;
      extent[0] = Math.min(extent[0], from);
      extent[1] = Math.max(extent[1], to);
    }
    const zone = Math.floor(first / SECTORS);
    addWindow(spans, zone, zone, ...extent);
  }
  return mergeSpans(spans);
}
