import { dot } from '../../../sphere/vector.js';
import type { HalfSpace, Region } from '../../region.js';
import type { StepLimit } from '../step-limit.js';
import { leftOf } from '../half-spaces.js';
import { leavesOf } from '../leaves.js';
import { combined, halfSpaceBoundary, inverted, polygonBoundary, settled, type Boundary } from './boundary.js';
import { sweepFrame, type SweepFrame } from './frame.js';

/**
 * Divided by the number of a region's circles, how far each must keep from the frame's poles, in radians, so that no
 * edge runs along a meridian. Nine frames in ten qualify, whatever the region.
 */
const CLEARANCE_RAD = 0.05;
const STEPS_PER_CIRCLE = 3;

/** By frame, with null where the frame does not suit. A query's region meets thousands of stored ones. */
const traced = new WeakMap<Region, (Boundary | null)[]>();

/** The boundary of a region that holds no MOC. */
export function trace(region: Region, stepLimit: StepLimit): Boundary {
  for (let frame = 0; ; frame++) {
    const boundary = traceIn(frame, region, stepLimit);
    if (boundary) return boundary;
  }
}

/** The boundary of the part of `a` that lies inside, or outside, `b`. Neither holds a MOC. */
export function tracePart(a: Region, side: 'inside' | 'outside', b: Region, stepLimit: StepLimit): Boundary {
  for (let frame = 0; ; frame++) {
    const first = traceIn(frame, a, stepLimit);
    const second = first && traceIn(frame, b, stepLimit);
    if (!first || !second) continue;
    const operands = [first, side === 'inside' ? second : inverted(second)];
    return settled(combined('intersection', operands, first.frame, stepLimit), stepLimit);
  }
}

function traceIn(index: number, region: Region, stepLimit: StepLimit): Boundary | null {
  const known = traced.get(region) ?? [];
  if (known[index] === undefined) {
    const frame = sweepFrame(index);
    const boundary = suits(frame, region, stepLimit) ? boundaryOf(region, frame, stepLimit) : null;
    known[index] = boundary && region.kind !== 'halfSpace' ? settled(boundary, stepLimit) : boundary;
    traced.set(region, known);
  }
  return known[index];
}

function suits({ pole }: SweepFrame, region: Region, stepLimit: StepLimit): boolean {
  let [circles, nearest] = [0, Infinity];
  const measure = ({ centre, radiusRad }: HalfSpace): void => {
    const toPole = Math.acos(Math.min(1, Math.abs(dot(centre, pole))));
    const distance = Math.abs(toPole - Math.min(radiusRad, Math.PI - radiusRad));
    if (distance < nearest) nearest = distance;
    circles++;
  };
  for (const leaf of leavesOf(region)) {
    if (leaf.kind === 'halfSpace') measure(leaf);
    if (leaf.kind === 'polygon') leaf.corners.forEach((corner, i) => measure(leftOf(leaf.corners.at(i - 1)!, corner)));
  }
  stepLimit.spend(circles);
  return nearest >= CLEARANCE_RAD / circles;
}

function boundaryOf(region: Region, frame: SweepFrame, stepLimit: StepLimit): Boundary {
  switch (region.kind) {
    case 'halfSpace':
      stepLimit.spend(STEPS_PER_CIRCLE);
      return halfSpaceBoundary(region, frame);
    case 'polygon':
      return polygonBoundary(region, frame, stepLimit);
    case 'complement':
      return inverted(boundaryOf(region.of, frame, stepLimit));
    case 'moc':
      throw new Error('A MOC has no circles to trace.');
    default: {
      const operands = region.parts.map((part) => boundaryOf(part, frame, stepLimit));
      return combined(region.kind, operands, frame, stepLimit);
    }
  }
}
