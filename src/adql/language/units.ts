// Units of measure, as VOUnits, FITS and CDS spell them: `mas/yr`, `km.s**-1`, `km s-1`, `10-3Jy`, `erg/(s.cm2)`.
import { angleScale } from '../../import/columns/units.js';
import { RAD_PER_DEG } from '../../sphere/angle.js';

/** A multiple of a product of powers of the base units. */
export interface Unit {
  readonly factor: number;
  readonly powers: readonly number[];
}

export const NO_UNIT: Unit = { factor: 1, powers: [] };

/** An angle is a dimension, and so is each kind of count, so that none passes for a plain number. */
const BASES = ['m', 'g', 's', 'A', 'K', 'mol', 'deg', 'mag', 'count', 'photon', 'pixel', 'electron', 'beam', 'byte'];

/** Each in terms of earlier ones, with the values of the SI and the IAU. */
const DERIVED: readonly (readonly [names: string, factor: number, unit: string])[] = [
  ['%', 0.01, '1'],
  ['rad', 1 / RAD_PER_DEG, 'deg'],
  ['sr', 1, 'rad2'],
  ['min', 60, 's'],
  ['h', 3600, 's'],
  ['d day', 24, 'h'],
  ['yr a year', 365.25, 'd'],
  ['Hz', 1, 's-1'],
  ['Angstrom angstrom AA', 1e-10, 'm'],
  ['micron', 1, 'um'],
  ['AU au', 149_597_870_700, 'm'],
  ['pc', 648_000 / Math.PI, 'AU'],
  ['lyr', 299_792_458, 'm.yr/s'],
  ['solRad Rsun', 6.957e8, 'm'],
  ['solMass Msun', 1.988409870698051e30, 'kg'],
  ['N', 1, 'kg.m/s2'],
  ['Pa', 1, 'N/m2'],
  ['J', 1, 'N.m'],
  ['erg', 1e-7, 'J'],
  ['eV', 1.602176634e-19, 'J'],
  ['W', 1, 'J/s'],
  ['solLum Lsun', 3.828e26, 'W'],
  ['Jy', 1e-26, 'W/m2/Hz'],
  ['T', 1, 'N/A/m'],
  ['G', 1e-4, 'T'],
  ['ct', 1, 'count'],
  ['ph', 1, 'photon'],
  ['pix', 1, 'pixel'],
];

// prettier-ignore
const PREFIXES = Object.entries({
  y: 1e-24, z: 1e-21, a: 1e-18, f: 1e-15, p: 1e-12, n: 1e-9, u: 1e-6, µ: 1e-6, m: 1e-3, c: 1e-2, d: 1e-1,
  da: 1e1, h: 1e2, k: 1e3, M: 1e6, G: 1e9, T: 1e12, P: 1e15, E: 1e18, Z: 1e21, Y: 1e24,
});

const MAX_LENGTH = 200;
const POWER_OF_TEN = /^10(?:\*\*|\^|(?=[+-]))(?:\(([+-]?\d+)\)|([+-]?\d+))/;
const NUMBER = /^\d+(\.\d+)?([eE][+-]?\d+)?/;
const NAME = /^'?([A-Za-zµ%]+)'?/;
const EXPONENT = /^(?:\*\*|\^)?(?:\(([+-]?\d+(?:\.\d+)?)(?:\/([1-9]\d*))?\)|([+-]?\d+(?:\.\d+)?))/;

const NAMED = new Map(
  BASES.map((name): [string, Unit] => [name, { factor: 1, powers: BASES.map((base) => Number(base === name)) }]),
);
for (const [names, factor, unit] of DERIVED) {
  for (const name of names.split(' ')) NAMED.set(name, scaled(parseUnit(unit)!, factor));
}

/** Undefined for what is not known, and for a logarithmic unit such as `[cm/s2]`. */
export function parseUnit(text: string): Unit | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  let rest = text.trim();
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const match = pattern.exec(rest);
    if (match) rest = rest.slice(match[0].length);
    return match;
  };

  /** product = term { [ "." | "*" | " " | "/" ] term } */
  function readProduct(): Unit | undefined {
    let unit = readTerm();
    let divided = false;
    while (unit && rest !== '' && !rest.startsWith(')')) {
      const divides = take(/^\s*[./*]?\s*/)![0].includes('/');
      // The standards disagree on whether `a/b.c` divides by c.
      if (divided && !divides) return undefined;
      divided = divides;
      const term = readTerm();
      unit = term && product(unit, power(term, divides ? -1 : 1));
    }
    return unit;
  }

  /** term = number | ( name | "(" product ")" ) [ exponent ] */
  function readTerm(): Unit | undefined {
    const tens = take(POWER_OF_TEN);
    const number = tens ? `1e${tens[1] ?? tens[2]}` : take(NUMBER)?.[0];
    if (number) return scaled(NO_UNIT, Number(number));
    const opened = take(/^\(/);
    const unit = opened ? readProduct() : unitNamed(take(NAME)?.[1] ?? '');
    if (!unit || (opened && !take(/^\)/))) return undefined;
    const [, numerator, denominator = 1, plain = 1] = take(EXPONENT) ?? [];
    return power(unit, Number(numerator ?? plain) / Number(denominator));
  }

  const unit = readProduct();
  return rest === '' && unit && unit.factor > 0 && unit.factor < Infinity ? unit : undefined;
}

export function product(a: Unit, b: Unit): Unit {
  return { factor: a.factor * b.factor, powers: BASES.map((_, k) => (a.powers[k] ?? 0) + (b.powers[k] ?? 0)) };
}

export function power({ factor, powers }: Unit, exponent: number): Unit {
  return { factor: factor ** exponent, powers: powers.map((own) => own * exponent) };
}

/** What a value in one unit is multiplied by to be in the other, if they measure the same thing. */
export function conversion(from: Unit, to: Unit): number | undefined {
  if (BASES.some((_, k) => (from.powers[k] ?? 0) !== (to.powers[k] ?? 0))) return undefined;
  const factor = from.factor / to.factor;
  // Undoes the rounding of the way through the base units, a few parts in 1e16, so that a degree is just 3600 arcsec.
  const round = Number(factor.toPrecision(10));
  return Math.abs(round / factor - 1) < 1e-14 ? round : factor;
}

function scaled(unit: Unit, factor: number): Unit {
  return { ...unit, factor: unit.factor * factor };
}

function unitNamed(name: string): Unit | undefined {
  const known = NAMED.get(name);
  if (known) return known;
  const angle = name.length > 1 ? angleScale(name) : undefined;
  if (angle && !angle.time) return scaled(NAMED.get('deg')!, angle.factor);
  for (const [prefix, factor] of PREFIXES) {
    const unit = name.startsWith(prefix) ? NAMED.get(name.slice(prefix.length)) : undefined;
    if (unit) return scaled(unit, factor);
  }
  return undefined;
}
