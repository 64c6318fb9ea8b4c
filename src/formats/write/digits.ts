import { POWERS_OF_TEN } from '../../table/decimal.js';

/** Room enough for any number that this file writes. Bytes past the number's end may be written over. */
export const MAX_NUMBER_BYTES = 32;

const ZERO = 0x30;
const POINT = 0x2e;
const MINUS = 0x2d;

/** Splits a double into two halves whose products are exact (Dekker 1971). */
const SPLITTER = 2 ** 27 + 1;
/** In units of the 17th digit. The sums below err by under 1e-13, so a choice this close is left to the engine. */
const TOO_CLOSE = 1e-9;
/** By biased exponent, half the gap between neighboring doubles. */
const HALF_GAPS = Float64Array.from({ length: 2047 }, (_, exponent) => 2 ** (exponent - 1076));

/** The four digits of each number below 10,000, as a little-endian word. */
const FOUR_DIGITS = new Int32Array(10_000).map((_, n) => {
  const [a, b, c, d] = [n / 1000, (n / 100) % 10, (n / 10) % 10, n % 10];
  return 0x30303030 | a | (b << 8) | (c << 16) | (d << 24);
});
const FOUR_ZEROS = FOUR_DIGITS[0];

const bits = new DataView(new ArrayBuffer(8));

/**
 * Writes the digits that `String` gives for one of `values`, the shortest that read back as it, with `.0` after a whole number so that
 * it reads back as a real. Returns where they end. Most of the time of a text export is spent here.
 */
export function putDouble(view: DataView, at: number, values: Float64Array, index: number): number {
  const value = values[index];
  const size = Math.abs(value);
  // Most catalogs' numbers have at most 8 decimals and 15 digits, which one division confirms.
  const units = Math.floor(size * 1e8 + 0.5);
  if (!(size >= 1e-6 && size < 1e7) || units / 1e8 !== size) return putManyDigits(view, at, values, index);
  const whole = size | 0;
  const decimals = (units - whole * 1e8) | 0;
  const upper = (decimals / 10_000) | 0;
  const first = FOUR_DIGITS[upper];
  const second = FOUR_DIGITS[decimals - upper * 10_000];
  view.setUint8(at, MINUS);
  at = putSmall(view, at + +(value < 0), whole);
  view.setUint8(at, POINT);
  view.setInt32(at + 1, first, true);
  view.setInt32(at + 5, second, true);
  // Zeros at the end are the high bytes of a word. One decimal is always kept.
  const zeros = Math.clz32(second ^ FOUR_ZEROS) >> 3;
  return at + 9 - zeros - (zeros >> 2) * (Math.clz32((first ^ FOUR_ZEROS) | 1) >> 3);
}

/**
 * Up to 15 digits are confirmed by one division. Otherwise the value times a power of ten is held exactly as a 17-digit
 * whole number and a remainder, and the nearest 16 or 17 digits that lie within half a gap of it are the answer.
 */
