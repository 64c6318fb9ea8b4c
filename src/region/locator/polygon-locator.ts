import { add, length, normalize, type UnitVector, type Vector } from '../../sphere/vector.js';
import type { Steps } from '../../query-context.js';
import { Edges } from './edges.js';
import { distance, EDGE, EVERYWHERE, IN, NOWHERE, OUT, radiansOfChord, SEAM } from './locator.js';
import type { CellCap, Locator, Side } from './locator.js';

/** The edges that come near a cell, and a point of the cell that is known to be in the region or out of it. */
class EdgeLocator implements Locator {
  readonly cost: number;

  constructor(
    private readonly edges: Edges,
    private readonly near: readonly number[],
    private readonly known: UnitVector,
    private readonly knownIsIn: boolean,
  ) {
    this.cost = near.length;
  }

  holds(x: number, y: number, z: number): boolean {
    return this.edges.crossOddly(this.near, this.known, x, y, z) !== this.knownIsIn;
  }

  side(x: number, y: number, z: number, toleranceRad: number): Side {
    let touched = 0;
    let atCorner = false;
    for (const edge of this.near) {
      if (!this.edges.passesNear(edge, x, y, z, toleranceRad)) continue;
      touched++;
      atCorner ||= this.edges.endsNear(edge, x, y, z, toleranceRad);
    }
    if (touched === 0) return this.holds(x, y, z) ? IN : OUT;
    // Edges that run over each other, as in the slit to a hole, have the same on both sides.
    return touched === 1 || (touched === 2 && atCorner) ? EDGE : SEAM;
  }

  narrow(cap: CellCap): Locator {
    const [x, y, z] = cap.centre;
    const near = this.near.filter((edge) => this.edges.passesNear(edge, x, y, z, cap.radiusRad));
    if (near.length === 0) return this.holds(x, y, z) ? EVERYWHERE : NOWHERE;
    const known = clearPoint(this.edges, near, cap);
    return new EdgeLocator(this.edges, near, known, this.holds(known[0], known[1], known[2]));
  }
}

/** Within this share of a cell's radius from an edge's great circle, rounding could miscount a crossing. */
const CLEARANCE = 1e-6;
const TRIES = 16;

/** A point near the centre of a cell and off the great circles of the edges, which often pass through the centre. */
export function clearPoint(edges: Edges, near: readonly number[], { centre, radiusRad }: CellCap): UnitVector {
  let best = centre;
  let bestClearance = edges.clearance(near, centre);
  for (let k = 1; k <= TRIES && bestClearance < CLEARANCE * radiusRad; k++) {
    const stepRad = radiusRad / 100;
    const point = normalize(
      add(centre, [stepRad * Math.sin(k), stepRad * Math.sin(2.3 * k), stepRad * Math.cos(3.7 * k)]),
    );
    const clearance = edges.clearance(near, point);
    if (clearance > bestClearance) {
      best = point;
      bestClearance = clearance;
    }
  }
  return best;
}

/** Answers for positions far from a polygon without looking at its edges. In a large union most positions are far. */
class BoundedLocator implements Locator {
  readonly cost: number;
  private readonly radiusRad: number;

  constructor(
    private readonly inner: Locator,
    private readonly centre: UnitVector,
    private readonly chord: number,
    private readonly beyond: Locator,
  ) {
    this.cost = inner.cost;
    this.radiusRad = radiansOfChord(chord);
  }

  side(x: number, y: number, z: number, toleranceRad: number): Side {
    const far = distance(x, y, z, this.centre) > this.chord + toleranceRad;
    return (far ? this.beyond : this.inner).side(x, y, z, toleranceRad);
  }

  narrow(cap: CellCap): Locator {
    const apartRad = radiansOfChord(distance(cap.centre[0], cap.centre[1], cap.centre[2], this.centre));
    if (apartRad > this.radiusRad + cap.radiusRad) return this.beyond;
    return this.radiusRad < cap.radiusRad / 2 ? this : this.inner.narrow(cap);
  }
}

/** The chord of 89 degrees: a cap up to this size is convex, so it holds the edges if it holds the corners. */
const CONVEX_CHORD = 1.4;

/** A convex cap that holds the corners, if the one round their mean does. */
export function capOfCorners(corners: readonly UnitVector[]): { centre: UnitVector; chord: number } | null {
  const sum = corners.reduce<Vector>(add, [0, 0, 0]);
  if (length(sum) === 0) return null;
  const centre = normalize(sum);
  const chord = corners.reduce((most, [x, y, z]) => Math.max(most, distance(x, y, z, centre)), 0);
  return chord < CONVEX_CHORD ? { centre, chord } : null;
}

export function* polygonLocator(corners: readonly UnitVector[], outside: UnitVector, negated: boolean): Steps<Locator> {
  const edges = yield* Edges.of(corners);
  const known = new EdgeLocator(edges, edges.all, outside, negated);
  const cap = capOfCorners(corners);
  if (!cap) return known;
  const [x, y, z] = cap.centre;
  return new BoundedLocator(known, cap.centre, cap.chord, known.holds(-x, -y, -z) ? EVERYWHERE : NOWHERE);
}
