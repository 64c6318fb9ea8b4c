// What the paper's grammar and STC-S have in common.
import { normalizeRa } from '../sphere/angle.js';
import { length, normalize, unitVector, type UnitVector, type Vector } from '../sphere/vector.js';
import type { RegionSizeLimit } from './region-size-limit.js';
import type { Region } from './region.js';
import { NO_SKY } from './shapes.js';
import type { RegionTokens } from './tokens.js';

export function readAngles(tokens: RegionTokens): [ra: number, dec: number] {
  return [tokens.number('an ra in degrees'), tokens.number('a dec from -90 to 90 degrees', -90, 90)];
}

export function readDirection(tokens: RegionTokens): UnitVector {
  const [ra, dec] = readAngles(tokens);
  return unitVector(normalizeRa(ra), dec);
}

/** A vector as a direction and a length, scaled first so that squaring it cannot overflow or vanish. */
function vector(tokens: RegionTokens): { direction: UnitVector; size: number } {
  const x = tokens.number('a number for x');
  const y = tokens.number('a number for y');
  if (x === 0 && y === 0 && tokens.atNumber() && Number(tokens.peek()) === 0) {
    throw tokens.error('the vector 0 0 0 has no direction.');
  }
  const z = tokens.number('a number for z');
  const largest = Math.max(Math.abs(x), Math.abs(y), Math.abs(z));
  const scaled: Vector = [x / largest, y / largest, z / largest];
  return { direction: normalize(scaled), size: largest * length(scaled) };
}

export function readCartesian(tokens: RegionTokens): UnitVector {
  return vector(tokens).direction;
}

// convex := {x y z d}+
export function readConvex(tokens: RegionTokens, sizeLimit: RegionSizeLimit): Region {
  const operands: Region[] = [];
  do operands.push(sizeLimit.spend(halfSpace(tokens)));
  while (tokens.atNumber());
  return { kind: 'intersection', parts: operands };
}

/** A normal this close to length 1 is a unit vector written with few digits, and `d` is the cosine that was meant. */
const ROUNDED_UNIT = 1e-4;

/** The points p with p . (x, y, z) >= d. */
function halfSpace(tokens: RegionTokens): Region {
  const { direction: centre, size } = vector(tokens);
  const digits = tokens.peek();
  const d = tokens.number('a number for d');
  const isUnit = Math.abs(size - 1) < ROUNDED_UNIT;
  const cosine = isUnit ? d : d / size;
  if (cosine > 1) return NO_SKY;
  const versine = (isUnit ? oneMinusMagnitude(digits) : undefined) ?? Math.max(0, 1 - Math.abs(cosine));
  const acuteRad = 2 * Math.asin(Math.sqrt(versine / 2));
  return {
    kind: 'halfSpace',
    centre,
    radiusRad: cosine === 0 ? Math.PI / 2 : cosine > 0 ? acuteRad : Math.PI - acuteRad,
  };
}

/** 1 - |d| for a d of 0.9..., from its digits: the radius of a tiny circle lies past those that a double keeps. */
function oneMinusMagnitude(digits: string): number | undefined {
  const fraction = /^[+-]?0?\.(9\d*)$/.exec(digits)?.[1].slice(0, 60);
  return fraction ? Number(10n ** BigInt(fraction.length) - BigInt(fraction)) / 10 ** fraction.length : undefined;
}