function putManyDigits(view: DataView, at: number, values: Float64Array, index: number): number {
  const value = values[index];
  const size = Math.abs(value);
  if (!(size >= 1e-6 && size < 1e15)) return putSlowly(view, at, value);
  bits.setFloat64(0, size, true);
  const highWord = bits.getInt32(4, true);
  const exponent = highWord >> 20;
  // 1233 / 4096 is log10(2), so this is the right scale or one too many.
  let scale = Math.min(22, 16 - (((exponent - 1023) * 1233) >> 12));
  scale -= +(size * POWERS_OF_TEN[scale] >= 1e17);
  if (scale < 2) return putSlowly(view, at, value);

  // The first 9 digits, and the other 8.
  let upper: number;
  let lower: number;
  const short = Math.floor(size * POWERS_OF_TEN[scale - 2] + 0.5);
  if (short / POWERS_OF_TEN[scale - 2] === size) {
    upper = (short / 1e6) | 0;
    lower = ((short - upper * 1e6) * 100) | 0;
  } else {
    // Below a power of two the gap is half as wide.
    if ((highWord & 0xfffff) === 0 && bits.getInt32(0, true) === 0) return putSlowly(view, at, value);
    const power = POWERS_OF_TEN[scale];
    const product = size * power;
    upper = (product / 1e8) | 0;
    const tail = product - upper * 1e8;
    const remainder = productError(size, power, product);
    const reach = HALF_GAPS[exponent] * power;
    const tens = Math.floor((tail + remainder) * 0.1 + 0.5) * 10;
    const ones = Math.floor(tail + remainder + 0.5);
    const tensMiss = Math.abs(tens - tail - remainder);
    const doubtful =
      tensMiss > 5 - TOO_CLOSE ||
      Math.abs(tensMiss - reach) < TOO_CLOSE ||
      Math.abs(ones - tail - remainder) > 0.5 - TOO_CLOSE;
    lower = (ones + (tens - ones) * +(tensMiss < reach)) | 0;
    if (doubtful || lower < 0 || lower >= 1e8) return putSlowly(view, at, value);
  }
  if (upper < 1e8 || upper >= 1e9) return putSlowly(view, at, value);

  view.setUint8(at, MINUS);
  at += +(value < 0);
  const wholeDigits = 17 - scale;
  const start = wholeDigits > 0 ? at + 1 : at + 2 - wholeDigits;
  view.setInt32(at, FOUR_ZEROS, true);
  view.setInt32(at + 4, FOUR_ZEROS, true);
  const first = (upper / 1e8) | 0;
  view.setUint8(start, ZERO + first);
  putEight(view, start + 1, upper - first * 1e8);
  putEight(view, start + 9, lower);
  for (let i = at; i < at + wholeDigits; i++) view.setUint8(i, view.getUint8(i + 1));
  const point = at + (wholeDigits > 0 ? wholeDigits : 1);
  view.setUint8(point, POINT);

  let end = start + 17;
  let last = view.getInt32(end - 4, true) ^ FOUR_ZEROS;
  while (last === 0 && end > start + 5) last = view.getInt32((end -= 4) - 4, true) ^ FOUR_ZEROS;
  end -= Math.clz32(last) >> 3;
  return end > point + 2 ? end : point + 2;
}

/** Writes the 64-bit integer of these two halves in decimal, and returns where it ends. */
export function putLong(view: DataView, at: number, high: number, low: number): number {
  if (high === 0 && low >= 0) return putWhole(view, at, low);
  if (high < 0) {
    view.setUint8(at++, MINUS);
    [high, low] = [~high + Number(low === 0), -low | 0];
  }
  // The quotient may be out by one, and the remainder, which is exact in 32 bits, tells which way.
  let upper = Math.floor((high * 2 ** 32 + (low >>> 0)) / 1e8);
  let lower = (low - Math.imul(upper, 1e8)) | 0;
  const carry = Math.floor(lower / 1e8);
  upper += carry;
  lower -= carry * 1e8;
  if (upper === 0) return putWhole(view, at, lower);
  return putEight(view, putWhole(view, at, upper), lower);
}

/** The same for a whole number from 0 to 2^53. */
export function putWhole(view: DataView, at: number, value: number): number {
  if (value < 1e8) return putSmall(view, at, value);
  const upper = Math.floor(value / 1e8);
  return putEight(view, putWhole(view, at, upper), value - upper * 1e8);
}

/** Below 10^8. */
function putSmall(view: DataView, at: number, value: number): number {
  const upper = ((value | 0) / 10_000) | 0;
  const lower = ((value | 0) - upper * 10_000) | 0;
  const leading = upper > 0 ? upper : lower;
  const zeros = ((leading - 1000) >>> 31) + ((leading - 100) >>> 31) + ((leading - 10) >>> 31);
  view.setInt32(at, FOUR_DIGITS[leading] >>> (8 * zeros), true);
  if (upper === 0) return at + 4 - zeros;
  view.setInt32(at + 4 - zeros, FOUR_DIGITS[lower], true);
  return at + 8 - zeros;
}

/** What rounding took from `a * b`, exactly. */
export function productError(a: number, b: number, product: number): number {
  const aHigh = a * SPLITTER - (a * SPLITTER - a);
  const bHigh = b * SPLITTER - (b * SPLITTER - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

function putEight(view: DataView, at: number, value: number): number {
  const upper = ((value | 0) / 10_000) | 0;
  view.setInt32(at, FOUR_DIGITS[upper], true);
  view.setInt32(at + 4, FOUR_DIGITS[((value | 0) - upper * 10_000) | 0], true);
  return at + 8;
}

function putSlowly(view: DataView, at: number, value: number): number {
  const digits = Object.is(value, -0) ? '-0' : String(value);
  const text = Number.isInteger(value) && !digits.includes('e') ? `${digits}.0` : digits;
  for (let i = 0; i < text.length; i++) view.setUint8(at + i, text.charCodeAt(i));
  return at + text.length;
}
