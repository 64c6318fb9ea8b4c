import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { RegionSizeLimit } from '../../src/region/region-size-limit.js';
import { parseStcs } from '../../src/region/parse-stcs.js';
import { parseRegionText } from '../../src/region/parse-text.js';
import { compilePredicate, pointTest } from '../../src/region/predicate.js';
import type { Region } from '../../src/region/region.js';
import { fromFrame } from '../../src/region/rotate.js';
import { box, circle, ellipse, polygon, range, WHOLE_SKY } from '../../src/region/shapes.js';
import { seededRandom } from '../support/random.js';
import { anywhere, near } from '../support/sky.js';

const ARCHIVES = '../shared/data/regions/stcs/s_regions.csv';

const testOf = (region: Region) => pointTest(compilePredicate(region));
const not = (of: Region): Region => ({ kind: 'complement', of });
const any = (...parts: Region[]): Region => ({ kind: 'union', parts });
const all = (...parts: Region[]): Region => ({ kind: 'intersection', parts });
const ring = (...angles: number[]) => polygon(angles.flatMap((ra, k) => (k % 2 ? [] : [{ ra, dec: angles[k + 1] }])));

const random = seededRandom(2);
const SPOTS = Array.from({ length: 4000 }, (_, k) =>
  k % 2 ? anywhere(random) : near({ ra: 45, dec: 35 }, 15, random),
);
function members(region: Region): number[] {
  const test = testOf(region);
  return SPOTS.flatMap(({ ra, dec }, k) => (test(ra, dec) ? [k] : []));
}
function expectSame(actual: Region, expected: Region) {
  expect(members(expected).length).toBeGreaterThan(5);
  expect(members(actual)).toEqual(members(expected));
}

const SQUARE = ring(40, 30, 40, 40, 50, 40, 50, 30);
const HOLE = ring(43, 33, 47, 33, 45, 38);

describe("the paper's grammar", () => {
  it.each<[string, Region]>([
    ['CIRCLE J2000 45 35 300', circle(45, 35, 5)],
    [' circle\tj2000 -315 +35. 3e2\r\n', circle(45, 35, 5)],
    ['CIRCLE CARTESIAN 0 0 1e300 1800', circle(0, 90, 30)],
    ['RECT J2000 350 40 45 30', range(350, 45, 30, 40)],
    ['POLY J2000 40 30 40 40 50 40 50 30', SQUARE],
    ['POLY CARTESIAN 1 0 0 0 2 0 0 0 3', range(0, 90, 0, 90)],
    ['CHULL J2000 40 30 45 35 50 40 40 40 40 35 44 33 50 30 40 30', SQUARE],
    ['CHULL J2000 0 1 1 1 2 1.1 1 2 1 3 120 1 240 1', ring(0, 1, 1, 1, 120, 1, 240, 1)],
    ['CHULL CARTESIAN 1 0 0 1 1 1 0 1 0 0 0 1', range(0, 90, 0, 90)],
    ['CONVEX 0 0 1 0.5 0 0 -1 -0.95', all(circle(0, 90, 60), not(circle(0, 90, (Math.acos(0.95) * 180) / Math.PI)))],
    ['CONVEX 0 0 2 1 1 0 0 -7', circle(0, 90, 60)],
    ['REGION CONVEX 0 0 1 0.5 CONVEX 1 0 0 0 CONVEX 0 1 0 2', any(circle(0, 90, 60), circle(0, 0, 90))],
  ])('reads %j', (text, region) => expectSame(parseRegionText(text), region));

  it('finds the radius of a tiny half-space in digits past those of a double', () => {
    const test = testOf(parseRegionText('CONVEX 1 0 0 0.99999999999999999950'));
    const radius = (1e-9 * 180) / Math.PI;
    expect([test(0, 0.99 * radius), test(0, 1.01 * radius)]).toEqual([true, false]);
  });

  it.each([
    ['', 'character 1: expected CIRCLE, RECT, POLY, CHULL, CONVEX or REGION, found the end of the text.'],
    ['CIRCLE B1950 1 2 3', 'character 8: expected J2000 or CARTESIAN, found "B1950".'],
    ['CIRCLE J2000 30 20', 'character 19: expected a radius of 0 or more arcminutes, found the end of the text.'],
    ['CIRCLE J2000 30 91 1', 'character 17: expected a dec from -90 to 90 degrees, found "91".'],
    ['CIRCLE J2000 0x10 2 1', 'character 14: expected an ra in degrees, found "0x10".'],
    ['CIRCLE J2000 1e999 2 1', 'character 14: expected an ra in degrees, found "1e999".'],
    ['CIRCLE J2000 1 2 3 4', 'character 20: expected the end of the text, found "4".'],
    ['CIRCLE CARTESIAN 0 0 0 1', 'character 22: the vector 0 0 0 has no direction.'],
    ['POLY J2000 0 0 0 90 180 0', 'corners 3 and 1 are antipodes'],
    ['CHULL J2000 0 0 1 0 2 0', 'CHULL: it is flat'],
    ['CHULL J2000 0 -10 120 -10 240 -10 0 90', 'within one hemisphere'],
  ])('refuses %j', (text, message) => {
    expect(() => parseRegionText(text)).toThrow(message);
  });
});

