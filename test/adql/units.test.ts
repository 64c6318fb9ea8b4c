import { expect, test } from 'vitest';
import { conversion, parseUnit } from '../../src/adql/language/units.js';

// The factors are astropy's.
test.each([
  ['deg', 'arcsec', 3600],
  ['mas', 'rad', 4.84813681109536e-9],
  ['0.1arcmin', 'uas', 6e6],
  ['mas.yr**-1', 'arcsec/yr', 0.001],
  ['mas yr-1', 'deg/d', 7.605141075366949e-10],
  ['km.s-1', 'pc/Myr', 1.022712165045695],
  ['km s^-1', 'AU/a', 0.2109495265696987],
  ['deg**2', 'sr', 0.00030461741978670857],
  ['kpc', 'lyr', 3261.5637771674333],
  ['10-3Jy', 'erg/(s.cm2.Hz)', 1e-26],
  ['10**-17 erg/s/cm2', 'mW/m2', 1e-17],
  ['Angstrom', 'um', 1e-4],
  ['keV', 'erg', 1.602176634e-9],
  ['solMass', 'kg', 1.988409870698051e30],
  ['mmag', 'mag', 0.001],
  ['Pa', 'mN/m2', 1000],
  ['Hz**(1/2)', 'min**(-1/2)', 7.745966692414834],
])('%s to %s', (from, to, factor) => {
  expect(conversion(parseUnit(from)!, parseUnit(to)!)! / factor).toBeCloseTo(1, 13);
});

test('a round factor is exact', () => {
  expect(conversion(parseUnit('deg')!, parseUnit('mas')!)).toBe(3_600_000);
});

test.each([
  ['deg', '1'],
  ['h', 'deg'],
  ['mag', 'Jy'],
  ['nm', 'GHz'],
])('%s is not converted to %s', (from, to) => {
  expect(conversion(parseUnit(from)!, parseUnit(to)!)).toBeUndefined();
});

test.each(['', '[cm/s2]', 'log(cm.s**-2)', 'h:m:s', 'm/', '(m', 'm)', 'W/m2.Hz', '0 m'])('"%s" is not read', (text) => {
  expect(parseUnit(text)).toBeUndefined();
});
