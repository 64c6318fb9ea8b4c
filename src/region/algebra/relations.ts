// Relations go by area: regions that only touch do not overlap, and anything covers an empty region. The exception is a
// lone circle of radius 0, which stands for its centre. Against a MOC's sides, a milliarcsecond counts as touching.

import { MARGIN_DEG, RAD_PER_DEG } from '../../sphere/angle.js';
import { angleRad, positionOf } from '../../sphere/vector.js';
import { cellCap, EVERYWHERE, NOWHERE, type Locator } from '../locator/locator.js';
import { compilePredicate, locatorOf, pointTest } from '../predicate.js';
import type { HalfSpace, Region } from '../region.js';
import { StepLimit } from './step-limit.js';
import { roughCap } from './enclosing-cap.js';
import { isPoint, opposite, THIN_RAD } from './half-spaces.js';
import { hasMoc } from './leaves.js';
import { isEmptyWithMocs } from './mocs/measure.js';
import { holdsNothing } from './scanline/boundary.js';
import { trace, traceClipped } from './scanline/trace.js';

export function isEmpty(region: Region): boolean {
  if (region.kind === 'halfSpace') return isPoint(region);
  return hasMoc(region) ? isEmptyWithMocs(region, new StepLimit()) : holdsNothing(trace(region, new StepLimit()));
}

export function overlaps(a: Region, b: Region): boolean {
  if (isPoint(a)) return holdsCentre(b, a);
  if (isPoint(b)) return holdsCentre(a, b);
  const capA = roughCap(a);
  const capB = roughCap(b);
  if (a === capA && b === capB) return overlapRad(capA, capB) > THIN_RAD;
  if (overlapRad(capA, capB) < -MARGIN_DEG * RAD_PER_DEG) return false;
  const [small, large] = capA.radiusRad < capB.radiusRad ? [a, b] : [b, a];
  const near = around(small, large);
  if (near === EVERYWHERE) return !isEmpty(small);
  return near !== NOWHERE && hasAreaOn(small, 'inside', large);
}

/** Whether all of `b` lies in `a`. */
export function covers(a: Region, b: Region): boolean {
  if (isPoint(b)) return holdsCentre(a, b);
  if (a.kind === 'halfSpace' && b.kind === 'halfSpace')
    return a.radiusRad >= Math.PI || overlapRad(opposite(a), b) <= THIN_RAD;
  const near = around(b, a);
  if (near === NOWHERE) return isEmpty(b);
  return near === EVERYWHERE || !hasAreaOn(b, 'outside', a);
}

function overlapRad(a: HalfSpace, b: HalfSpace): number {
  return a.radiusRad + b.radiusRad - angleRad(a.centre, b.centre);
}

function holdsCentre(region: Region, { centre }: HalfSpace): boolean {
  const { ra, dec } = positionOf(centre);
  return pointTest(compilePredicate(region))(ra, dec);
}

/** Locators are cached, as a query's region is compared with thousands of stored ones. */
const locators = new WeakMap<Region, Locator>();

/** The locator of `other`, narrowed to a cap round `region`. Undefined if that cap is a hemisphere or more. */
function around(region: Region, other: Region): Locator | undefined {
  const { centre, radiusRad } = roughCap(region);
  const bound = cellCap(centre, radiusRad);
  if (bound.radiusRad >= Math.PI / 2) return undefined;
  let locator = locators.get(other);
  if (!locator) locators.set(other, (locator = locatorOf(compilePredicate(other))));
  return locator.narrow(bound);
}

function hasAreaOn(a: Region, side: 'inside' | 'outside', b: Region): boolean {
  if (!hasMoc(a) && !hasMoc(b)) return !holdsNothing(traceClipped(a, side, b, new StepLimit()));
  return !isEmpty({ kind: 'intersection', parts: [a, side === 'inside' ? b : { kind: 'complement', of: b }] });
}