describe('STC-S', () => {
  const [square, hole] = ['Polygon 40 30 40 40 50 40 50 30', 'Polygon 43 33 47 33 45 38'];

  it.each<[string, Region]>([
    ['CIRCLE J2000 45 35 5', circle(45, 35, 5)],
    ['circle fk5 J2000.0 TOPOCENTER SPHERICAL2 45 35 5 unit deg', circle(45, 35, 5)],
    ['Circle GALACTIC 150 -20 10', fromFrame(circle(150, -20, 10), 'GALACTIC')],
    ['Box ICRS 45 35 10 4', box(45, 35, 10, 4)],
    ['Ellipse 45 35 10 4 30', ellipse(45, 35, 10, 4, 30)],
    ['PositionInterval ICRS 40 30 50 45', range(40, 50, 30, 45)],
    ['Convex 0 0 1 0.5', circle(0, 90, 60)],
    ['AllSky ICRS', WHOLE_SKY],
    [`Not(${square})`, not(SQUARE)],
    [`Difference ICRS (${square} ${hole})`, all(SQUARE, not(HOLE))],
    [`Intersection (${square} Circle 40 30 6)`, all(SQUARE, circle(40, 30, 6))],
    [
      'Union ECLIPTIC (Circle 0 0 20 Circle ICRS 45 35 5)',
      any(fromFrame(circle(0, 0, 20), 'ECLIPTIC'), circle(45, 35, 5)),
    ],
    [`${square} Circle 40 30 6`, any(SQUARE, circle(40, 30, 6))],
    [`${square} Not (${hole})`, all(SQUARE, not(HOLE))],
    [`Union (${square} Not (${hole}) Circle 40 30 3)`, any(all(SQUARE, not(HOLE)), circle(40, 30, 3))],
    [`Union (${hole} Not (${square}))`, any(HOLE, not(SQUARE))],
    [`Union (${square} Not (${square}))`, WHOLE_SKY],
  ])('reads %j', (text, region) => expectSame(parseStcs(text), region));

  it.each([
    ['Circle FK4 1 2 3', 'character 8: expected spherical coordinates in ICRS, FK5 J2000, GALACTIC or ECLIPTIC'],
    ['Circle FK5 J1975 1 2 3', 'found "J1975".'],
    ['Circle 1 2 3 unit arcsec', 'character 19: expected DEG, found "arcsec".'],
    ['Union (Circle 1 2 3', 'character 20: expected ")", found the end of the text.'],
    ['Polygon 1 2 3 4 5 7 8', 'character 22: expected a dec from -90 to 90 degrees'],
    ['Box 1 2 0 1', 'box: the width must be more than 0 and less than 180 degrees, not 0.'],
  ])('refuses %j', (text, message) => {
    expect(() => parseStcs(text)).toThrow(message);
  });

  it('keeps to the limits', () => {
    const small = () => new RegionSizeLimit({ maxCorners: 3, maxDepth: 32 });
    expect(() => parseStcs('Not ('.repeat(100_000))).toThrow('nested more than the 32 deep');
    expect(() => parseStcs(square, small())).toThrow('more than the 3 corners');
    expect(() => parseRegionText('POLY J2000 40 30 40 40 50 40 50 30', small())).toThrow('more than the 3 corners');
    expect(() => parseStcs(`${hole} `.repeat(11), small())).toThrow('larger than the 30 corners and circles');
  });

  it.skipIf(!existsSync(ARCHIVES))(
    'reads what archives write, each as a small region that holds its first point',
    () => {
      const lines = readFileSync(ARCHIVES, 'utf8').trim().split('\n').slice(1);
      expect(lines).toHaveLength(2293);
      for (const text of lines.map((line) => line.split(',')[2])) {
        const [ra, dec] = text.split(/\s+/).map(Number).filter(Number.isFinite);
        const test = testOf(parseStcs(text));
        expect([test(ra, dec), test(ra + 180, -dec)], text).toEqual([true, false]);
      }
    },
  );
});
