import { cross, dot, scale, subtract, type Vector } from '../../../sphere/vector.js';
import type { Boundary } from './boundary.js';
import type { Circle } from './circle.js';
import { latitudeRadAt, type Piece } from './piece.js';

/** Over this much longitude an arc turns well under three quarters of its circle, so its ends tell its length. */
const WIDEST_STEP_RAD = Math.PI / 4;

/**
 * In steradians, by Green's theorem. Each term is precise relative to its own width in longitude, and those widths
 * cancel exactly, so the smallest regions keep their precision wherever they lie.
 */
export function enclosedArea({ pieces, holdsSouthPole }: Boundary): number {
  let area = 0;
  let poles = 2 * Number(holdsSouthPole);
  for (const piece of pieces) {
    if (piece.startRad === -Math.PI) poles += piece.rise;
    for (const [westRad, eastRad] of stepsOf(piece)) area -= piece.rise * areaFromEquator(piece, westRad, eastRad);
  }
  return Math.min(Math.max(area + 2 * Math.PI * poles, 0), 4 * Math.PI);
}

/** The piece's longitudes, in stretches short enough for `turnRadBetween`. */
export function stepsOf({ startRad, endRad }: Piece): [westRad: number, eastRad: number][] {
  const count = Math.ceil((endRad - startRad) / WIDEST_STEP_RAD);
  if (count === 1) return [[startRad, endRad]];
  const at = (step: number): number => (step === count ? endRad : startRad + ((endRad - startRad) * step) / count);
  return Array.from({ length: count }, (_, step) => [at(step), at(step + 1)]);
}

/** The angle about the circle's centre from one of its points anticlockwise to another, from -pi/2 to 3 pi/2. */
export function turnRadBetween({ centre, cos }: Pick<Circle, 'centre' | 'cos'>, from: Vector, to: Vector): number {
  const a = subtract(from, scale(centre, cos));
  const b = subtract(to, scale(centre, cos));
  const turnRad = Math.atan2(dot(cross(a, b), centre), dot(a, b));
  return turnRad < -Math.PI / 2 ? turnRad + 2 * Math.PI : turnRad;
}

/** Negative south of the equator: the area under the great circle through the arc's ends, and the arc's bulge. */
function areaFromEquator(piece: Piece, westRad: number, eastRad: number): number {
  const { circle, branch } = piece;
  const firstRad = latitudeRadAt(piece, westRad);
  const lastRad = latitudeRadAt(piece, eastRad);
  const underChord =
    2 *
    Math.atan2(
      Math.tan((eastRad - westRad) / 2) * Math.sin((firstRad + lastRad) / 2),
      Math.cos((firstRad - lastRad) / 2),
    );
  if (circle.cos === 0) return underChord;

  const a = vectorAt(westRad, firstRad);
  const b = vectorAt(eastRad, lastRad);
  const turnRad = branch < 0 ? turnRadBetween(circle, a, b) : turnRadBetween(circle, b, a);
  const tanSquared = Math.tan(circle.radiusRad / 2) ** 2;
  const sector = 2 * turnRad * Math.sin(circle.radiusRad / 2) ** 2;
  const triangle = 2 * Math.atan2(tanSquared * Math.sin(turnRad), 1 + tanSquared * Math.cos(turnRad));
  return underChord + branch * (sector - triangle);
}

function vectorAt(longitudeRad: number, latitudeRad: number): Vector {
  return [
    Math.cos(latitudeRad) * Math.cos(longitudeRad),
    Math.cos(latitudeRad) * Math.sin(longitudeRad),
    Math.sin(latitudeRad),
  ];
}
