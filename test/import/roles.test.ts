import { describe, expect, test } from 'vitest';
import { readAstrometry } from '../../src/import/columns/astrometry.js';
import * as roles from '../../src/import/columns/roles.js';
import { parseSexagesimal } from '../../src/formats/text/sexagesimal.js';
import type { Column } from '../../src/table/table.js';
import { batchOf } from '../support/vectors.js';
import { asCommand, throwAsCommand } from '../support/words.js';

/** From `name|unit|ucd|description`, with commas between columns. A name that ends in $ is text. */
const columnsOf = (list: string): Column[] =>
  list.split(',').map((entry) => {
    const [name, unit, ucd, description] = entry.split('|').map((part) => part || undefined);
    return { name: name!.replace(/\$$/, ''), type: name!.endsWith('$') ? 'text' : 'double', unit, ucd, description };
  });

const chooseRoles: typeof roles.chooseRoles = (...args) => {
  try {
    return roles.chooseRoles(...args);
  } catch (error) {
    return throwAsCommand(error);
  }
};

function convert(list: string, row: any[], flags = {}, frame = {}) {
  const notices: string[] = [];
  const chosen = chooseRoles(columnsOf(list), flags, {
    notify: (text) => notices.push(asCommand(text)),
    frameOf: () => frame,
  });
  const { faults, ...arrays } = readAstrometry(chosen, batchOf(columnsOf(list), [row]));
  const values = Object.fromEntries(Object.entries(arrays).map(([key, array]) => [key, array[0]]));
  return { ...values, faults: faults.map(({ message }) => message), told: notices.join('\n') } as any;
}
const near = (value: number, digits = 9) => expect.closeTo(value, digits);

