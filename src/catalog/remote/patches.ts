// Archives answer about cones, so whatever is wanted of one is cut into patches that each lie in a cone.
import type { Span } from '../../indexing/spans.js';
import { raHalfWidth, zoneFloor } from '../../indexing/zones.js';
import type { Circles } from '../../match/windows.js';
import { ARCSEC_PER_DEG, normalizeRa, RAD_PER_DEG } from '../../sphere/angle.js';
import { chordOfAngle, cosDec, separation, type Position } from '../../sphere/position.js';

export interface Cone extends Position {
  readonly radius: number;
}

export interface Patch {
  /** It holds all of the patch, and more. */
  readonly cone: Cone;
  /** Of the patch itself, in square degrees, counting any overlap twice. */
  readonly area: number;
  /** How many requests are saved by not splitting it. */
  readonly saves: number;
  /** Patches that together hold it, unless it is too small for that to help. */
  split(): Patch[] | undefined;
}

/** With its edges. RA may run past 0 or 360. */
interface Box {
  readonly south: number;
  readonly north: number;
  readonly west: number;
  readonly east: number;
}

/** Every cone is this much wider than it need be: archives round the positions that they print, and their distances. */
export const PADDING_DEG = 1 / ARCSEC_PER_DEG;

export function coneArea(radius: number): number {
  return Math.PI * (chordOfAngle(radius) / RAD_PER_DEG) ** 2;
}

export function spansArea(spans: readonly Span[]): number {
  return spans.reduce((sum, span) => sum + boxArea(boxOf(span)), 0);
}

/** Of one or more spans. */
export function patchOfSpans(spans: readonly Span[]): Patch {
  return patchOfBoxes(spans.map(boxOf));
}

export function patchOfCircles({ ra, dec, radius }: Circles): Patch | undefined {
  const all = Array.from(ra, (_, k) => ({
    ra: ra[k],
    dec: dec[k],
    radius: typeof radius === 'number' ? radius : radius[k],
  }));
  const cones = all.filter((cone) => cone.radius >= 0);
  return cones.length > 0 ? patchOfCones(cones) : undefined;
}

function patchOfCones(cones: readonly Cone[]): Patch {
  const bounds = boundsOf(cones.map(({ ra, dec }) => ({ south: dec, north: dec, west: ra, east: ra })));
  const centres = coneRound(bounds);
  const widest = cones.reduce((most, { radius }) => Math.max(most, radius), 0);
  return {
    cone: { ...centres, radius: centres.radius + widest },
    area: cones.reduce((sum, { radius }) => sum + coneArea(radius + PADDING_DEG), 0),
    saves: cones.length - 1,
    split() {
      if (cones.length === 1) return patchOfBoxes([boxRound(cones[0])]).split();
      const [low, high, middle] = cutOf(bounds);
      const axis = low === 'west' ? 'ra' : 'dec';
      const isLow = (cone: Cone, k: number): boolean =>
        middle < bounds[high] ? cone[axis] <= middle : 2 * k < cones.length;
      return [cones.filter(isLow), cones.filter((cone, k) => !isLow(cone, k))].map(patchOfCones);
    },
  };
}

function patchOfBoxes(boxes: readonly Box[]): Patch {
  const bounds = boundsOf(boxes);
  const cone = coneRound(bounds);
  return {
    cone,
    area: boxes.reduce((sum, box) => sum + boxArea(box), 0),
    saves: 1,
    split() {
      if (cone.radius <= 2 * PADDING_DEG) return undefined;
      const [low, high, middle] = cutOf(bounds);
      return [
        boxes.filter((box) => box[low] < middle).map((box) => ({ ...box, [high]: Math.min(box[high], middle) })),
        boxes.filter((box) => box[high] > middle).map((box) => ({ ...box, [low]: Math.max(box[low], middle) })),
      ].map(patchOfBoxes);
    },
  };
}

/** Across the longer side. */
function cutOf({ south, north, west, east }: Box): [low: 'west' | 'south', high: 'east' | 'north', middle: number] {
  const width = (east - west) * cosDec(Math.max(south, Math.min(north, 0)));
  return width > north - south ? ['west', 'east', (west + east) / 2] : ['south', 'north', (south + north) / 2];
}

/** Padded. The furthest point from the middle of a box is a corner, so long as the box spans at most half of RA. */
function coneRound({ south, north, west, east }: Box): Cone {
  const [dec, half] = [(south + north) / 2, (east - west) / 2];
  const corner = half <= 90 ? Math.max(separation(0, dec, half, south), separation(0, dec, half, north)) : Infinity;
  const cone = [
    { ra: normalizeRa(west + half), dec, radius: corner },
    { ra: 0, dec: 90, radius: 90 - south },
    { ra: 0, dec: -90, radius: 90 + north },
  ].reduce((least, other) => (other.radius < least.radius ? other : least));
  return { ...cone, radius: cone.radius + PADDING_DEG };
}

export function boxRound({ ra, dec, radius }: Cone): Box {
  const half = raHalfWidth(dec, radius);
  return { south: Math.max(-90, dec - radius), north: Math.min(90, dec + radius), west: ra - half, east: ra + half };
}

function boxOf({ zone, raMin, raMax }: Span): Box {
  return { south: zoneFloor(zone), north: zoneFloor(zone + 1), west: raMin, east: raMax };
}

function boxArea({ south, north, west, east }: Box): number {
  return ((east - west) * (Math.sin(north * RAD_PER_DEG) - Math.sin(south * RAD_PER_DEG))) / RAD_PER_DEG;
}

function boundsOf(boxes: readonly Box[]): Box {
  return boxes.reduce((a, b) => ({
    south: Math.min(a.south, b.south),
    north: Math.max(a.north, b.north),
    west: Math.min(a.west, b.west),
    east: Math.max(a.east, b.east),
  }));
}
