import { add, cross, dot, scale, type Vector } from '../../../sphere/vector.js';
import type { HalfSpace } from '../../region.js';
import type { StepLimit } from '../step-limit.js';
import { hemisphere, opposite, sameHalfSpace, THIN_RAD } from '../half-spaces.js';
import { trapezoidsOf, type Boundary } from '../scanline/boundary.js';
import { directionAt, type ScanFrame } from '../scanline/frame.js';
import { gapRadAt, innerSide, latitudeRadAt, type Piece } from '../scanline/piece.js';
import { ringsOf } from '../scanline/rings.js';
import type { Trapezoid } from '../scanline/scan.js';
import { simplified, type Convex } from './simplify.js';

/** Two half-spaces can bound a lune only up to pi wide. */
const WIDEST_RAD = 3;
const STEPS_PER_TRAPEZOID = 10;

/**
 * The inside of a boundary as convexes, about one for each corner that points inwards and a few for each curved edge.
 * Cuts between them follow the scan's meridians.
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
  const narrow = trapezoids.flatMap(narrowed).sort((a, b) => a.startRad - b.startRad);
  const curved = narrow.filter((trapezoid) => !isStraight(trapezoid));
  return [
    ...convexRuns(narrow.filter(isStraight), frame, stepLimit)
      .filter((run) => run.at(-1)!.endRad - run[0].startRad > THIN_RAD)
      .map((run) => convexOfRun(run, frame)),
    ...curved.flatMap((trapezoid) => simplified(convexesOfCurved(trapezoid, frame), stepLimit)),
  ];
}

/** The sine of the turn from one great circle to the next, at a corner that they share. */
function leftTurn(from: HalfSpace, to: HalfSpace, corner: Vector): number {
  return dot(cross(from.centre, to.centre), corner);
}

function narrowed(trapezoid: Trapezoid): Trapezoid[] {
  const { startRad, endRad } = trapezoid;
  if (endRad - startRad <= WIDEST_RAD) return [trapezoid];
  const middleRad = (startRad + endRad) / 2;
  return [...narrowed({ ...trapezoid, endRad: middleRad }), ...narrowed({ ...trapezoid, startRad: middleRad })];
}

function isStraight({ south, north }: Trapezoid): boolean {
  return !south?.circle.cos && !north?.circle.cos;
}

/** Strings trapezoids together from west to east for as long as they make a convex polygon. */
function convexRuns(trapezoids: readonly Trapezoid[], frame: ScanFrame, stepLimit: StepLimit): Trapezoid[][] {
  const runs: Trapezoid[][] = [];
  const endingAt = new Map<number, Trapezoid[][]>();
  for (const trapezoid of trapezoids) {
    const { startRad, endRad, south, north } = trapezoid;
    const continues = (from: Piece | undefined, to: Piece | undefined): boolean => {
      if (from === to || !from || !to) return from === to;
      if (Math.abs(gapRadAt(from, to, startRad)) > THIN_RAD) return false;
      return (
        leftTurn(innerSide(from), innerSide(to), directionAt(frame, startRad, latitudeRadAt(to, startRad))) >= -THIN_RAD
      );
    };
    stepLimit.spend(endingAt.get(startRad)?.length ?? 0);
    let run = endingAt.get(startRad)?.find((each) => {
      const last = each.at(-1)!;
      if (last.endRad !== startRad || endRad - each[0].startRad > WIDEST_RAD || isTip(last, startRad)) return false;
      return continues(last.south, south) && continues(north, last.north);
    });
    if (!run) runs.push((run = []));
    run.push(trapezoid);
    if (!endingAt.get(endRad)?.push(run)) endingAt.set(endRad, [run]);
  }
  return runs;
}

function isTip({ south, north }: Trapezoid, longitudeRad: number): boolean {
  return south !== undefined && north !== undefined && gapRadAt(south, north, longitudeRad) <= THIN_RAD;
}

function convexOfRun(run: readonly Trapezoid[], frame: ScanFrame): Convex {
  const chain = (pieces: (Piece | undefined)[]): HalfSpace[] =>
    pieces
      .flatMap((piece) => (piece ? [innerSide(piece)] : []))
      .filter((side, i, sides) => i === 0 || !sameHalfSpace(side, sides[i - 1]));
  const first = run[0];
  const last = run.at(-1)!;
  return [
    ...(isTip(first, first.startRad) ? [] : [eastOf(first.startRad, frame)]),
    ...chain(run.map(({ south }) => south)),
    ...(isTip(last, last.endRad) ? [] : [opposite(eastOf(last.endRad, frame))]),
    ...chain(run.map(({ north }) => north)),
  ];
}

function eastOf(longitudeRad: number, { x, y }: ScanFrame): HalfSpace {
  return hemisphere(add(scale(x, -Math.sin(longitudeRad)), scale(y, Math.cos(longitudeRad))));
}

function convexesOfCurved({ startRad, endRad, south, north }: Trapezoid, frame: ScanFrame): Convex[] {
  const lune = [eastOf(startRad, frame), opposite(eastOf(endRad, frame))];
  return beyond(south, frame).flatMap((a) => beyond(north, frame).map((b) => [...lune, ...a, ...b]));
}

/**
 * Everything from a piece to the pole on its inner side, within its longitudes. A circle that holds neither pole
 * meets each meridian twice, and the great circle through its eastmost and westmost points separates the two meetings.
 */
function beyond(piece: Piece | undefined, { pole }: ScanFrame): Convex[] {
  if (!piece) return [[]];
  const { cap, centre, cos } = piece.circle;
  if (Math.abs(centre[2]) > cos) return [[innerSide(piece)]];
  const pastChord = hemisphere(scale(add(scale(pole, cos * cos), scale(cap.centre, -centre[2])), piece.rise));
  return piece.branch === piece.rise ? [[opposite(cap), pastChord]] : [[cap], [pastChord]];
}
