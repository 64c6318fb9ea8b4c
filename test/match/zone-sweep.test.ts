import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dilateSpans, type Span } from '../../src/indexing/spans.js';
import { zoneFloor, zoneOf } from '../../src/indexing/zones.js';
import { IntList } from '../../src/match/int-list.js';
import { probeSpans, sweepSpans } from '../../src/match/windows.js';
import { ZoneSweep } from '../../src/match/zone-sweep.js';
import { separation } from '../../src/sphere/position.js';
import { seededRandom } from '../support/random.js';
import { anywhere, distance, near, offset, roundSeams, SEAMS, type Spot } from '../support/sky.js';

const coordinates = (spots: Spot[]) => ({
  ra: Float64Array.from(spots, ({ ra }) => ra),
  dec: Float64Array.from(spots, ({ dec }) => dec),
});
const holds = (spans: Span[], { ra, dec }: Spot) =>
  spans.some((span) => span.zone === zoneOf(dec) && span.raMin <= ra && ra < span.raMax);

/** Runs a check at radii from a milliarcsecond to 180 degrees. */
function atEveryScale(check: (radius: number, random: () => number) => void, numRuns = 60) {
  const property = fc.property(fc.nat(), (seed) => {
    const random = seededRandom(seed);
    check(Math.min(180, 10 ** (9 * random() - 6.5)), random);
  });
  fc.assert(property, { seed: 1, numRuns });
}

test('the sweep finds what brute force finds, once each, with centres in any order', () => {
  atEveryScale((radius, random) => {
    const points = roundSeams(200, Math.min(180, 2 * radius), random);
    const centres = roundSeams(40, radius, random);
    const sweep = ZoneSweep.of(coordinates(points), { ...coordinates(centres), radius });
    for (const [circle, centre] of centres.entries()) {
      const found = new IntList();
      sweep.find(circle, found);
      const clear = (k: number) => Math.abs(distance(centre, points[k]) - radius) > 1e-12;
      const expected = [...points.keys()].filter((k) => clear(k) && distance(centre, points[k]) <= radius);
      expect([...found.view().sort()].filter(clear)).toEqual(expected);
    }
  });
});

test('the short cuts agree with the separation for points on and beside the rim', () => {
  atEveryScale((radius, random) => {
    const centres = [...roundSeams(10, radius, random), anywhere(random), anywhere(random)];
    const points = centres.flatMap((centre) =>
      Array.from({ length: 60 }, () => {
        const miss = (random() - 0.5) * 10 ** (-16 * random());
        return offset(centre, Math.min(180, radius * (1 + miss)), 360 * random());
      }),
    );
    const sweep = ZoneSweep.of(coordinates(points), { ...coordinates(centres), radius });
    centres.forEach(({ ra, dec }, circle) => {
      const found = new IntList();
      sweep.find(circle, found);
      const expected = [...points.keys()].filter((k) => separation(ra, dec, points[k].ra, points[k].dec) <= radius);
      expect([...found.view().sort()]).toEqual(expected);
    });
  }, 200);
});

test('counts hold across runs of circles, whichever is asked about first', () => {
  const random = seededRandom(2);
  const centres = Array.from({ length: 5000 }, () => near({ ra: 0, dec: 0 }, 1, random));
  const points = centres.slice(0, 60);
  // The first runs end for their many circles, and the later ones for their many points.
  const radius = Float64Array.from(centres, (_, k) => (random() < 0.1 ? -1 : random() * (k < 3000 ? 0.2 : 3)));
  const expected = centres.map((centre, k) => points.filter((spot) => distance(centre, spot) <= radius[k]).length);
  const sweep = ZoneSweep.of(coordinates(points), { ...coordinates(centres), radius });
  expect(sweep.count(2400)).toBe(expected[2400]);
  expect(centres.map((_, circle) => sweep.count(circle))).toEqual(expected);
});

test('a radius of 0 finds the points at the centre, whatever their RA at a pole', () => {
  const found = new IntList();
  const sweep = ZoneSweep.of(
    coordinates([
      { ra: 10, dec: 90 },
      { ra: 200, dec: 90 },
      { ra: 10, dec: 89.9999999 },
    ]),
    { ...coordinates([{ ra: 77, dec: 90 }]), radius: 0 },
  );
  sweep.find(0, found);
  expect([...found.view()]).toEqual([0, 1]);
});

test('probe and sweep spans hold the rims of their circles', () => {
  atEveryScale((radius, random) => {
    const centres = [...roundSeams(12, radius, random), anywhere(random)];
    const circles = { ...coordinates(centres), radius: Float64Array.from(centres, () => radius * random()) };
    for (const spans of [probeSpans(circles), sweepSpans(circles)]) {
      const rim = centres.flatMap((centre, k) =>
        [0, 90, 180, 270, 360 * random()].map((angle) => offset(centre, circles.radius[k], angle)),
      );
      expect(rim.filter((spot) => !holds(spans, spot))).toEqual([]);
    }
  });
});

test('dilated spans hold everything within the radius', () => {
  atEveryScale((radius, random) => {
    const { ra, dec } = near(SEAMS[Math.floor(random() * SEAMS.length)], 1, random);
    const span = { zone: zoneOf(dec), raMin: ra, raMax: Math.min(360, ra + random()) };
    const spans = dilateSpans([span], radius);
    const corners = [span.raMin, span.raMax].flatMap((ra) =>
      [0, 1].map((edge) => ({ ra, dec: zoneFloor(span.zone + edge) })),
    );
    const rim = corners.flatMap((corner) => Array.from({ length: 16 }, (_, k) => offset(corner, radius, 22.5 * k)));
    expect(rim.filter((spot) => !holds(spans, spot))).toEqual([]);
  }, 200);
});
