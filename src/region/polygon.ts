import { badInput, limitExceeded } from '../errors.js';
import { add, angleRad, antipode, cross, dot, length, normalize, subtract, type UnitVector } from '../sphere/vector.js';
import { atOnce } from '../query-context.js';
import { arcNormal, Edges } from './locator/edges.js';
import { pointIndex } from './locator/point-index.js';
import { capOfCorners, clearPoint, polygonLocator } from './locator/polygon-locator.js';
import { GOLDEN_ANGLE_RAD } from './locator/probes.js';
import type { Polygon } from './region.js';

/** Directions closer than this differ only by rounding, as RA 0 and RA 360 do. */
const SAME_RAD = 1e-14;
/** Corners this near one great circle, or each other's antipodes, are within the tolerance of a boundary. */
const DEGENERATE_RAD = 1e-12;

/** The longest outline, in turns round the sky. A longer one is a tangle whose edges no index can keep apart. */
const MOST_TURNS = 5000;

/** Checks a ring of corners, drops repeated ones, and finds its smaller side. */
export function polygonOfCorners(ring: readonly UnitVector[]): Polygon {
  const corners: UnitVector[] = [];
  ring.forEach((corner, k) => {
    const next = (k + 1) % ring.length;
    if (length(add(corner, ring[next])) < DEGENERATE_RAD) {
      throw badInput(
        `polygon: corners ${k + 1} and ${next + 1} are antipodes, so no one great circle joins them. ` +
          'Put a corner between them.',
      );
    }
    if (k === 0 || !same(corner, corners[corners.length - 1])) corners.push(corner);
  });
  while (corners.length > 1 && same(corners[0], corners[corners.length - 1])) corners.pop();
  if (corners.length < 3) throw badInput(`polygon: it needs 3 or more different corners, not ${corners.length}.`);
  if (isFlat(corners)) throw badInput('polygon: it is flat, with all its corners on one great circle.');
  const outlineRad = corners.reduce((sum, corner, k) => sum + angleRad(corner, corners[(k + 1) % corners.length]), 0);
  if (outlineRad > 2 * Math.PI * MOST_TURNS) {
    throw limitExceeded(`A polygon's edges would go round the sky over ${MOST_TURNS} times. Are its corners in order?`);
  }
  return { kind: 'polygon', corners, outside: pointOutside(corners) };
}

/** A polygon's size in corners. One that spreads over a hemisphere also pays for the samples that find its outside. */
export function polygonSize({ corners }: Polygon): number {
  return corners.length + (capOfCorners(corners) ? 0 : SAMPLES);
}

function same(a: UnitVector, b: UnitVector): boolean {
  return length(subtract(a, b)) < SAME_RAD;
}

export function isFlat(corners: readonly UnitVector[]): boolean {
  const normals = corners.map((corner) => arcNormal(corners[0], corner));
  const longest = normals.reduce((best, normal) => (dot(normal, normal) > dot(best, best) ? normal : best));
  return corners.every((corner) => Math.abs(dot(longest, corner)) <= DEGENERATE_RAD * length(longest));
}

function pointOutside(corners: readonly UnitVector[]): UnitVector {
  const edges = atOnce(Edges.of(corners));
  const cap = capOfCorners(corners);
  // The step aside keeps the point from being the antipode of the polygon's centre, or of anything else notable.
  if (cap) {
    const centre = normalize(add(antipode(cap.centre), [0.11, 0.17, 0.23]));
    return clearPoint(edges, edges.all, { centre, radiusRad: 1 });
  }

  const clearest = (points: UnitVector[]): UnitVector => {
    const tried = points.filter((_, k) => k % Math.ceil(points.length / CANDIDATES) === 0);
    const clearances = tried.map((point) => edges.clearance(edges.all, point));
    return tried[clearances.indexOf(Math.max(...clearances))];
  };
  const samples = evenSamples(Math.max(SAMPLES / 8, Math.min(SAMPLES, Math.floor(MOST_LOOKS / corners.length))));
  const guess = clearest(samples);
  const holds = pointIndex(atOnce(polygonLocator(corners, guess, false)));
  const across = samples.filter(([x, y, z]) => holds(x, y, z));
  // The exact share is wrong for a ring that crosses itself much, and the samples tell when.
  const sampled = across.length / samples.length;
  const exact = shareAcross(corners, guess);
  // Four standard deviations of as many random samples; even ones do better.
  const samplingError = 2 / Math.sqrt(samples.length);
  return (Math.abs(sampled - exact) < samplingError ? exact : sampled) <= 0.5 ? guess : clearest(across);
}

const CANDIDATES = 32;
const SAMPLES = 8192;
/** In a tangle of long edges each sample looks at them all, so a ring of many corners gets fewer. */
const MOST_LOOKS = 50_000_000;

/** A Fibonacci spiral. */
function evenSamples(count: number): UnitVector[] {
  return Array.from({ length: count }, (_, k) => {
    const z = (2 * k + 1) / count - 1;
    const turnRad = (k + 0.5) * GOLDEN_ANGLE_RAD;
    return normalize([Math.cos(turnRad), Math.sin(turnRad), z / Math.sqrt(1 - z * z)]);
  });
}

/** The share of the sky across a simple ring from `point`: a fan of signed triangles (Van Oosterom and Strackee). */
function shareAcross(corners: readonly UnitVector[], point: UnitVector): number {
  const apex = antipode(point);
  const area = corners.reduce((sum, a, k) => {
    const b = corners[(k + 1) % corners.length];
    return sum + 2 * Math.atan2(dot(apex, cross(a, b)), 1 + dot(apex, a) + dot(a, b) + dot(b, apex));
  }, 0);
  return Math.abs(area) / (4 * Math.PI);
}
