import { badInput } from '../../errors.js';
import { ARCSEC_PER_DEG, RAD_PER_DEG } from '../../sphere/angle.js';
import { angleRad, cross } from '../../sphere/vector.js';
import type { HalfSpace, Polygon, Region } from '../region.js';
import { arcLengthRad, pointsAlong, spoke, type Arc } from './arc.js';
import { StepLimit } from './step-limit.js';
import { cap, hemisphere, isPoint, leftOf, opposite } from './half-spaces.js';
import { hasMoc } from './leaves.js';
import { withPolygonsForMocs } from './mocs/polygons.js';
import { ringsOf } from './scanline/rings.js';
import { trace } from './scanline/trace.js';

/** Making a strip is cheap, but every later use of the buffer pays for it. This charge allows 20,000 strips. */
const STEPS_PER_STRIP = 100;

/** A strip's own bounding circle is this much wider than it need be, to stay clear of the buffer's edge. */
const BOUND_SLACK = 1.01;

/** Round a MOC, a buffer may reach too far by the lesser of these: an angle, and a share of its radius. */
const MOC_EXCESS_DEG = 2 / ARCSEC_PER_DEG;
const MOC_EXCESS_SHARE = 0.01;

/**
 * Every position within `radiusDeg` of the region: the region, a strip along each edge and a circle at each corner.
 * Round a MOC it may reach a little further, and never falls short.
 */
export function buffer(region: Region, radiusDeg: number): Region {
  if (!(radiusDeg >= 0)) throw badInput("A buffer's radius must be 0 or more.");
  if (radiusDeg === 0) return region;
  if (hasMoc(region)) return bufferWithMocs(region, radiusDeg);
  const radiusRad = Math.min(radiusDeg, 180) * RAD_PER_DEG;
  const grown = (circle: HalfSpace): HalfSpace => cap(circle.centre, circle.radiusRad + radiusRad);
  if (region.kind === 'halfSpace') return grown(region);

  const stepLimit = new StepLimit();
  const operands = operandsOf(region);
  const polygons = operands.filter((operand) => operand.kind === 'polygon');
  const circles = operands.filter((operand) => operand.kind === 'halfSpace');
  const plain = polygons.length + circles.length === operands.length;
  const arcs = plain ? polygons.flatMap(edgesOf) : ringsOf(trace(region, stepLimit)).flat();
  stepLimit.spend(STEPS_PER_STRIP * arcs.length);
  const body = plain ? [...polygons, ...circles.map(grown)] : [region, ...circles.filter(isPoint).map(grown)];
  return { kind: 'union', parts: [...body, ...arcs.flatMap((arc) => around(arc, radiusRad))] };
}

function bufferWithMocs(region: Region, radiusDeg: number): Region {
  const toleranceDeg = Math.min(MOC_EXCESS_DEG, MOC_EXCESS_SHARE * radiusDeg) / 2;
  const polygons = withPolygonsForMocs(region, toleranceDeg * RAD_PER_DEG, new StepLimit());
  // Unlike a union, an intersection is traced, which drops the sides that cells share.
  const traced: Region = { kind: 'intersection', parts: [polygons] };
  return buffer({ kind: 'union', parts: [traced, ...operandsOf(region).filter(isPoint)] }, radiusDeg + toleranceDeg);
}

function operandsOf(region: Region): Region[] {
  return region.kind === 'union' ? region.parts.flatMap(operandsOf) : [region];
}

function edgesOf({ corners }: Polygon): Arc[] {
  return corners.map((to, i) => {
    const from = corners.at(i - 1)!;
    return { side: leftOf(from, to), from, to, turnRad: angleRad(from, to) };
  });
}

/** What is within `radiusRad` of an arc, but for the circle at its end, which is the next arc's start. */
function around(arc: Arc, radiusRad: number): Region[] {
  const { side } = arc;
  const band = [side, opposite(side)]
    .filter((each) => each.radiusRad + radiusRad < Math.PI)
    .map((each) => cap(each.centre, each.radiusRad + radiusRad));
  if (arc.turnRad === 2 * Math.PI) return [{ kind: 'intersection', parts: band }];

  // Two half-spaces bound a wedge of less than half a turn.
  const count = Math.ceil(arc.turnRad / (Math.PI / 2));
  const points = [...pointsAlong(arc, 2 * count), arc.to];
  const past = (i: number): HalfSpace => hemisphere(cross(side.centre, spoke(side, points[i])));
  const reachRad = BOUND_SLACK * (arcLengthRad(arc) / count / 2 + radiusRad);
  const strips = Array.from({ length: count }, (_, i): Region => {
    // The first operand adds nothing but a quick way to rule the strip out.
    const operands = [cap(points[2 * i + 1], reachRad), ...band, past(2 * i), opposite(past(2 * i + 2))];
    return { kind: 'intersection', parts: operands };
  });
  return [cap(arc.from, radiusRad), ...strips];
}