describe('the position', () => {
  test.each([
    ['ra,dec,x||pos.eq.ra;meta.main,y||pos.eq.dec;meta.main', 'x y'],
    ['e||stat.error;pos.eq.ra,p||pos.pm;pos.eq.ra,x||POS_EQ_RA_MAIN,y||POS_EQ_DEC_MAIN', 'x y'],
    ['RAJ2000$,DEJ2000$,_RAJ2000,_DEJ2000', '_RAJ2000 _DEJ2000'],
    ['RAJ2000,DEJ2000,RA_ICRS,DE_ICRS', 'RA_ICRS DE_ICRS'],
    ['ra_icrs,dec_icrs,ra,dec', 'ra_icrs dec_icrs'],
    ['ra_u,dec_u,RA,Dec', 'RA Dec'],
    ['R.A. (J2000),Decl. (J2000)', 'R.A. (J2000) Decl. (J2000)'],
    ['RA$,DEC$,RA_deg,DEC_deg', 'RA_deg DEC_deg'],
    ['TARGET_RA,TARGET_DEC,pmra,pmdec,ra_err,dec_err,radius', 'TARGET_RA TARGET_DEC'],
    ['RA1950||pos.eq.ra;meta.main,DE1950||pos.eq.dec;meta.main,_RA.icrs,_DE.icrs', '_RA.icrs _DE.icrs'],
    ['GLON,GLAT,ALPHA_J2000,DELTA_J2000', 'ALPHA_J2000 DELTA_J2000'],
    ['alpha,GLON,GLAT', 'GLON GLAT'],
    ['ra,ra_min,ra_max,dec,dec_min', 'ra dec'],
  ])('of %s is %s', (list, expected) => {
    const { roles, position } = chooseRoles(columnsOf(list), {});
    expect(`${roles.ra} ${roles.dec}`).toBe(expected);
    expect(position.lon.split).toBeUndefined();
  });

  test('one flag brings its partner, in any case', () => {
    expect(chooseRoles(columnsOf('ra,dec,RAJ2000,DEJ2000'), { ra: 'raj2000' }).roles.dec).toBe('DEJ2000');
    expect(chooseRoles(columnsOf('ra,dec,RAJ2000,DEJ2000'), { dec: 'DEJ2000' }).roles.ra).toBe('RAJ2000');
  });

  test.each([
    [
      'ra_1,dec_1,ra_2,dec_2',
      {},
      'Any of ra_1, ra_2 could be the RA. Choose the position with --ra COLUMN --dec COLUMN.',
    ],
    ['x,y', {}, 'No column looks like an RA. Name the position with --ra COLUMN --dec COLUMN. The columns are x, y.'],
    ['x,y', { ra: 'x', dec: 'z' }, '--dec: there is no column "z". The columns are x, y.'],
    ['ra,dec,z', { ra: 'z' }, 'No column looks like the Dec that goes with z'],
    ['x|pix,y|pix', { ra: 'x', dec: 'y' }, 'Column "x" is in "pix", which is no unit of RA.'],
    ['RAB1950,DEB1950', {}, 'RAB1950, DEB1950 are B1950 coordinates'],
    ['RA (1950),Dec (1950),GLON,GLAT', {}, 'are B1950 coordinates'],
    ['ra|||Right ascension (B1950),dec', {}, 'are B1950 coordinates'],
    ['elon,elat', { ra: 'elon', dec: 'elat' }, 'are ecliptic coordinates'],
    ['ra,glat', { ra: 'ra', dec: 'glat' }, 'ra, glat are not the two halves of a position.'],
  ])('of %s is refused', (list, flags, message) => {
    expect(() => chooseRoles(columnsOf(list), flags)).toThrow(message);
  });

  test('a declared frame counts, unless the name of the column says otherwise', () => {
    expect(() => convert('ra,dec', [1, 2], {}, { system: 'eq_FK4' })).toThrow('FK4 B1950');
    expect(() => convert('ra,dec', [1, 2], {}, { equinox: '1950.' })).toThrow('B1950');
    expect(() => convert('ra,dec', [1, 2], {}, { system: 'FK5', equinox: 'J1975' })).toThrow('J1975');
    expect(convert('RAJ2000,DEJ2000', [1, 2], {}, { system: 'eq_FK4' })).toMatchObject({ ra: 1, dec: 2 });
    expect(convert('ra,dec,equinox', [1, 2, 1950]).faults).toEqual([expect.stringContaining('"1950" is not J2000')]);
  });

  test.each<[string, any[], number, number]>([
    ['ra,dec', [-180, -90], 180, -90],
    ['ra,dec', [360, 90], 0, 90],
    ['ra|rad,dec|rad', [Math.PI, Math.fround(Math.PI / 2)], 180, 90],
    ['ra|hourangle,dec', [1.5, 2], 22.5, 2],
    ['RA (hours),Dec [deg]', [1.5, 2], 22.5, 2],
    ['ra_h,dec_d', [1.5, 2], 22.5, 2],
    ['RA_H,DEC_H', [1.5, 2], 1.5, 2],
    ['RArad,DErad', [1, -1], 180 / Math.PI, -180 / Math.PI],
    ['ra$,dec$', ['01:30:00', '-00:30:00'], 22.5, -0.5],
    ['ra$,dec$', ['22d30m', '−0° 30′ 36″'], 22.5, -0.51],
    ['ra$,dec$', ['22,5', '2'], 22.5, 2],
    ['ra$|"h:m:s",dec$|"h:m:s"', ['01 30.0', '+02 30'], 22.5, 2.5],
    ['RAh,RAm,RAs,DE-$,DEd,DEm,DEs', [1, 30, 36, '-', 0, 30, null], 22.65, -0.5],
    ['DEs,DEm,DEd,DE_$,RAs,RAm,RAh', [36, 30, 0, '-', 0, 30, 1], 22.5, -0.51],
    ['RA,RAm,RAs,Dec,Decm,Decs', [1, 30, 0, -1, 30, 36], 22.5, -1.51],
    ['ra_h,ra_m,ra_s,dec_deg,dec_min,dec_sec', [1, 30, 0, -0, 30, 36], 22.5, -0.51],
  ])('%s reads %j', (list, row, ra, dec) => {
    expect(convert(list, row)).toMatchObject({ ra: near(ra), dec: near(dec), faults: [] });
  });

  test('galactic columns are converted', () => {
    // The galactic centre, as the Hipparcos catalog defines it.
    expect(convert('l,b', [0, 0])).toMatchObject({ ra: near(266.405, 3), dec: near(-28.936, 3) });
  });

  test.each<[string, any[], string]>([
    ['ra,dec', [1, -9999], '"-9999" is outside -90 to 90 degrees'],
    ['ra,dec', [360.5, 0], '"360.5" is outside -180 to 360 degrees'],
    ['ra$,dec', ['150:00:00', 0], '"150:00:00" is outside -180 to 360 degrees (24 hours)'],
    ['ra$,dec', ['10:61:00', 0], '"10:61:00" is not a number or a sexagesimal angle'],
    [
      'ra$|deg,dec',
      ['10:20:30', 0],
      `"10:20:30" may be in hours or in deg, the column's unit: write it as 1h2m3s or 1d2m3s`,
    ],
  ])('%s refuses %j', (list, row, message) => {
    expect(convert(list, row)).toMatchObject({ ra: NaN, dec: NaN, faults: [message] });
  });

  test('sexagesimal forms', () => {
    for (const text of [
      '12:30:36.0',
      '12 30 36',
      '12h30m36s',
      '12h 30m 36s.0',
      '12:30.6',
      '12:30:36,0',
      `12°30'36''`,
    ]) {
      expect(parseSexagesimal(text)?.value, text).toBeCloseTo(12.51, 12);
    }
    for (const text of ['12:30:61', '12.5:30', '12:-30', '1 2 3 4', '12::30', 'x']) {
      expect(parseSexagesimal(text), text).toBeUndefined();
    }
  });
});

