import type { HalfSpace, Polygon } from '../../region.js';
import { COMPARISONS_PER_STEP, type StepLimit } from '../step-limit.js';
import { leftOf, THIN_RAD } from '../half-spaces.js';
import { circleOf, halfChordSquared, type Circle } from './circle.js';
import { intoFrame, longitudeRadOf, type ScanFrame } from './frame.js';
import { oddBelow, cutPiece, type Piece } from './piece.js';
import { scan, type FillRule, type Trapezoid } from './scan.js';

/** A region by its edges. Going north along any meridian, each piece leads into the region or out of it in turn. */
export interface Boundary {
  readonly frame: ScanFrame;
  readonly pieces: readonly Piece[];
  readonly holdsSouthPole: boolean;
}

/** The most operands scanned at once. Small groups drop hidden edges before those can cross all the others. */
const FAN_IN = 6;

export function halfSpaceBoundary(halfSpace: HalfSpace, frame: ScanFrame): Boundary {
  const circle = circleOf(halfSpace, frame);
  const [x, y, z] = circle.centre;
  const pieces: Piece[] = [];
  const clearOfPoles = -halfChordSquared(circle, Math.abs(z), Math.hypot(x, y));
  if (clearOfPoles < 0) {
    addPieces(pieces, circle, z > 0 ? -1 : 1, -Math.PI, Math.PI);
  } else if (circle.radiusRad > THIN_RAD) {
    const middleRad = longitudeRadOf(x, y);
    const halfWidthRad = Math.atan2(circle.sin, Math.sqrt(clearOfPoles));
    const westRad = middleRad - halfWidthRad + (middleRad - halfWidthRad < -Math.PI ? 2 * Math.PI : 0);
    const eastRad = middleRad + halfWidthRad - (middleRad + halfWidthRad > Math.PI ? 2 * Math.PI : 0);
    for (const branch of [-1, 1]) addPieces(pieces, circle, branch, westRad, eastRad);
  }
  const boundary = { frame, pieces, holdsSouthPole: clearOfPoles < 0 && z < 0 };
  return circle.cap === halfSpace ? boundary : inverted(boundary);
}

export function polygonBoundary({ corners, outside }: Polygon, frame: ScanFrame, stepLimit: StepLimit): Boundary {
  const longitudesRad = corners.map((corner) => intoFrame(frame, corner)).map(([x, y]) => longitudeRadOf(x, y));
  const edges: Piece[] = [];
  corners.forEach((corner, i) => {
    const j = (i + 1) % corners.length;
    if (longitudesRad[i] === longitudesRad[j]) return;
    const circle = circleOf(leftOf(corner, corners[j]), frame);
    const eastward = circle.centre[2] > 0;
    let [westRad, eastRad] = eastward ? [longitudesRad[i], longitudesRad[j]] : [longitudesRad[j], longitudesRad[i]];
    // No edge spans more than half a turn: one that seems to is so short that rounding has exchanged its ends.
    if (eastRad - westRad + (eastRad < westRad ? 2 * Math.PI : 0) > 1.5 * Math.PI)
      [westRad, eastRad] = [eastRad, westRad];
    addPieces(edges, circle, eastward ? -1 : 1, westRad, eastRad);
  });
  const holdsSouthPole = oddBelow(edges, intoFrame(frame, outside));
  const pieces = scan(edges, { southDepth: Number(holdsSouthPole), leastDepth: 1, evenOdd: true }, stepLimit);
  return { frame, pieces, holdsSouthPole };
}

/** An arc of a cap's edge, in two pieces if it passes longitude pi. */
function addPieces(pieces: Piece[], circle: Circle, branch: number, westRad: number, eastRad: number): void {
  if (westRad > eastRad) {
    addPieces(pieces, circle, branch, westRad, Math.PI);
    addPieces(pieces, circle, branch, -Math.PI, eastRad);
  } else if (westRad < eastRad) {
    pieces.push({ circle, branch, startRad: westRad, endRad: eastRad, rise: -branch });
  }
}

export function inverted({ frame, pieces, holdsSouthPole }: Boundary): Boundary {
  return {
    frame,
    pieces: pieces.map((piece) => cutPiece(piece, piece.startRad, piece.endRad, -piece.rise)),
    holdsSouthPole: !holdsSouthPole,
  };
}

export function combined(
  kind: 'union' | 'intersection',
  operands: readonly Boundary[],
  frame: ScanFrame,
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
  const pieces = scan(edges, { southDepth, leastDepth, evenOdd: false }, stepLimit);
  return { frame, pieces, holdsSouthPole: southDepth >= leastDepth };
}

/** The operands' pieces, cut to the longitudes that their intersection can reach. */
function withinCommonLongitudes(operands: readonly Boundary[], stepLimit: StepLimit): Piece[] {
  let westRad = -Math.PI;
  let eastRad = Math.PI;
  for (const { pieces, holdsSouthPole } of operands) {
    stepLimit.spend(pieces.length / COMPARISONS_PER_STEP);
    if (holdsSouthPole) continue;
    westRad = Math.max(
      westRad,
      pieces.reduce((least, piece) => Math.min(least, piece.startRad), Math.PI),
    );
    eastRad = Math.min(
      eastRad,
      pieces.reduce((most, piece) => Math.max(most, piece.endRad), -Math.PI),
    );
  }
  const common: Piece[] = [];
  for (const { pieces } of operands) {
    for (const piece of pieces) {
      const startRad = Math.max(piece.startRad, westRad);
      const endRad = Math.min(piece.endRad, eastRad);
      if (startRad < endRad) common.push(cutPiece(piece, startRad, endRad, piece.rise));
    }
  }
  return common;
}

/** Rounding leaves no speck wider than this, even between tangent circles. */
const SPECK_RAD = 1e-6;

/**
 * Removes the specks left where three edges meet at a point. A scan judges whether a gap is thin by whole pieces,
 * and only the next one sees how little of them was kept.
 */
export function settled(boundary: Boundary, stepLimit: StepLimit): Boundary {
  if (boundary.pieces.every(({ startRad, endRad }) => endRad - startRad > SPECK_RAD)) return boundary;
  return { ...boundary, pieces: scan(boundary.pieces, ruleOf(boundary), stepLimit) };
}

export function trapezoidsOf(boundary: Boundary, stepLimit: StepLimit): Trapezoid[] {
  const trapezoids: Trapezoid[] = [];
  scan(boundary.pieces, ruleOf(boundary), stepLimit, trapezoids);
  return trapezoids;
}

function ruleOf({ holdsSouthPole }: Boundary): FillRule {
  return { southDepth: Number(holdsSouthPole), leastDepth: 1, evenOdd: false };
}

export function holdsNothing({ pieces, holdsSouthPole }: Boundary): boolean {
  return pieces.length === 0 && !holdsSouthPole;
}
