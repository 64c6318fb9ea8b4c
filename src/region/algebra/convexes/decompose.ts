import { add, cross, dot, scale, type Vector } from '../../../sphere/vector.js';
import type { HalfSpace } from '../../region.js';
import type { StepLimit } from '../step-limit.js';
import { hemisphere, opposite, sameHalfSpace, THIN_RAD } from '../half-spaces.js';
import { trapezoidsOf, type Boundary } from '../sweep/boundary.js';
import { directionAt, type SweepFrame } from '../sweep/frame.js';
import { gapAt, innerSide, latitudeAt, type Piece } from '../sweep/piece.js';
import { ringsOf } from '../sweep/rings.js';
import type { Trapezoid } from '../sweep/sweep.js';
import { simplified, type Convex } from './simplify.js';

/** Two half-spaces can bound a lune only up to pi wide. */
const WIDEST_RAD = 3;
const STEPS_PER_TRAPEZOID = 10;

/**
 * The inside of a boundary as convexes, about one for each corner that points inwards and a few for each curved edge.
 * Cuts between them follow the sweep's meridians.
 */
export function decompose(boundary: Boundary, stepLimit: StepLimit): Convex[] {
  if (boundary.pieces.length === 0) return boundary.holdsSouthPole ? [[]] : [];
  const rings = ringsOf(boundary);
  if (rings.length === 1 && rings[0].every((arc) => arc.side.radiusRad === Math.PI / 2)) {
    const turns = rings[0].map((arc, i, ring) => leftTurn(ring.at(i - 1)!.side, arc.side, arc.from));
    const sides = rings[0].map((arc) => arc.side);
    if (turns.every((turn) => turn >= -THIN_RAD)) return [sides];
    if (turns.every((turn) => turn <= THIN_RAD)) return sides.map((side) => [side]);
  }

  const { frame } = boundary;
  const trapezoids = trapezoidsOf(boundary, stepLimit);
  stepLimit.spend(STEPS_PER_TRAPEZOID * trapezoids.length);
  const narrow = trapezoids.flatMap(narrowed).sort((a, b) => a.start - b.start);
  const curved = narrow.filter((trapezoid) => !isStraight(trapezoid));
  return [
    ...convexRuns(narrow.filter(isStraight), frame, stepLimit)
      .filter((run) => run.at(-1)!.end - run[0].start > THIN_RAD)
      .map((run) => convexOfRun(run, frame)),
    ...curved.flatMap((trapezoid) => simplified(convexesOfCurved(trapezoid, frame), stepLimit)),
  ];
}

/** The sine of the turn from one great circle to the next, at a corner that they share. */
function leftTurn(from: HalfSpace, to: HalfSpace, corner: Vector): number {
  return dot(cross(from.centre, to.centre), corner);
}

function narrowed(trapezoid: Trapezoid): Trapezoid[] {
  const { start, end } = trapezoid;
  if (end - start <= WIDEST_RAD) return [trapezoid];
  const middle = (start + end) / 2;
  return [...narrowed({ ...trapezoid, end: middle }), ...narrowed({ ...trapezoid, start: middle })];
}

function isStraight({ south, north }: Trapezoid): boolean {
  return !south?.circle.cos && !north?.circle.cos;
}

/** Strings trapezoids together from west to east for as long as they make a convex polygon. */
function convexRuns(trapezoids: readonly Trapezoid[], frame: SweepFrame, stepLimit: StepLimit): Trapezoid[][] {
  const runs: Trapezoid[][] = [];
  const endingAt = new Map<number, Trapezoid[][]>();
  for (const trapezoid of trapezoids) {
    const { start, end, south, north } = trapezoid;
    const continues = (from: Piece | undefined, to: Piece | undefined): boolean => {
      if (from === to || !from || !to) return from === to;
      if (Math.abs(gapAt(from, to, start)) > THIN_RAD) return false;
      return leftTurn(innerSide(from), innerSide(to), directionAt(frame, start, latitudeAt(to, start))) >= -THIN_RAD;
    };
    stepLimit.spend(endingAt.get(start)?.length ?? 0);
    let run = endingAt.get(start)?.find((each) => {
      const last = each.at(-1)!;
      if (last.end !== start || end - each[0].start > WIDEST_RAD || isTip(last, start)) return false;
      return continues(last.south, south) && continues(north, last.north);
    });
    if (!run) runs.push((run = []));
    run.push(trapezoid);
    if (!endingAt.get(end)?.push(run)) endingAt.set(end, [run]);
  }
  return runs;
}

function isTip({ south, north }: Trapezoid, longitude: number): boolean {
  return south !== undefined && north !== undefined && gapAt(south, north, longitude) <= THIN_RAD;
}

function convexOfRun(run: readonly Trapezoid[], frame: SweepFrame): Convex {
  const chain = (pieces: (Piece | undefined)[]): HalfSpace[] =>
    pieces
      .flatMap((piece) => (piece ? [innerSide(piece)] : []))
      .filter((side, i, sides) => i === 0 || !sameHalfSpace(side, sides[i - 1]));
  const [first, last] = [run[0], run.at(-1)!];
  return [
    ...(isTip(first, first.start) ? [] : [eastOf(first.start, frame)]),
    ...chain(run.map(({ south }) => south)),
    ...(isTip(last, last.end) ? [] : [opposite(eastOf(last.end, frame))]),
    ...chain(run.map(({ north }) => north)),
  ];
}

function eastOf(longitude: number, { x, y }: SweepFrame): HalfSpace {
  return hemisphere(add(scale(x, -Math.sin(longitude)), scale(y, Math.cos(longitude))));
}

function convexesOfCurved({ start, end, south, north }: Trapezoid, frame: SweepFrame): Convex[] {
  const lune = [eastOf(start, frame), opposite(eastOf(end, frame))];
  return beyond(south, frame).flatMap((a) => beyond(north, frame).map((b) => [...lune, ...a, ...b]));
}

/**
 * Everything from a piece to the pole on its inner side, within its longitudes. A circle that holds neither pole
 * meets each meridian twice, and the great circle through its eastmost and westmost points parts the two meetings.
 */
function beyond(piece: Piece | undefined, { pole }: SweepFrame): Convex[] {
  if (!piece) return [[]];
  const { cap, centre, cos } = piece.circle;
  if (Math.abs(centre[2]) > cos) return [[innerSide(piece)]];
  const pastChord = hemisphere(scale(add(scale(pole, cos * cos), scale(cap.centre, -centre[2])), piece.rise));
  return piece.branch === piece.rise ? [[opposite(cap), pastChord]] : [[cap], [pastChord]];
}
