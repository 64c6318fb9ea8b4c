import { existsSync, readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { areaSqDeg } from '../../src/region/algebra/area.js';
import { circle } from '../../src/region/shapes.js';
import { RAD_PER_DEG } from '../../src/sphere/angle.js';
import { holds, readRegionFiles, readRegionText } from '../support/region-files.js';

describe('tables of regions', () => {
  it('finds STC-S by its content, and keeps the other columns', async () => {
    const { regions, notes } = await readRegionText(
      'name,region,outline,big,__proto__\n007,North,Circle ICRS 10 20 1,9007199254740993,1\n8,South,,1,2\n',
    );
    expect(JSON.stringify(regions)).toBe(
      `[{"name":"007","region":${JSON.stringify(circle(10, 20, 1))},` +
        '"attributes":{"region":"North","big":"9007199254740993","__proto__":1}}]',
    );
    expect(notes).toMatch(/no region were left out: 1, the first at .*line 3/);
  });

  it('reads the bare numbers of DALI', async () => {
    const { regions } = await readRegionText('obs_id,s_region\na,10 20 1\nb,0 0 90 0 0 90\n');
    expect(regions[0].region).toEqual(circle(10, 20, 1));
    expect(areaSqDeg(regions[1].region)).toBeCloseTo(5156.62, 2);
  });

  it.each([
    ['ra,dec,radius\n15,20,0.5', {}],
    ['RA;Dec;Radius (arcmin)\n01:00:00;+20:00:00;30', {}],
    ['ra,dec,radiusArcsec\n15,20,1800', {}],
    ['ra,dec,r,r_arcmin\n15,20,17.5,30', {}],
    ['15,20,0.5\n15,20,0.5', {}],
    ['ra,dec\n15,20', { radius: '1800' }],
    ['x,y,size\n15,20,0.5', { ra: 'x', dec: 'y', radius: 'size' }],
  ])('reads the circle in %j', async (text, flags) => {
    const { regions } = await readRegionText(text, flags);
    expect([20.4999, 20.5001].map((dec) => holds(regions[0].region, { ra: 15, dec }))).toEqual([true, false]);
  });

  it('reads rows as corners when told to', async () => {
    const text = '#RA DEC POLY\n0 0 1\n90 0 1\n0 90 1\n#5 5 2\n0 0 2\n-90 0 2\n0 -90 2\n';
    await expect(readRegionText(text)).rejects.toThrow(/--corners/);
    const { regions, names } = await readRegionText(text, { corners: true });
    expect(names).toEqual(['1', '2']);
    expect(regions.map(({ region }) => holds(region, { ra: 300, dec: -10 }))).toEqual([false, true]);
  });

  it('takes no stray comment for the names of bare corners', async () => {
    const { regions } = await readRegionText('# Jane Doe\n# struct {\n# } CORNER;\n\n0 0\n90 0\n0 90\n', {
      corners: true,
    });
    expect(areaSqDeg(regions[0].region)).toBeCloseTo(5156.62, 2);
  });

  it('stops at a bad row, or leaves it out and says so', async () => {
    const text = 'id,ra,dec,radius\na,1,2,3\nb,1,2,-3\nc,1,99,3\nd,1,2,900\n';
    await expect(readRegionText(text)).rejects.toThrow(/line 3: circle: the radius must be 0 or more.*--skip-bad-rows/);
    const { names, notes } = await readRegionText(text, {}, true);
    expect(names).toEqual(['a']);
    expect(notes.match(/^Left out .*line \d/gm)).toHaveLength(3);
  });

  it('never gives two regions one name', async () => {
    const { names } = await readRegionText(
      `name,ra,dec,radius\n${['a#2', 'a', 'a', 'a', 'a#3', 'A', ''].join(',1,2,3\n')},1,2,3`,
    );
    expect(names).toEqual(['a#2', 'a', 'a#3', 'a#4', 'a#3#2', 'A', 'sample-7']);
  });
});

describe('other region files', () => {
  it.each(['0/4 1/\n0-3', '#MOCORDER 1\n{"0":[4],\n"1":[0,1,2,3]}', gzipSync('0/0 4')])(
    'reads a MOC (%#)',
    async (text) => {
      const { regions, names } = await readRegionText(text);
      expect(names).toEqual(['sample']);
      expect(areaSqDeg(regions[0].region)).toBeCloseTo(41252.96 / 6, 2);
    },
  );

  it('reads a line of STC-S for each region', async () => {
    const { names } = await readRegionText('# fields\nPOLYGON 0 0 1 0 0 1\n\ncircle ICRS 1 2 3\n');
    expect(names).toEqual(['sample-1', 'sample-2']);
  });
});

const SHARED = '../shared/data/regions';
describe.skipIf(!existsSync(SHARED))('published region files', () => {
  it('reads every STC-S string of five archives', async () => {
    expect((await readRegionFiles([`${SHARED}/stcs/s_regions.csv`])).regions).toHaveLength(2293);
  });

  it.each(existsSync(SHARED) ? readdirSync(`${SHARED}/mangle`) : [])('agrees with the areas in %s', async (name) => {
    const { regions } = await readRegionFiles([`${SHARED}/mangle/${name}`]);
    const errors = regions.map(({ region, attributes }) =>
      Math.abs(areaSqDeg(region) * RAD_PER_DEG ** 2 - Number(attributes!.str)),
    );
    // The files give 15 decimals.
    expect(Math.max(...errors)).toBeLessThan(1e-14);
  });

  it.each([
    ['ds9.fk5', 'ds9.galactic'],
    ['test01_fk5_degree', 'test01_gal'],
    ['test01_fk5_sexagecimal', 'test01_ciao'],
  ])('finds the same shapes in %s and %s', async (...names) => {
    const [a, b] = await Promise.all(names.map((name) => readRegionFiles([`${SHARED}/ds9/${name}.reg`])));
    expect(b.regions).toHaveLength(a.regions.length);
    for (const [k, { region }] of a.regions.entries()) {
      const shared = areaSqDeg({ kind: 'intersection', parts: [region, b.regions[k].region] });
      expect(shared).toBeGreaterThanOrEqual(0.95 * areaSqDeg(region));
    }
  });
});
