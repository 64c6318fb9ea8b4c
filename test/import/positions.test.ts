import { describe, expect, test } from 'vitest';
import { fileReaders } from '../support/text-files.js';

const { readCatalog } = fileReaders();

describe('every way of writing one position', () => {
  test.each([
    'RAdeg,DEdeg,RAh,RAm,RAs,DE-,DEd,DEm,DEs\n15.5125,-10.51,1,2,3,-,10,30,36',
    'RA,Dec,RAh,RAm,RAs,Decd,Decm,Decs\n15.5125,-10.51,1,2,3,-10,30,36',
    'ra_deg,dec_deg,ra_min,ra_max,dec_min,dec_max\n15.5125,-10.51,14,16,-11,-9',
    'RA_hour,RA_minute,RA_second,Dec_degree,Dec_minute,Dec_second\n1,2,3,-10,30,36',
    'RA_h,RA_m,RA_s,Dec_deg,Dec_arcmin,Dec_arcsec\n1,2,3,-10,30,36',
    'RA (h),RA (m),RA (s),Dec (d),Dec (m),Dec (s)\n1,2,3,-10,30,36',
    'RAh,RAm,RAs,Dec-,DEd,DEm,DEs\n1,2,3,-,10,30,36',
    'RAh,RAm,RAs,+/-,DEd,DEm,DEs\n1,2,3,-,10,30,36',
    'Name,RA,,,Dec,,\na,01,02,03,-10,30,36',
    'Name,RA,Dec,,\na,01:02:03,-10:30:36,,',
    'Name,RA,Dec,,\na,01:02:03,-10:30:36,seen,twice',
    '# name ra dec\n# - h deg\na 1.0341666667 -10.51',
    'ra_rad_j2000,dec_rad_j2000\n0.27074420022,-0.18343410438',
    '# From B1950 to J2000\nra,dec,frame\n15.5125,-10.51,icrs',
    '# Near PSR B1950+08\nra,dec\n15.5125,-10.51',
  ])('%j', async (text) => {
    const { ra, dec } = await readCatalog(`${text}\n`);
    expect([ra, dec]).toEqual([[expect.closeTo(15.5125, 7)], [expect.closeTo(-10.51, 7)]]);
  });
});

describe('another frame', () => {
  test.each([
    ['# Coordinates: FK4 B1950\nra,dec\n1,2\n', 'FK4 B1950 coordinates'],
    ['ra,dec,Epoch\n1,2,B1950\n', '"B1950" is not J2000'],
    ['ra,dec,Frame\n1,2,fk4\n', '"fk4" is not J2000'],
    ['RA_ecl,Dec_ecl\n1,2\n', 'ecliptic coordinates'],
  ])('is refused in %j', (text, message) => expect(readCatalog(text)).rejects.toThrow(message));

  test('may be what an epoch of 1950 means', async () => {
    expect((await readCatalog('ra,dec,epoch\n1,2,1950.0\n')).notices.join()).toContain('If it is their equinox');
  });
});

describe('a last line with no line end', () => {
  const table = (format: (dec: number) => string) =>
    `ra,dec\n${Array.from({ length: 20 }, (_, k) => `${k},${format(k / 8 + 1 / 64)}\n`).join('')}`;
  const [padded, full] = [table((dec) => dec.toFixed(8)), table((dec) => String(Math.sin(dec)))];

  test.each([
    [padded, '-12.3456789'],
    [padded, '-12'],
    [full, '-12.345'],
  ])('stops the import where it lacks decimals (%#)', async (rows, last) => {
    await expect(readCatalog(`${rows}1,${last}`)).rejects.toThrow(/line 22: .* the file is truncated/);
    expect((await readCatalog(`${rows}1,${last}\n`)).dec).toHaveLength(21);
  });

  test.each([
    [padded, '2.34567890'],
    [full, '2.3456789012345'],
    [table(String), '2.3456'],
  ])('is read where it may be whole (%#)', async (rows, last) => {
    expect((await readCatalog(`${rows}1,${last}`)).dec.at(-1)).toBe(Number(last));
  });
});

test('a short row whose name begins with # is not left out silently', async () => {
  expect((await readCatalog('name,ra,dec\n#1,10,20\n#2,11\nc,12,22\n')).notices.join()).toContain('line 3: lines that');
});
