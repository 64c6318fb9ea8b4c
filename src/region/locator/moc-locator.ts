import { RAD_PER_DEG } from '../../sphere/angle.js';
import { unrotate, type Rotation } from '../../sphere/frames.js';
import { cellIndex, faceCentre, facePoint, gridLine, MAX_HEALPIX_ORDER } from '../../sphere/healpix.js';
import { MAX_NUMBER_ORDER, planeHeight, splitIndex, type FacePoint } from '../../sphere/healpix.js';
import { cosDec } from '../../sphere/position.js';
import { positionOf, type Vector } from '../../sphere/vector.js';
import type { Steps } from '../../query-context.js';
import { EDGE, EVERYWHERE, IN, NOWHERE, OUT, type CellCap, type Locator, type Side } from './locator.js';
import { anyProbe } from './probes.js';

/** What a look at some cells has met: these are bits, to be or-ed together. */
const EMPTY = 1;
const FULL = 2;
const MIXED = EMPTY | FULL;

const BOUNDS_PER_STEP = 4096;

/** The starts and ends of a MOC's ranges, each split as by `splitIndex`. */
class Bounds {
  private readonly high: Float64Array;
  private readonly low: Uint16Array;

  private constructor(length: number) {
    this.high = new Float64Array(length);
    this.low = new Uint16Array(length);
  }

  static *parse(ranges: readonly string[]): Steps<Bounds> {
    const bounds = new Bounds(ranges.length);
    for (let k = 0; k < ranges.length; k++) {
      const index = BigInt(ranges[k]);
      bounds.high[k] = Number(index >> 10n);
      bounds.low[k] = Number(index & 1023n);
      if (k % BOUNDS_PER_STEP === 0) yield;
    }
    return bounds;
  }

  /** How many bounds are at or before an index: odd when it is in a range. */
  private rank(high: number, low: number): number {
    let first = 0;
    for (let last = this.high.length; first < last;) {
      const middle = (first + last) >>> 1;
      if (this.high[middle] < high || (this.high[middle] === high && this.low[middle] <= low)) first = middle + 1;
      else last = middle;
    }
    return first;
  }

  holds(point: FacePoint): boolean {
    const [high, low] = splitIndex(point);
    return this.rank(high, low) % 2 === 1;
  }

  /** What lies in a box on a face, and a little round it. */
  meetBox(face: number, xMin: number, xMax: number, yMin: number, yMax: number): number {
    if (xMax < 0 || xMin > 1 || yMax < 0 || yMin > 1) return 0;
    // Three to five cells a side.
    const order = Math.max(0, Math.min(MAX_NUMBER_ORDER, Math.floor(2 - Math.log2(xMax - xMin))));
    const size = 4 ** (MAX_NUMBER_ORDER - order);
    let met = 0;
    for (let column = gridLine(xMin, order); column <= gridLine(xMax, order); column++) {
      for (let row = gridLine(yMin, order); row <= gridLine(yMax, order); row++) {
        const start = cellIndex(face, column, row, order) * size;
        const rank = this.rank(start, 0);
        met |= rank < this.high.length && this.high[rank] < start + size ? MIXED : rank % 2 === 1 ? FULL : EMPTY;
        if (met === MIXED) return met;
      }
    }
    return met;
  }
}

/** A coordinate on a face changes by less than this for each radian moved. */
const FACE_UNITS_PER_RAD = 1.5;

/** This many probes round a corner fall in each of the cells that meet there. */
const PROBES = 13;

class MocLocator implements Locator {
  readonly cost = 8;

  constructor(
    private readonly bounds: Bounds,
    private readonly rotation: Rotation | undefined,
    private readonly negated: boolean,
  ) {}

  private onGrid(v: Vector): Vector {
    return this.rotation ? unrotate(this.rotation, v) : v;
  }

  private facePoint(v: Vector): FacePoint {
    const { ra, dec } = positionOf(this.onGrid(v));
    return facePoint(ra, dec);
  }

  side(x: number, y: number, z: number, toleranceRad: number): Side {
    const point = this.facePoint([x, y, z]);
    const held = this.bounds.holds(point);
    if (nearGridLine(point.x, toleranceRad) || nearGridLine(point.y, toleranceRad)) {
      const differs = (probe: Vector): boolean => this.bounds.holds(this.facePoint(probe)) !== held;
      if (anyProbe([x, y, z], toleranceRad, PROBES, differs)) return EDGE;
    }
    return held === this.negated ? OUT : IN;
  }

  /** Bounds the cap in RA and dec, then in the HEALPix plane a quadrant at a time, then on each face. */
  narrow(cap: CellCap): Locator {
    const { ra, dec } = positionOf(this.onGrid(cap.centre));
    const radius = cap.radiusRad / RAD_PER_DEG;
    const bottom = planeHeight(Math.max(-90, dec - radius));
    const top = planeHeight(Math.min(90, dec + radius));
    const holdsPole = Math.abs(dec) + radius >= 90;
    const reachQuadrants = holdsPole
      ? 2
      : Math.asin(Math.min(1, Math.sin(cap.radiusRad) / cosDec(dec))) / (Math.PI / 2);
    // Towards the poles a quadrant shrinks about its middle.
    const widest = Math.min(1, 2 - 2 * Math.max(bottom, -top));
    const narrowest = Math.min(1, 2 - 2 * Math.max(top, -bottom));

    let met = 0;
    for (let quadrant = Math.floor(ra / 90 - reachQuadrants); quadrant <= ra / 90 + reachQuadrants; quadrant++) {
      const west = Math.max(-0.5, ra / 90 - reachQuadrants - quadrant - 0.5);
      const east = Math.min(0.5, ra / 90 + reachQuadrants - quadrant - 0.5);
      const left = west * (west < 0 ? widest : narrowest);
      const right = east * (east > 0 ? widest : narrowest);
      const column = quadrant & 3;
      const faces = [column, 8 + column, 4 + column, 4 + ((column + 1) & 3)];
      for (let k = 0; k < faces.length; k++) {
        const across = k < 2 ? 0 : k - 2.5;
        const up = 0.5 - faceCentre(faces[k])[1];
        const x = up - across;
        const y = up + across;
        met |= this.bounds.meetBox(faces[k], x + bottom + left, x + top + right, y + bottom - right, y + top - left);
        if (met === MIXED) return this;
      }
    }
    return (met === FULL) === this.negated ? NOWHERE : EVERYWHERE;
  }
}

function nearGridLine(coordinate: number, toleranceRad: number): boolean {
  const lines = coordinate * 2 ** MAX_HEALPIX_ORDER;
  return Math.abs(lines - Math.round(lines)) <= FACE_UNITS_PER_RAD * toleranceRad * 2 ** MAX_HEALPIX_ORDER;
}

/** Parsed bounds are cached, as a query reads the same ranges for its cover and for its point test. */
const parsed = new WeakMap<readonly string[], Bounds>();

export function* mocLocator(
  ranges: readonly string[],
  rotation: Rotation | undefined,
  negated: boolean,
): Steps<Locator> {
  const bounds = parsed.get(ranges) ?? (yield* Bounds.parse(ranges));
  parsed.set(ranges, bounds);
  return new MocLocator(bounds, rotation, negated);
}
