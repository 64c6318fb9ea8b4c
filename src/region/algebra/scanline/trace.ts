import { dot } from '../../../sphere/vector.js';
import type { HalfSpace, Region } from '../../region.js';
import type { StepLimit } from '../step-limit.js';
import { leftOf } from '../half-spaces.js';
import { leavesOf } from '../leaves.js';
import { combined, halfSpaceBoundary, inverted, polygonBoundary, settled, type Boundary } from './boundary.js';
import { scanFrame, type ScanFrame } from './frame.js';

/**
 * Each circle of a region must keep this far from the frame's poles, divided by the number of circles, so that no
 * edge runs along a meridian. Nine frames in ten qualify, whatever the region.
 */
const CLEARANCE_RAD = 0.05;
const STEPS_PER_CIRCLE = 3;

/** A region's boundary in each frame, or null where that does not suit. One region may meet thousands of others. */
const traced = new WeakMap<Region, (Boundary | null)[]>();

/** The boundary of a region that holds no MOC. */
export function trace(region: Region, stepLimit: StepLimit): Boundary {
  for (let frame = 0; ; frame++) {
    const boundary = traceIn(frame, region, stepLimit);
    if (boundary) return boundary;
  }
}

/** The boundary of `a`, clipped to the inside or the outside of `b`. Neither holds a MOC. */
export function traceClipped(a: Region, side: 'inside' | 'outside', b: Region, stepLimit: StepLimit): Boundary {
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
    const frame = scanFrame(index);
    const boundary = suits(frame, region, stepLimit) ? boundaryOf(region, frame, stepLimit) : null;
    known[index] = boundary && region.kind !== 'halfSpace' ? settled(boundary, stepLimit) : boundary;
    traced.set(region, known);
  }
  return known[index];
}

function suits({ pole }: ScanFrame, region: Region, stepLimit: StepLimit): boolean {
  let circles = 0;
  let nearestRad = Infinity;
  const measure = ({ centre, radiusRad }: HalfSpace): void => {
    const toPoleRad = Math.acos(Math.min(1, Math.abs(dot(centre, pole))));
    const distanceRad = Math.abs(toPoleRad - Math.min(radiusRad, Math.PI - radiusRad));
    if (distanceRad < nearestRad) nearestRad = distanceRad;
    circles++;
  };
  for (const leaf of leavesOf(region)) {
    if (leaf.kind === 'halfSpace') measure(leaf);
    if (leaf.kind === 'polygon') leaf.corners.forEach((corner, i) => measure(leftOf(leaf.corners.at(i - 1)!, corner)));
  }
  stepLimit.spend(circles);
  return nearestRad >= CLEARANCE_RAD / circles;
}

function boundaryOf(region: Region, frame: ScanFrame, stepLimit: StepLimit): Boundary {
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
      const operands = region.parts.map((operand) => boundaryOf(operand, frame, stepLimit));
      return combined(region.kind, operands, frame, stepLimit);
    }
  }
}
