import type { HalfSpace, Polygon } from '../../region.js';
import { GLANCES_PER_STEP, type StepLimit } from '../step-limit.js';
import { leftOf, THIN_RAD } from '../half-spaces.js';
import { circleOf, halfChordSquared, type Circle } from './circle.js';
import { intoFrame, longitudeOf, type SweepFrame } from './frame.js';
import { oddBelow, partOf, type Piece } from './piece.js';
import { sweep, type FillRule, type Trapezoid } from './sweep.js';

/** A region by its edges. Going north along any meridian, each piece leads into the region or out of it in turn. */
export interface Boundary {
  readonly frame: SweepFrame;
  readonly pieces: readonly Piece[];
  readonly holdsSouthPole: boolean;
}

/** Operands swept at once. Sweeping them a few at a time drops hidden edges before they can cross all the others. */
const FAN_IN = 6;

export function halfSpaceBoundary(halfSpace: HalfSpace, frame: SweepFrame): Boundary {
  const circle = circleOf(halfSpace, frame);
  const [x, y, z] = circle.centre;
  const pieces: Piece[] = [];
  const clearOfPoles = -halfChordSquared(circle, Math.abs(z), Math.hypot(x, y));
  if (clearOfPoles < 0) {
    addPieces(pieces, circle, z > 0 ? -1 : 1, -Math.PI, Math.PI);
  } else if (circle.radius > THIN_RAD) {
    const [middle, halfWidth] = [longitudeOf(x, y), Math.atan2(circle.sin, Math.sqrt(clearOfPoles))];
    const west = middle - halfWidth + (middle - halfWidth < -Math.PI ? 2 * Math.PI : 0);
    const east = middle + halfWidth - (middle + halfWidth > Math.PI ? 2 * Math.PI : 0);
    for (const branch of [-1, 1]) addPieces(pieces, circle, branch, west, east);
  }
  const boundary = { frame, pieces, holdsSouthPole: clearOfPoles < 0 && z < 0 };
  return circle.cap === halfSpace ? boundary : inverted(boundary);
}

export function polygonBoundary({ corners, outside }: Polygon, frame: SweepFrame, stepLimit: StepLimit): Boundary {
  const longitudes = corners.map((corner) => intoFrame(frame, corner)).map(([x, y]) => longitudeOf(x, y));
  const edges: Piece[] = [];
  corners.forEach((corner, i) => {
    const j = (i + 1) % corners.length;
    if (longitudes[i] === longitudes[j]) return;
    const circle = circleOf(leftOf(corner, corners[j]), frame);
    const eastward = circle.centre[2] > 0;
    let [west, east] = eastward ? [longitudes[i], longitudes[j]] : [longitudes[j], longitudes[i]];
    // No edge spans more than half a turn: one that seems to is so short that rounding has exchanged its ends.
    if (east - west + (east < west ? 2 * Math.PI : 0) > 1.5 * Math.PI) [west, east] = [east, west];
    addPieces(edges, circle, eastward ? -1 : 1, west, east);
  });
  const holdsSouthPole = oddBelow(edges, intoFrame(frame, outside));
  const pieces = sweep(edges, { southDepth: Number(holdsSouthPole), leastDepth: 1, evenOdd: true }, stepLimit);
  return { frame, pieces, holdsSouthPole };
}

/** An arc of a cap's edge, in two pieces if it passes longitude pi. */
function addPieces(pieces: Piece[], circle: Circle, branch: number, west: number, east: number): void {
  if (west > east) {
    addPieces(pieces, circle, branch, west, Math.PI);
    addPieces(pieces, circle, branch, -Math.PI, east);
  } else if (west < east) {
    pieces.push({ circle, branch, start: west, end: east, rise: -branch });
  }
}

export function inverted({ frame, pieces, holdsSouthPole }: Boundary): Boundary {
  return {
    frame,
    pieces: pieces.map((piece) => partOf(piece, piece.start, piece.end, -piece.rise)),
    holdsSouthPole: !holdsSouthPole,
  };
}

export function combined(
  kind: 'union' | 'intersection',
  operands: readonly Boundary[],
  frame: SweepFrame,
  stepLimit: StepLimit,
): Boundary {
  if (operands.length === 1) return operands[0];
  if (operands.length > FAN_IN) {
    const groups: Boundary[] = [];
    for (let i = 0; i < operands.length; i += FAN_IN) {
      groups.push(combined(kind, operands.slice(i, i + FAN_IN), frame, stepLimit));
    }
    return combined(kind, groups, frame, stepLimit);
  }
  const southDepth = operands.filter((operand) => operand.holdsSouthPole).length;
  const leastDepth = kind === 'union' ? 1 : operands.length;
  const edges =
    kind === 'union' ? operands.flatMap((operand) => operand.pieces) : withinCommonLongitudes(operands, stepLimit);
  const pieces = sweep(edges, { southDepth, leastDepth, evenOdd: false }, stepLimit);
  return { frame, pieces, holdsSouthPole: southDepth >= leastDepth };
}

/** The operands' pieces, cut to the longitudes that their intersection can reach. */
function withinCommonLongitudes(operands: readonly Boundary[], stepLimit: StepLimit): Piece[] {
  let [west, east] = [-Math.PI, Math.PI];
  for (const { pieces, holdsSouthPole } of operands) {
    stepLimit.spend(pieces.length / GLANCES_PER_STEP);
    if (holdsSouthPole) continue;
    west = Math.max(
      west,
      pieces.reduce((least, piece) => Math.min(least, piece.start), Math.PI),
    );
    east = Math.min(
      east,
      pieces.reduce((most, piece) => Math.max(most, piece.end), -Math.PI),
    );
  }
  const common: Piece[] = [];
  for (const { pieces } of operands) {
    for (const piece of pieces) {
      const start = Math.max(piece.start, west);
      const end = Math.min(piece.end, east);
      if (start < end) common.push(partOf(piece, start, end, piece.rise));
    }
  }
  return common;
}

/** Rounding leaves no speck wider than this, even between tangent circles. */
const SPECK_RAD = 1e-6;

/**
 * Without the specks left where three edges meet at a point: a sweep judges whether a gap is thin by whole pieces,
 * and only the next one sees how little of them was kept.
 */
export function settled(boundary: Boundary, stepLimit: StepLimit): Boundary {
  if (boundary.pieces.every(({ start, end }) => end - start > SPECK_RAD)) return boundary;
  return { ...boundary, pieces: sweep(boundary.pieces, ruleOf(boundary), stepLimit) };
}

export function trapezoidsOf(boundary: Boundary, stepLimit: StepLimit): Trapezoid[] {
  const trapezoids: Trapezoid[] = [];
  sweep(boundary.pieces, ruleOf(boundary), stepLimit, trapezoids);
  return trapezoids;
}

function ruleOf({ holdsSouthPole }: Boundary): FillRule {
  return { southDepth: Number(holdsSouthPole), leastDepth: 1, evenOdd: false };
}

export function holdsNothing({ pieces, holdsSouthPole }: Boundary): boolean {
  return pieces.length === 0 && !holdsSouthPole;
}
