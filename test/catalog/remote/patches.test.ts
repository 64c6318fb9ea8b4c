import { expect, test } from 'vitest';
import { REMOTES } from '../../../src/catalog/remote/config.js';
import { circlesRound } from '../../../src/catalog/remote/region-circles.js';
import { planRequests, splitRequest } from '../../../src/catalog/remote/requests.js';
import { ALL_SPANS } from '../../../src/indexing/spans.js';
import { zoneCover } from '../../../src/indexing/zone-cover.js';
import { probeSpans } from '../../../src/match/windows.js';
import { compilePredicate, pointTest } from '../../../src/region/predicate.js';
import type { Region } from '../../../src/region/region.js';
import { box, circle, range } from '../../../src/region/shapes.js';
import { seededRandom } from '../../support/random.js';
import { anywhere, distance, near, offset, roundSeams, SEAMS, type Spot } from '../../support/sky.js';

const configOf = (keys: object) => REMOTES.parse([{ name: 'far', cone: 'http://127.0.0.1/', ...keys }])[0];

test('the cones hold all that was asked for, however they are joined and split', () => {
  const random = seededRandom(7);
  for (let trial = 0; trial < 120; trial++) {
    const config = configOf({ approximateRows: 10 ** (1 + 5 * random()), maxRadiusDeg: 5 + 85 * random() });
    const radius = 10 ** (-4 + 5.3 * random());
    const centres = trial % 2 ? roundSeams(12, 3 * radius, random) : [SEAMS[(trial / 2) % 12] ?? anywhere(random)];
    const [ra, dec] = (['ra', 'dec'] as const).map((axis) => Float64Array.from(centres, (spot) => spot[axis]));
    const circles = { ra, dec, radius };
    const area =
      trial % 4 ? { spans: probeSpans(circles), circles } : { spans: zoneCover(circle(ra[0], dec[0], radius)) };
    let requests = [...planRequests(area, config, trial % 3 ? 1 : 5)];
    for (let round = 0; round < trial % 5; round++)
      requests = requests.flatMap((request) => splitRequest(request, config) ?? [request]);

    const cones = requests.flat().map(({ cone }) => cone);
    const inside = centres.flatMap((centre) =>
      [0, random(), 1, 1, 1, 1].map((share) => offset(centre, share * radius, 360 * random())),
    );
    const isHeld = (spot: Spot) =>
      cones.some((cone) => Math.abs(cone.dec - spot.dec) <= cone.radius && distance(cone, spot) <= cone.radius);
    expect(inside.filter((spot) => !isHeld(spot))).toEqual([]);
    expect(cones.filter(({ ra, radius }) => !(ra >= 0 && ra < 360 && radius <= config.maxRadiusDeg))).toEqual([]);
  }
});

test('a small region of any shape is asked about in small cones that hold it', () => {
  const random = seededRandom(9);
  const size = 5 / 3600;
  for (const centre of [...SEAMS, ...Array.from({ length: 20 }, () => anywhere(random))]) {
    const { ra, dec } = centre;
    const regions: Region[] = [
      circle(ra, dec, size),
      box(ra, dec, 2 * size, size, 360 * random()),
      range((ra + 360 - size) % 360, ra + size, Math.max(-90, dec - size), Math.min(90, dec + size)),
      { kind: 'union', parts: [circle(ra, dec, size), circle((ra + 170) % 360, 5, size)] },
    ];
    for (const region of regions) {
      const area = { spans: zoneCover(region), circles: circlesRound(region, { isRemote: true } as any) };
      const cones = [...planRequests(area, configOf({}), 1)].flat().map(({ cone }) => cone);
      const contains = pointTest(compilePredicate(region));
      const spots = Array.from({ length: 100 }, () => near(centre, 2 * size, random));
      const missed = spots.filter(
        (spot) => contains(spot.ra, spot.dec) && !cones.some((cone) => distance(cone, spot) <= cone.radius),
      );
      expect(missed).toEqual([]);
      expect(Math.max(...cones.map(({ radius }) => radius))).toBeLessThan(2 * size);
    }
  }
});

test('the whole sky of a small catalog takes few cones, and they leave no gap', () => {
  const random = seededRandom(8);
  const requests = [...planRequests({ spans: ALL_SPANS }, configOf({ approximateRows: 1000 }), 1)];
  expect(requests.length).toBeLessThan(80);
  for (const spot of [...SEAMS, ...Array.from({ length: 500 }, () => anywhere(random))])
    expect(requests.some(([{ cone }]) => distance(cone, spot) <= cone.radius)).toBe(true);
});