describe('the error', () => {
  test.each<[string, number[], object, number]>([
    ['ra_error|mas,dec_error|mas', [100, 700], {}, 0.5],
    ['ERRA_WORLD|deg,ERRB_WORLD|deg', [0.001, 0.001], {}, 3.6],
    ['a|arcmin|stat.error;pos.eq.ra,b|10mas|stat.error;pos.eq.dec', [1, 6000], {}, 60],
    ['e_RAJ2000|s,e_DEJ2000|arcsec', [1, 7.5], {}, 7.5],
    ['pos_err_arcsec', [2], {}, 2],
    ['Conf_95_SemiMajor|arcsec,Conf_95_SemiMinor|arcsec', [2.44774683, 2.44774683], {}, 1],
    ['source_id,ref_epoch,ra_error,dec_error', [1, 2016, 2, 2], {}, 0.002],
    ['e', [2], { sigma: 'e' }, 2],
    ['e|mas', [2], { sigma: 'e' }, 0.002],
    ['a,b', [1, 7], { sigma: 'a,b' }, 5],
    ['e', [2], { sigma: '0.25' }, 0.25],
  ])('from %s', (list, row, flags, sigma) => {
    expect(convert(`ra,dec,${list}`, [0, 60, ...row], flags).sigmaArcsec).toBeCloseTo(sigma, 7);
  });

  test('a negative axis is a missing error', () => {
    expect(convert('ra,dec,sigra|arcsec,sigdec|arcsec', [0, 0, -999, 1]).sigmaArcsec).toBeNaN();
  });

  test.each([
    ['pos_err', 'the unit is not given'],
    ['sigma|km/s', '"km/s" is not an angle'],
    ['ePos|arcsec||90% radius', 'it is given at 90%, not one sigma'],
  ])('%s is left unused', (list, why) => {
    const { sigmaArcsec, told } = convert(`ra,dec,${list}`, [0, 0, 1]);
    expect([sigmaArcsec, told]).toEqual([undefined, expect.stringContaining(why)]);
  });

  test.each(['0', '-1', 'mag', 'nope'])('--sigma %s is refused', (sigma) => {
    expect(() => convert('ra,dec,mag|mag', [0, 0, 1], { sigma })).toThrow(/^--sigma/);
  });
});

describe('the proper motion', () => {
  test.each<[string, any[], object, number[]]>([
    ['pmra,pmdec', [1, 2], { epoch: 'J1991.25' }, [1, 2, 1991.25]],
    ['pmra,pmdec,ref_epoch', [1, 2, 2016], {}, [1, 2, 2016]],
    ['pmRA|arcsec/yr,pmDE|mas.yr**-1,epoch', [1, 2, 51544.5], {}, [1000, 2, 2000]],
    ['pmRA|s/ha,pmDE|arcsec cy-1,epoch', [1, 2, 2451545], {}, [75, 20, 2000]],
    ['u,v,t$', [1, 2, 'J2015.5'], { pmra: 'u', pmdec: 'v', epoch: 't' }, [1, 2, 2015.5]],
    ['pmra,pmdec,ref_epoch', [0, 0, 0], {}, [0, 0, NaN]],
  ])('from %s', (list, row, flags, [pmra, pmdec, epoch]) => {
    expect(convert(`ra,dec,${list}`, [0, 60, ...row], flags)).toMatchObject({
      pmra: near(pmra),
      pmdec,
      epoch,
      faults: [],
    });
  });

  test('takes its epoch from the position column, or else from the frame', () => {
    const motion = 'dec,pmra|mas/yr,pmdec|mas/yr';
    expect(convert(`ra|||ICRS at Ep=2015.5,${motion}`, [0, 0, 1, 2], {}, { epoch: 'J2000' }).epoch).toBe(2015.5);
    expect(convert(`ra,${motion}`, [0, 0, 1, 2], {}, { epoch: 'J2016.0' }).epoch).toBe(2016);
  });

  test('is left unused when its epoch or unit is in doubt, and refused if it was asked for', () => {
    expect(convert('ra,dec,pmra|mas/yr,pmdec|mas/yr', [0, 0, 1, 2]).told).toContain('not used: the epoch');
    expect(convert('ra,dec,pmra,pmdec,epoch', [0, 0, 1, 2, 2000]).told).toContain('not used: the unit');
    expect(() => convert('ra,dec,u,v', [0, 0, 1, 2], { pmra: 'u', pmdec: 'v' })).toThrow('give --epoch YEAR');
    expect(() => convert('ra,dec,u', [0, 0, 1], { pmra: 'u' })).toThrow('Give both --pmra and --pmdec.');
  });
});
