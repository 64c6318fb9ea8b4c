// What each function computes. The checker folds constants with these, and the scratch database calls the same ones.
import { badInput, limitExceeded, quoted } from '../../errors.js';
import type { Value } from '../../table/table.js';
import { RAD_PER_DEG } from '../../sphere/angle.js';
import { DECIMAL, POWERS_OF_TEN } from '../../table/decimal.js';
import { shortestFloat } from '../../table/shortest-float.js';
import { GEOMETRY_FUNCTIONS } from './geometry.js';

type Numeric = number | bigint;

/** Joining a text to itself, over and over, would otherwise fill the memory in a few steps. */
const MAX_TEXT_LENGTH = 1_000_000;

function real(compute: (...args: number[]) => number): (...args: Numeric[]) => number {
  return (...args) => compute(...args.map(Number));
}

const FUNCTIONS = {
  abs: (x: Numeric) => (x < 0 ? -x : x),
  acos: real(Math.acos),
  asin: real(Math.asin),
  atan: real(Math.atan),
  // Databases do not keep the sign of a zero, so no result may depend on it.
  atan2: real((y, x) => Math.atan2(y + 0, x + 0)),
  ceiling: (x: Numeric) => (typeof x === 'bigint' ? x : Math.ceil(x) + 0),
  cos: real(Math.cos),
  cot: real((x) => (x === 0 ? NaN : 1 / Math.tan(x))),
  degrees: real((x) => x / RAD_PER_DEG),
  exp: real(Math.exp),
  floor: (x: Numeric) => (typeof x === 'bigint' ? x : Math.floor(x)),
  log: real((x) => (x > 0 ? Math.log(x) : NaN)),
  log10: real((x) => (x > 0 ? Math.log10(x) : NaN)),
  mod(x: Numeric, y: Numeric): Numeric {
    if (typeof x !== 'bigint' || !Number.isInteger(Number(y)) || Number(y) === 0) return Number(x) % Number(y);
    // Exact too for a real divisor that is whole, as in MOD(id, POWER(2, 35)).
    return typeof y === 'bigint' ? x % y : Number(x % BigInt(y));
  },
  pi: () => Math.PI,
  power: real((x, y) => Math.pow(x + 0, y)),
  radians: real((x) => x * RAD_PER_DEG),
  rand: () => Math.random(),
  round: (x: Numeric, places: Numeric = 0) => toPlaces(x, Number(places), true),
  sin: real(Math.sin),
  sqrt: real(Math.sqrt),
  tan: real(Math.tan),
  truncate: (x: Numeric, places: Numeric = 0) => toPlaces(x, Number(places), false),

  lower: (text: string) => text.toLowerCase(),
  upper: (text: string) => text.toUpperCase(),
  concat(a: string, b: string): string {
    if (a.length + b.length <= MAX_TEXT_LENGTH) return a + b;
    throw limitExceeded(`|| makes a text of more than ${MAX_TEXT_LENGTH} characters.`);
  },
  /** SQLite's LIKE ignores case, and its GLOB does not. */
  globOfLike: (pattern: string) => pattern.replace(/[%_*?[]/g, (c) => (c === '%' ? '*' : c === '_' ? '?' : `[${c}]`)),
  hasWords(haystack: string, needle: string): boolean {
    const present = wordsOf(haystack);
    const wanted = wordsOf(needle);
    return wanted.size > 0 && [...wanted].every((word) => present.has(word));
  },

  /** The number 1 or 0 that ADQL makes of a condition. */
  flag: (holds: boolean | bigint) => BigInt(holds),
  toDouble: (x: Numeric | boolean | string) => (typeof x === 'string' ? Number(decimal(x)) : Number(x)),
  toFloat: (x: number) => shortestFloat(Math.fround(x)),
  toInteger(x: Numeric | boolean | string, bits: bigint): bigint {
    const number = typeof x !== 'string' ? x : (longOfText(x) ?? Number(decimal(x)));
    const rounded = typeof number === 'boolean' ? BigInt(number) : toPlaces(number, 0, true);
    const whole = Number.isFinite(Number(rounded)) ? BigInt(rounded) : undefined;
    if (whole !== undefined && BigInt.asIntN(Number(bits), whole) === whole) return whole;
    throw badInput(`CAST: ${x} does not fit in an integer of ${bits} bits.`);
  },
  toText: (x: Numeric | string, length?: bigint) =>
    length === undefined ? String(x) : [...String(x)].slice(0, Number(length)).join(''),

  ...GEOMETRY_FUNCTIONS,
};

export type FunctionName = keyof typeof FUNCTIONS;

export const FUNCTION_NAMES = Object.keys(FUNCTIONS) as readonly FunctionName[];

/** A missing argument gives a missing result, and so does one outside a mathematical function's domain. */
export function applyFunction(name: FunctionName, args: readonly Value[]): Value {
  if (args.includes(null)) return null;
  const result = (FUNCTIONS[name] as (...args: readonly unknown[]) => Value)(...args);
  return typeof result === 'bigint' ? checkedLong(result) : result !== result ? null : result;
}

export function checkedLong(value: bigint): bigint {
  if (BigInt.asIntN(64, value) === value) return value;
  throw badInput(`the integer ${value} needs more than 64 bits. Use CAST(... AS DOUBLE PRECISION).`);
}

/** The 64-bit integer that the text spells, with or without a point and zeros after it. */
export function longOfText(text: string): bigint | undefined {
  const digits = /^([+-]?\d+)(\.0*)?$/.exec(text.trim())?.[1];
  const whole = digits === undefined ? undefined : BigInt(digits);
  return whole !== undefined && BigInt.asIntN(64, whole) === whole ? whole : undefined;
}

function wordsOf(text: string): Set<string> {
  return new Set(text.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu));
}

function decimal(text: string): string {
  if (DECIMAL.test(text.trim())) return text;
  throw badInput(`CAST: ${quoted(text)} is not a number.`);
}

/** Works on the decimal digits that the user sees, so that TRUNCATE(0.29, 2) is 0.29. Halves go away from zero. */
function toPlaces(x: Numeric, places: number, round: boolean): Numeric {
  if (!Number.isFinite(Number(x))) return x;
  if (typeof x === 'number' && places >= 0 && places < POWERS_OF_TEN.length) {
    // Away from where the result changes, arithmetic gives the same as the digits do, and far sooner.
    const shifted = Math.abs(x) * POWERS_OF_TEN[places] + (round ? 0.5 : 0);
    const units = Math.floor(shifted);
    if (shifted < 1e9 && shifted - units > 1e-5 && shifted - units < 1 - 1e-5)
      return (Math.sign(x) * units) / POWERS_OF_TEN[places] + 0;
  }
  const sign = x < 0 ? '-' : '';
  const [mantissa, exponent = '0'] = String(x).slice(sign.length).split('e');
  const [whole, fraction = ''] = mantissa.split('.');
  const digits = whole + fraction;
  const kept = whole.length + Number(exponent) + places;
  if (kept >= digits.length) return x;
  const units = kept < 0 ? 0n : BigInt(digits.slice(0, kept)) + BigInt(round && digits[kept] >= '5');
  if (units === 0n) return typeof x === 'bigint' ? 0n : 0;
  return typeof x === 'bigint' ? BigInt(sign + units + '0'.repeat(-places)) : Number(`${sign}${units}e${-places}`);
}
