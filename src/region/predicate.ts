import { RAD_PER_DEG } from '../sphere/angle.js';
import { cosDec } from '../sphere/position.js';
import { antipode } from '../sphere/vector.js';
import { atOnce, type Steps } from '../query-context.js';
import { allOf, anyOf } from './locator/boolean-locators.js';
import { CircleLocator } from './locator/circle-locator.js';
import type { Locator } from './locator/locator.js';
import { mocLocator } from './locator/moc-locator.js';
import { pointIndex } from './locator/point-index.js';
import { polygonLocator } from './locator/polygon-locator.js';
import type { HalfSpace, Moc, Polygon, Region } from './region.js';

/**
 * A region's test as plain data that survives JSON. Complements are pushed down to the leaves, so that each keeps
 * its boundary; nested lists are flattened; and no circle is larger than a great circle.
 */
export type Predicate =
  | ((HalfSpace | Polygon | Moc) & { readonly negated: boolean })
  | { readonly kind: 'any' | 'all'; readonly parts: readonly Predicate[] };

export function compilePredicate(region: Region): Predicate {
  return compile(region, false);
}

function compile(region: Region, negated: boolean): Predicate {
  switch (region.kind) {
    case 'halfSpace': {
      const { kind, centre, radiusRad } = region;
      if (radiusRad >= Math.PI) return { kind: negated ? 'any' : 'all', parts: [] };
      if (radiusRad <= Math.PI / 2) return { kind, centre, radiusRad, negated };
      return { kind, centre: antipode(centre), radiusRad: Math.PI - radiusRad, negated: !negated };
    }
    case 'polygon':
    case 'moc':
      return { ...region, negated };
    case 'complement':
      return compile(region.of, !negated);
    case 'union':
    case 'intersection': {
      const kind = (region.kind === 'union') === negated ? 'all' : 'any';
      const operands = region.parts.flatMap((operand) => {
        const compiled = compile(operand, negated);
        return compiled.kind === kind ? compiled.parts : [compiled];
      });
      return operands.length === 1 ? operands[0] : { kind, parts: operands };
    }
  }
}

export function locatorOf(predicate: Predicate): Locator {
  return atOnce(locatorInSteps(predicate));
}

/** How many operands of a list are compiled in one step, if they are circles. */
const CIRCLES_PER_STEP = 1024;

function* locatorInSteps(predicate: Predicate): Steps<Locator> {
  switch (predicate.kind) {
    case 'halfSpace':
      return new CircleLocator(predicate.centre, predicate.radiusRad, predicate.negated);
    case 'polygon':
      return yield* polygonLocator(predicate.corners, predicate.outside, predicate.negated);
    case 'moc':
      return yield* mocLocator(predicate.ranges, predicate.rotation, predicate.negated);
    case 'any':
    case 'all': {
      const operands: Locator[] = [];
      for (const operand of predicate.parts) {
        operands.push(yield* locatorInSteps(operand));
        if (operand.kind !== 'halfSpace' || operands.length % CIRCLES_PER_STEP === 0) yield;
      }
      return predicate.kind === 'any' ? anyOf(operands) : allOf(operands);
    }
  }
}

/** Whether a position is in the region, boundary included. Keep the function: it gets faster as it is used. */
export function pointTest(predicate: Predicate): (ra: number, dec: number) => boolean {
  return atOnce(pointTestInSteps(predicate));
}

export function* pointTestInSteps(predicate: Predicate): Steps<(ra: number, dec: number) => boolean> {
  const holds = pointIndex(yield* locatorInSteps(predicate));
  return (ra, dec) => {
    const radius = cosDec(dec);
    return holds(radius * Math.cos(ra * RAD_PER_DEG), radius * Math.sin(ra * RAD_PER_DEG), Math.sin(dec * RAD_PER_DEG));
  };
}
