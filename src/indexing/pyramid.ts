// The zone pyramid (section 5 of the paper) files circles of every size in one B-tree. A circle belongs to the finest
// scale that is as large as it is, and there to the zone and RA of its centre. A search widens its own circle by the
// scale's radius, and so meets the centre of every circle that it touches.
import type { HalfSpace } from '../region/region.js';
import { MARGIN_DEG, RAD_PER_DEG } from '../sphere/angle.js';
import { angleRad, positionOf } from '../sphere/vector.js';
import { raHalfWidth } from './zones.js';

// The storage format depends on these four numbers.
/** Scale 0 holds radii up to 30 arcseconds, each scale twice the last, and scale 15 any circle. */
const BASE_RADIUS = 30 / 3600;
export const SCALE_COUNT = 16;
/** A zone is as high as its scale's widest circle, so a point meets two zones. Scale 0 has 10,800. */
const ZONES_PER_SCALE = 2 ** 14;
/** Steps of 1.2 arcseconds: small beside the narrowest window. */
const RA_STEPS = 2 ** 20;

const KEYS_PER_SCALE = ZONES_PER_SCALE * RA_STEPS;

/** Starting a range costs MariaDB about as much as reading this many rows. */
const ROWS_PER_RANGE = 40;
/** Up to this many ranges of one scale are never joined, which is safe however the circles cluster. */
const FEW_RANGES = 32;

/** Pyramid keys, with both ends included. */
export type KeyRange = [first: number, last: number];

function scaleRadius(scale: number): number {
  return BASE_RADIUS * 2 ** scale;
}

function zoneAt(scale: number, dec: number): number {
  return Math.floor((Math.max(-90, Math.min(90, dec)) + 90) / (2 * scaleRadius(scale)));
}

function keyAt(scale: number, zone: number, ra: number): number {
  return scale * KEYS_PER_SCALE + zone * RA_STEPS + Math.min(RA_STEPS - 1, Math.floor((ra / 360) * RA_STEPS));
}

/** The paper's (scale, zone, ra) as one whole number, under 2^38, that sorts the same way. */
export function pyramidKey(circle: HalfSpace): number {
  const { ra, dec } = positionOf(circle.centre);
  let scale = 0;
  while (scaleRadius(scale) * RAD_PER_DEG < circle.radiusRad) scale++;
  return keyAt(scale, zoneAt(scale, dec), ra);
}

export function scaleOfKey(key: number): number {
  return Math.floor(key / KEYS_PER_SCALE);
}

/** It errs towards yes, by more than the distance from a boundary within which a point may fall either way. */
export function circlesTouch(a: HalfSpace, b: HalfSpace): boolean {
  return angleRad(a.centre, b.centre) <= a.radiusRad + b.radiusRad + 2 * MARGIN_DEG * RAD_PER_DEG;
}

/**
 * Sorted, disjoint ranges that hold the key of every circle that touches one of `searched`. They may hold others.
 * `counts` says how many circles each scale has: an unused scale gets no range, and a thinly used one few.
 */
export function pyramidRanges(searched: readonly HalfSpace[], counts: readonly number[]): KeyRange[] {
  const circles = searched.map(({ centre, radiusRad }) => ({ ...positionOf(centre), radius: radiusRad / RAD_PER_DEG }));
  return counts.flatMap((count, scale): KeyRange[] => {
    if (count === 0 || circles.length === 0) return [];
    const first = keyAt(scale, 0, 0);
    const last = keyAt(scale, zoneAt(scale, 90), 360);
    if (count <= ROWS_PER_RANGE) return [[first, last]];
    const windows: KeyRange[] = [];
    for (const { ra, dec, radius } of circles) addWindows(windows, scale, ra, dec, radius + scaleRadius(scale));
    windows.sort((a, b) => a[0] - b[0]);
    const exact = joined(windows, 0);
    return exact.length <= FEW_RANGES ? exact : joined(exact, ((last - first) / count) * ROWS_PER_RANGE);
  });
}

function addWindows(windows: KeyRange[], scale: number, ra: number, dec: number, radius: number): void {
  const reach = radius + 2 * MARGIN_DEG;
  const south = zoneAt(scale, dec - reach);
  const north = zoneAt(scale, dec + reach);
  const width = raHalfWidth(dec, reach);
  if (width >= 180) return void windows.push([keyAt(scale, south, 0), keyAt(scale, north, 360)]);
  const west = ra - width;
  const east = ra + width;
  for (let zone = south; zone <= north; zone++) {
    windows.push([keyAt(scale, zone, Math.max(west, 0)), keyAt(scale, zone, Math.min(east, 360))]);
    if (west < 0) windows.push([keyAt(scale, zone, west + 360), keyAt(scale, zone, 360)]);
    if (east >= 360) windows.push([keyAt(scale, zone, 0), keyAt(scale, zone, east - 360)]);
  }
}

/** Joins sorted ranges that have at most `gap` keys between them. */
function joined(ranges: readonly KeyRange[], gap: number): KeyRange[] {
  const result: KeyRange[] = [];
  for (const [first, last] of ranges) {
    const previous = result.at(-1);
    if (previous && first - previous[1] - 1 <= gap) previous[1] = Math.max(previous[1], last);
    else result.push([first, last]);
  }
  return result;
}
