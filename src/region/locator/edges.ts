import { add, cross, dot, normalize, subtract, type UnitVector, type Vector } from '../../sphere/vector.js';
import type { Steps } from '../../query-context.js';

/** a x b, taken through their difference or sum so that it stays precise when they are close or nearly opposite. */
export function arcNormal(a: UnitVector, b: UnitVector): Vector {
  return cross(a, dot(a, b) > 0 ? subtract(b, a) : add(b, a));
}

export function perpendicular(v: UnitVector): UnitVector {
  return normalize(cross(v, Math.abs(v[2]) < 0.5 ? [0, 0, 1] : [1, 0, 0]));
}

// An edge takes four vectors in the table: its start, its pole, and the directions into it from each end.
const START = 0;
const POLE = 3;
const FROM_START = 6;
const FROM_END = 9;
const STRIDE = 12;
const END = STRIDE + START;

const EDGES_PER_STEP = 2048;

/** The edges of a polygon, in one table. An edge is named by its offset there. */
export class Edges {
  readonly all: readonly number[];
  private readonly table: Float64Array;

  private constructor(corners: readonly UnitVector[]) {
    this.all = corners.map((_, k) => k * STRIDE);
    this.table = new Float64Array(corners.length * STRIDE + 3);
    this.put(corners.length * STRIDE, corners[0]);
  }

  static *of(corners: readonly UnitVector[]): Steps<Edges> {
    const edges = new Edges(corners);
    for (let k = 0; k < corners.length; k++) {
      edges.putEdge(k * STRIDE, corners[k], corners[(k + 1) % corners.length]);
      if ((k + 1) % EDGES_PER_STEP === 0) yield;
    }
    return edges;
  }

  private putEdge(edge: number, start: UnitVector, end: UnitVector): void {
    const pole = normalize(arcNormal(start, end));
    this.put(edge + START, start);
    this.put(edge + POLE, pole);
    this.put(edge + FROM_START, cross(pole, start));
    this.put(edge + FROM_END, cross(end, pole));
  }

  private put(at: number, v: Vector): void {
    this.table[at] = v[0];
    this.table[at + 1] = v[1];
    this.table[at + 2] = v[2];
  }

  private dot(at: number, x: number, y: number, z: number): number {
    return this.table[at] * x + this.table[at + 1] * y + this.table[at + 2] * z;
  }

  private within(at: number, x: number, y: number, z: number, reachRad: number): boolean {
    const dx = this.table[at] - x;
    const dy = this.table[at + 1] - y;
    const dz = this.table[at + 2] - z;
    return dx * dx + dy * dy + dz * dz <= reachRad * reachRad;
  }

  endsNear(edge: number, x: number, y: number, z: number, reachRad: number): boolean {
    return this.within(edge + START, x, y, z, reachRad) || this.within(edge + END, x, y, z, reachRad);
  }

  /** It errs towards true, by taking a sine or a chord for the angle. */
  passesNear(edge: number, x: number, y: number, z: number, reachRad: number): boolean {
    if (Math.abs(this.dot(edge + POLE, x, y, z)) > reachRad) return false;
    const abreast = this.dot(edge + FROM_START, x, y, z) >= 0 && this.dot(edge + FROM_END, x, y, z) >= 0;
    return abreast || this.endsNear(edge, x, y, z, reachRad);
  }

  /** The sine of the angle from a point to the nearest of the great circles that the edges lie on. */
  clearance(edges: readonly number[], point: UnitVector): number {
    let least = 1;
    for (const edge of edges) least = Math.min(least, Math.abs(this.dot(edge + POLE, point[0], point[1], point[2])));
    return least;
  }

  /**
   * Whether the arc from a point with some clearance to (x, y, z) crosses an odd number of the edges.
   * A corner on the arc is put on the same side of it for both its edges, so it counts once or not at all.
   */
  crossOddly(edges: readonly number[], from: UnitVector, x: number, y: number, z: number): boolean {
    const sign = from[0] * x + from[1] * y + from[2] * z > 0 ? -1 : 1;
    const dx = x + sign * from[0];
    const dy = y + sign * from[1];
    const dz = z + sign * from[2];
    let nx = from[1] * dz - from[2] * dy;
    let ny = from[2] * dx - from[0] * dz;
    let nz = from[0] * dy - from[1] * dx;
    if (nx === 0 && ny === 0 && nz === 0) [nx, ny, nz] = perpendicular(from);

    let odd = false;
    for (const edge of edges) {
      const endsLeft = this.dot(edge + END, nx, ny, nz) > 0;
      if (this.dot(edge + START, nx, ny, nz) > 0 === endsLeft) continue;
      if (this.dot(edge + POLE, from[0], from[1], from[2]) > 0 !== endsLeft) continue;
      if (this.dot(edge + POLE, x, y, z) > 0 !== endsLeft) odd = !odd;
    }
    return odd;
  }
}
