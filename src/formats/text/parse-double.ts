import { POWERS_OF_TEN } from '../../table/decimal.js';
import { productError } from '../write/digits.js';
import { LETTER_E, LOWER_CASE, MINUS, PLUS, ZERO } from './ascii.js';

/** A whole number below this can take one more digit and stay under 2^53. */
const ROOM_FOR_A_DIGIT = 9e14;
/** So many further digits keep every term of `divideRounded` exact. */
const MAX_TAIL_DIGITS = 6;
/** Far above the relative error of the correction in `divideRounded`, which is two roundings. */
const DOUBT = 2 ** -40;

/**
 * The double nearest to a decimal number, exactly as `Number` gives it but without making a string, which would take
 * most of the time of an import. NaN if the bytes are anything else. `mark` is the decimal point or comma.
 */
export function parseDouble(bytes: Buffer, start: number, end: number, mark: number): number {
  const negative = bytes[start] === MINUS;
  const first = negative || bytes[start] === PLUS ? start + 1 : start;
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  let markAt = -1;
  let at = first;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) {
      if (bytes[at] !== mark || markAt >= 0) break;
      markAt = at;
    } else if (head < ROOM_FOR_A_DIGIT) {
      head = head * 10 + digit;
    } else {
      tail = tail * 10 + digit;
      tailDigits++;
    }
  }
  if (at - first <= (markAt < 0 ? 0 : 1)) return NaN;
  let decimals = markAt < 0 ? 0 : at - markAt - 1;
  if (at < end) {
    const exponent = (bytes[at] | LOWER_CASE) === LETTER_E ? parseExponent(bytes, at + 1, end) : NaN;
    if (exponent !== exponent) return NaN;
    decimals -= exponent;
  }

  let size = NaN;
  if (Math.abs(decimals) < POWERS_OF_TEN.length) {
    // One operation on two exact values is correctly rounded (Clinger 1990).
    if (tailDigits === 0) size = decimals >= 0 ? head / POWERS_OF_TEN[decimals] : head * POWERS_OF_TEN[-decimals];
    else if (tailDigits <= MAX_TAIL_DIGITS && decimals >= 0) {
      size = divideRounded(head, POWERS_OF_TEN[tailDigits], tail, POWERS_OF_TEN[decimals]);
    }
  }
  if (size !== size) size = Number(bytes.toString('latin1', first, end).replace(',', '.'));
  return negative ? -size : size;
}

function parseExponent(bytes: Buffer, start: number, end: number): number {
  const negative = bytes[start] === MINUS;
  const first = negative || bytes[start] === PLUS ? start + 1 : start;
  let size = first < end ? 0 : NaN;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    size = size * 10 + digit;
  }
  return negative ? -size : size;
}

/** (head * shift + tail) / divisor, correctly rounded; NaN when it lies too near a tie to be sure. */
export function divideRounded(head: number, shift: number, tail: number, divisor: number): number {
  const high = head * shift;
  const low = productError(head, shift, high) + tail;
  const quotient = high / divisor;
  const product = quotient * divisor;
  const correction = (high - product - productError(quotient, divisor, product) + low) / divisor;
  const rounded = quotient + correction * (1 + DOUBT);
  return rounded === quotient + correction * (1 - DOUBT) ? rounded : NaN;
}
