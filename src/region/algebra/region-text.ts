import { RAD_PER_DEG } from '../../sphere/angle.js';
import { positionOf } from '../../sphere/vector.js';
import { mocToAscii } from '../moc-text.js';
import type { HalfSpace, Region } from '../region.js';
import { normalForm } from './normal-form.js';

// The grammar has no word for no sky or all of it. Two opposite poles share no point, and every point has z >= -1.
const EMPTY_TEXT = 'REGION CONVEX 0 0 1 1 0 0 -1 1';
const SKY_CONVEX = 'CONVEX 0 0 1 -1';

/** Within this angle of 0 or pi, a cosine in a double would move the edge by over ten roundings. */
const FLAT_COSINE_RAD = 0.1;

/** A region's normal form, as text. A lone MOC, which no circles can give exactly, is given by its cells. */
export function textOf(region: Region): string {
  return region.kind === 'moc' && !region.rotation ? `MOC ${mocToAscii(region)}` : regionText(normalForm(region));
}

/** A normal form in the paper's grammar. `parseRegionText` reads it back as the same region. */
export function regionText(convexes: readonly (readonly HalfSpace[])[]): string {
  if (convexes.length === 0) return EMPTY_TEXT;
  if (convexes.length === 1 && convexes[0].length === 1) return circleText(convexes[0][0]);
  return `REGION ${convexes.map(convexText).join(' ')}`;
}

/** The paper's constant, cos(radius): exactly 0 for a hemisphere. */
export function planeDistance({ radiusRad }: HalfSpace): number {
  return radiusRad === Math.PI / 2 ? 0 : Math.cos(radiusRad);
}

function circleText({ centre, radiusRad }: HalfSpace): string {
  const { ra, dec } = positionOf(centre);
  return `CIRCLE J2000 ${[ra, dec, (60 * radiusRad) / RAD_PER_DEG].map(tidied).join(' ')}`;
}

/** The round number that was most likely given, when one is within a few roundings. */
function tidied(value: number): number {
  const round = Number(value.toPrecision(12));
  return Math.abs(round - value) <= 4 * Number.EPSILON * Math.abs(value) ? round : value;
}

function convexText(convex: readonly HalfSpace[]): string {
  if (convex.length === 0) return SKY_CONVEX;
  return `CONVEX ${convex.map((halfSpace) => `${halfSpace.centre.join(' ')} ${distanceText(halfSpace)}`).join(' ')}`;
}

/** Near 1 or -1 it has as many digits as it takes to give its difference from them to a double's precision. */
function distanceText(halfSpace: HalfSpace): string {
  const smallRad = Math.min(halfSpace.radiusRad, Math.PI - halfSpace.radiusRad);
  if (smallRad > FLAT_COSINE_RAD || smallRad === 0) return String(planeDistance(halfSpace));
  const [digits, exponent] = (2 * Math.sin(smallRad / 2) ** 2).toExponential(16).replace('.', '').split('e');
  const fraction = 10n ** BigInt(16 - Number(exponent)) - BigInt(digits);
  return `${halfSpace.radiusRad > smallRad ? '-' : ''}0.${fraction}`;
}
