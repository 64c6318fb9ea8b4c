import { angleRad, type UnitVector } from '../../../sphere/vector.js';
import type { HalfSpace, Region } from '../../region.js';
import { COMPARISONS_PER_STEP, type StepLimit } from '../step-limit.js';
import { landmarksOf, tightCap } from '../enclosing-cap.js';
import { opposite, sameHalfSpace, THIN_RAD } from '../half-spaces.js';
import { holdsNothing } from '../scanline/boundary.js';
import { ringsOf } from '../scanline/rings.js';
import { trace, traceClipped } from '../scanline/trace.js';
import { BallIndex, type Ball } from './ball-index.js';

/** The intersection of its half-spaces. With none, it is the whole sky. */
export type Convex = readonly HalfSpace[];

/** A convex that has area and no redundant half-space, with what rules out most pairs without a scan. */
interface Reduced {
  readonly halfSpaces: Convex;
  readonly region: Region;
  /** Points of its edge. */
  readonly landmarks: readonly UnitVector[];
  readonly ball: Ball;
}

/** How far rounding may put a landmark off its convex. Too large a value only costs a scan. */
const LANDMARK_SLACK_RAD = 1000 * THIN_RAD;

const STEPS_PER_CONVEX = 40;
const STEPS_PER_ARC = 10;

/** The same union without empty convexes, redundant half-spaces or contained convexes, and with A.B + A.~B as A. */
export function simplified(convexes: readonly Convex[], stepLimit: StepLimit): Convex[] {
  const waiting = convexes.flatMap((convex) => reduced(convex, stepLimit) ?? []).reverse();
  const kept = new Set<Reduced>();
  const balls = new BallIndex<Reduced>();
  for (let convex; (convex = waiting.pop());) {
    const near = balls.meeting(convex.ball, stepLimit).filter((other) => kept.has(other));
    if (near.some((other) => holds(other.halfSpaces, convex!, stepLimit))) continue;
    let whole: Reduced | undefined;
    for (const other of near) {
      if (holds(convex.halfSpaces, other, stepLimit)) kept.delete(other);
      else if (!whole && (whole = merged(other, convex, stepLimit))) kept.delete(other);
    }
    if (whole) {
      waiting.push(whole);
    } else {
      kept.add(convex);
      balls.add(convex.ball, convex);
    }
  }
  return [...kept].map(({ halfSpaces }) => halfSpaces);
}

function regionOf(convex: Convex): Region {
  return { kind: 'intersection', parts: convex };
}

function reduced(given: Convex, stepLimit: StepLimit): Reduced | undefined {
  const convex = [...new Set(given)];
  const region = regionOf(convex);
  const boundary = trace(region, stepLimit);
  if (holdsNothing(boundary)) return undefined;
  const arcs = ringsOf(boundary).flat();
  stepLimit.spend(STEPS_PER_CONVEX + STEPS_PER_ARC * arcs.length);
  const keyOf = ({ centre, radiusRad }: HalfSpace): string => `${centre} ${radiusRad}`;
  const onEdge = new Set(arcs.map((arc) => keyOf(arc.side)));
  const spare = convex.filter((halfSpace) => !onEdge.delete(keyOf(halfSpace)));

  // A half-space that bounds no patch may still be what keeps out another patch.
  let halfSpaces = convex;
  const drop = (some: readonly HalfSpace[]): void => {
    const dropped = new Set(some);
    const rest = halfSpaces.filter((halfSpace) => !dropped.has(halfSpace));
    if (holdsNothing(traceClipped(regionOf(rest), 'outside', region, stepLimit))) halfSpaces = rest;
    else if (some.length > 1) [some.slice(some.length >> 1), some.slice(0, some.length >> 1)].forEach(drop);
  };
  if (spare.length > 0) drop(spare);

  const { centre, radiusRad } = tightCap(boundary, arcs);
  const ball = { centre, radius: 2 * Math.sin(radiusRad / 2) + LANDMARK_SLACK_RAD };
  return { halfSpaces, region, landmarks: landmarksOf(arcs), ball };
}

function holds(outer: Convex, inner: Reduced, stepLimit: StepLimit): boolean {
  let steps = 0;
  const plausible = inner.landmarks.every((point) =>
    outer.every(({ centre, radiusRad }) => ++steps && angleRad(point, centre) <= radiusRad + LANDMARK_SLACK_RAD),
  );
  stepLimit.spend(steps / 4);
  return plausible && holdsNothing(traceClipped(inner.region, 'outside', regionOf(outer), stepLimit));
}

/** Of two convexes on opposite sides of one circle, all their other half-spaces bound the union, if they hold both. */
function merged(a: Reduced, b: Reduced, stepLimit: StepLimit): Reduced | undefined {
  stepLimit.spend((a.halfSpaces.length * b.halfSpaces.length) / COMPARISONS_PER_STEP);
  for (const cut of a.halfSpaces) {
    const otherSide = opposite(cut);
    const facing = b.halfSpaces.find((halfSpace) => sameHalfSpace(halfSpace, otherSide));
    if (!facing) continue;
    const both = [...a.halfSpaces.filter((each) => each !== cut), ...b.halfSpaces.filter((each) => each !== facing)];
    if (holds(both, a, stepLimit) && holds(both, b, stepLimit)) return reduced(both, stepLimit);
  }
  return undefined;
}
