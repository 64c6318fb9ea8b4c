import type { UnitVector } from '../../../sphere/vector.js';
import { arcLengthRad, type Arc } from '../arc.js';
import { sameHalfSpace, THIN_RAD } from '../half-spaces.js';
import type { Boundary } from './boundary.js';
import { stepsOf, turnRadBetween } from './enclosed-area.js';
import { directionAt, type ScanFrame } from './frame.js';
import { innerSide, latitudeRadAt, type Piece } from './piece.js';

/** The boundary as closed rings of arcs in ICRS, with the region on their left. */
export function ringsOf({ frame, pieces }: Boundary): Arc[][] {
  const following = successors(pieces);
  const rings: Arc[][] = [];
  for (const first of pieces) {
    const arcs: Arc[] = [];
    for (let piece = first, next; (next = following.get(piece)); piece = next) {
      following.delete(piece);
      arcs.push(arcOf(piece, frame));
    }
    const ring = joined(arcs.filter((arc) => arcLengthRad(arc) > THIN_RAD));
    if (ring.length > 0) rings.push(ring);
  }
  return rings;
}

/** As many pieces leave any longitude as arrive at it, exactly, so they pair off from south to north. */
function successors(pieces: readonly Piece[]): Map<Piece, Piece> {
  const ends = (arriving: boolean): Piece[] =>
    pieces
      .map((piece) => {
        const atRad = piece.rise > 0 === arriving ? piece.endRad : piece.startRad;
        return { piece, longitudeRad: atRad === Math.PI ? -Math.PI : atRad, latitudeRad: latitudeRadAt(piece, atRad) };
      })
      .sort((a, b) => a.longitudeRad - b.longitudeRad || a.latitudeRad - b.latitudeRad)
      .map(({ piece }) => piece);
  const leaving = ends(false);
  return new Map(ends(true).map((piece, i) => [piece, leaving[i]]));
}

function arcOf(piece: Piece, frame: ScanFrame): Arc {
  const at = (longitudeRad: number): UnitVector => directionAt(frame, longitudeRad, latitudeRadAt(piece, longitudeRad));
  const circle = { centre: piece.circle.cap.centre, cos: piece.circle.cos };
  const west = at(piece.startRad);
  let east = west;
  let turnRad = 0;
  for (const [, longitudeRad] of stepsOf(piece)) {
    const next = at(longitudeRad);
    turnRad += piece.branch < 0 ? turnRadBetween(circle, east, next) : turnRadBetween(circle, next, east);
    east = next;
  }
  const [from, to] = piece.rise > 0 ? [west, east] : [east, west];
  return { side: innerSide(piece), from, to, turnRad };
}

/** Joins the arcs that follow one another along one circle, wherever the scan cut it. */
function joined(arcs: readonly Arc[]): Arc[] {
  const ring: Arc[] = [];
  for (const arc of arcs) {
    const last = ring.at(-1);
    if (last && sameHalfSpace(last.side, arc.side)) ring[ring.length - 1] = extended(last, arc);
    else ring.push(arc);
  }
  if (ring.length === 1) return [{ ...ring[0], to: ring[0].from, turnRad: 2 * Math.PI }];
  if (ring.length > 1 && sameHalfSpace(ring[0].side, ring.at(-1)!.side)) ring[0] = extended(ring.pop()!, ring[0]);
  return ring;
}

function extended(arc: Arc, by: Arc): Arc {
  // Where a circle runs along a meridian, rounding leaves the ends of its two pieces a little way apart on it.
  const betweenRad = turnRadBetween({ centre: arc.side.centre, cos: Math.cos(arc.side.radiusRad) }, arc.to, by.from);
  return { ...arc, to: by.to, turnRad: arc.turnRad + betweenRad + by.turnRad };
}
