import {
  add,
  angleRad,
  cross,
  dot,
  normalize,
  scale,
  subtract,
  type UnitVector,
  type Vector,
} from '../../sphere/vector.js';
import type { HalfSpace } from '../region.js';

/** A stretch of the edge of `side`, anticlockwise about its centre, so that `side` is on the left. */
export interface Arc {
  readonly side: HalfSpace;
  readonly from: UnitVector;
  readonly to: UnitVector;
  /** The angle at the centre: 2 pi for a whole circle. */
  readonly turnRad: number;
}

export function arcLengthRad({ side, turnRad }: Arc): number {
  return turnRad * Math.sin(side.radiusRad);
}

/** From the circle's axis out to a point, square to the axis. */
export function spoke({ centre }: HalfSpace, point: Vector): Vector {
  return subtract(point, scale(centre, dot(centre, point)));
}

/** The points that cut the arc into `count` equal lengths, with its start and without its end. */
export function pointsAlong(arc: Arc, count: number): UnitVector[] {
  const out = spoke(arc.side, arc.from);
  const hub = subtract(arc.from, out);
  const ahead = cross(arc.side.centre, out);
  return Array.from({ length: count }, (_, i) => {
    const pointTurnRad = (arc.turnRad * i) / count;
    return i === 0
      ? arc.from
      : normalize(add(hub, add(scale(out, Math.cos(pointTurnRad)), scale(ahead, Math.sin(pointTurnRad)))));
  });
}

/** The greatest angle from a point to the arc. */
export function farthestRad(arc: Arc, point: UnitVector): number {
  const { side, from, to, turnRad } = arc;
  const out = spoke(side, from);
  const toPoint = spoke(side, point);
  const turnToFarSideRad = Math.PI + Math.atan2(dot(cross(out, toPoint), side.centre), dot(out, toPoint));
  if (turnToFarSideRad > turnRad) return Math.max(angleRad(point, from), angleRad(point, to));
  const acrossRad = angleRad(point, side.centre) + side.radiusRad;
  return Math.min(acrossRad, 2 * Math.PI - acrossRad);
}
