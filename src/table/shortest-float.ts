import { POWERS_OF_TEN } from './decimal.js';

const LEAST_NORMAL_FLOAT = 2 ** -126;

/** The double nearest to the shortest decimal that reads back as this 32-bit float: 0.1, not 0.10000000149. */
export function shortestFloat(value: number): number {
  const size = Math.abs(value);
  if (size === 0 || !Number.isFinite(size)) return value;
  // Any decimal of up to six digits survives a normal float, so six digits find the shorter ones too.
  const sixDigits = 5 - Math.floor(Math.log10(size));
  for (let scale = sixDigits; scale <= sixDigits + 3 && Math.abs(scale) < POWERS_OF_TEN.length; scale++) {
    const power = POWERS_OF_TEN[Math.abs(scale)];
    const scaled = scale < 0 ? size / power : size * power;
    const nearest = Math.round(scaled);
    const evenOnTie = nearest - scaled === 0.5 ? nearest - (nearest % 2) : nearest;
    const decimal = scale < 0 ? evenOnTie * power : evenOnTie / power;
    if (Math.fround(decimal) === size) return value < 0 ? -decimal : decimal;
  }
  for (let digits = size < LEAST_NORMAL_FLOAT ? 1 : 6; digits <= 9; digits++) {
    const decimal = Number(value.toPrecision(digits));
    if (Math.fround(decimal) === value) return decimal;
  }
  return value;
}
