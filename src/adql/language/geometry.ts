// The geometrical functions, on the lists of degrees that stand for points, circles and polygons.
import { badInput } from '../../errors.js';
import { areaSqDeg } from '../../region/algebra/area.js';
import { covers, overlaps } from '../../region/algebra/relations.js';
import { ON_BOUNDARY_RAD } from '../../region/locator/point-index.js';
import { compilePredicate, pointTest } from '../../region/predicate.js';
import type { Region } from '../../region/region.js';
import { box, circle, polygon } from '../../region/shapes.js';
import { RAD_PER_DEG } from '../../sphere/angle.js';
import { healpixIndex, MAX_HEALPIX_ORDER } from '../../sphere/healpix.js';
import { checkedPosition, type Position, separation } from '../../sphere/position.js';
import { movedInSpace } from '../../sphere/proper-motion.js';
import { positionOf } from '../../sphere/vector.js';

type Numeric = number | bigint;
type Degrees = readonly number[];

/** A Gaia source_id is the HEALPix index of this order, followed by this many bits. */
const GAIA_ORDER = 12;
const GAIA_SERIAL_BITS = 35;

/** A constant polygon comes as the same list for every row. */
const tests = new WeakMap<Degrees, (ra: number, dec: number) => boolean>();

/** The regions of the polygons that were made in advance. */
const regions = new WeakMap<Degrees, Region>();

export const GEOMETRY_FUNCTIONS = {
  point: (lon: Numeric, lat: Numeric) => flatten([position(lon, lat, 'POINT')]),
  circle(lon: Numeric, lat: Numeric, radius: Numeric): number[] {
    const shape = [...flatten([position(lon, lat, 'CIRCLE')]), Number(radius)];
    regionOfShape(shape);
    return shape;
  },
  polygon: (...numbers: Numeric[]) => polygonShape(numbers.map(Number)),
  box(lon: Numeric, lat: Numeric, width: Numeric, height: Numeric): number[] {
    const region = box(Number(lon), Number(lat), Number(width), Number(height));
    if (region.kind !== 'polygon') throw badInput('BOX: the width and the height must be more than 0.');
    return flatten(region.corners.map(positionOf));
  },
  element: (shape: Degrees, index: bigint) => shape[Number(index)],
  distance,
  /** With the tolerance of a search's own test, so that the two agree on the boundary. */
  inCircle: (lon1: Numeric, lat1: Numeric, lon2: Numeric, lat2: Numeric, radius: Numeric) =>
    radius >= 0 && distance(lon1, lat1, lon2, lat2) <= Number(radius) + ON_BOUNDARY_RAD / RAD_PER_DEG,
  inPolygon(lon: Numeric, lat: Numeric, shape: Degrees): boolean {
    let test = tests.get(shape);
    if (!test) tests.set(shape, (test = pointTest(compilePredicate(regionOfShape(shape)))));
    const { ra, dec } = position(lon, lat, 'POINT');
    return test(ra, dec);
  },
  covers: (outer: Degrees, inner: Degrees) => covers(regionOfShape(outer), regionOfShape(inner)),
  overlaps: (a: Degrees, b: Degrees) => overlaps(regionOfShape(a), regionOfShape(b)),
  area: (shape: Degrees) => (shape.length === 2 ? 0 : areaSqDeg(regionOfShape(shape))),

  healpixIndex(order: bigint, lon: Numeric, lat: Numeric): bigint {
    const { ra, dec } = position(lon, lat, 'IVO_HEALPIX_INDEX');
    return healpixIndex(ra, dec, checkedOrder(order, MAX_HEALPIX_ORDER, 'IVO_HEALPIX_INDEX'));
  },
  gaiaHealpixIndex(order: bigint, sourceId: bigint): bigint {
    const levels = GAIA_ORDER - checkedOrder(order, GAIA_ORDER, 'GAIA_HEALPIX_INDEX');
    return sourceId / 2n ** BigInt(GAIA_SERIAL_BITS + 2 * levels);
  },
  propagate(...numbers: Numeric[]): number[] | null {
    const [lon, lat, parallax, pmra, pmdec, radialVelocity, from, to] = numbers.map(Number);
    const start = position(lon, lat, 'the position to propagate');
    const end = movedInSpace(start, { parallax, pmra, pmdec, radialVelocity }, to - from);
    return Number.isNaN(end.ra + end.dec) ? null : flatten([end]);
  },
};

/** Of a circle, which has three numbers, or a polygon, which has more. */
export function regionOfShape(shape: Degrees): Region {
  return shape.length === 3 ? circle(shape[0], shape[1], shape[2]) : (regions.get(shape) ?? polygon(cornersOf(shape)));
}

/** Refuses corners that make no polygon. */
export function polygonShape(numbers: Degrees): number[] {
  const shape = flatten(cornersOf(numbers));
  regionOfShape(shape);
  return shape;
}

/** As `polygonShape`, with its slow step left to `make`. */
export async function polygonShapeBy(
  numbers: Degrees,
  make: (corners: Position[]) => Promise<Region>,
): Promise<number[]> {
  const corners = cornersOf(numbers);
  const shape = flatten(corners);
  regions.set(shape, await make(corners));
  return shape;
}

function distance(lon1: Numeric, lat1: Numeric, lon2: Numeric, lat2: Numeric): number {
  const a = position(lon1, lat1, 'a position');
  const b = position(lon2, lat2, 'a position');
  return separation(a.ra, a.dec, b.ra, b.dec);
}

function checkedOrder(order: bigint, most: number, user: string): number {
  if (order >= 0 && order <= most) return Number(order);
  throw badInput(`${user}: the order must be from 0 to ${most}, not ${order}.`);
}

function cornersOf(numbers: Degrees): Position[] {
  return Array.from({ length: numbers.length / 2 }, (_, k) => position(numbers[2 * k], numbers[2 * k + 1], 'POLYGON'));
}

function position(lon: Numeric, lat: Numeric, what: string): Position {
  return checkedPosition(Number(lon), Number(lat), what);
}

function flatten(positions: readonly Position[]): number[] {
  const numbers: number[] = [];
  for (const { ra, dec } of positions) numbers.push(ra, dec);
  return numbers;
}
