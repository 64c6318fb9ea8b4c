import { describe, expect, it } from 'vitest';
import { htmCover } from '../../src/indexing/htm-cover.js';
import { outlineSpans } from '../../src/indexing/outline-spans.js';
import { zoneCover } from '../../src/indexing/zone-cover.js';
import { circle, NO_SKY, polygon, WHOLE_SKY } from '../../src/region/shapes.js';
import { expectExactAndCovered } from '../support/covers.js';
import { seededRandom } from '../support/random.js';
import { inRing, randomSpecimen } from '../support/regions.js';
import { anywhere, distance, near, offset, SEAMS } from '../support/sky.js';

describe('point tests and covers', () => {
  it('agree with brute force on random expressions', () => {
    for (let seed = 0; seed < 150; seed++) {
      const specimen = randomSpecimen(seededRandom(seed), 500);
      expectExactAndCovered(specimen, specimen.spots, [1, 20, 200][seed % 3]);
    }
  });

  it('agree with brute force on polygons whose edges run through the centres and corners of cells', () => {
    for (let seed = 0; seed < 30; seed++) {
      const random = seededRandom(seed);
      const centre = { ra: 45 * Math.floor(8 * random()), dec: [0, 60, 90, -45][seed % 4] };
      const step = [11.25, 15, 1 / 15][seed % 3];
      const onGrid = (from: number) => from + step * Math.floor(5 * random() - 2);
      const corners = Array.from({ length: 12 }, () => ({
        ra: onGrid(centre.ra),
        dec: Math.min(90, onGrid(centre.dec)),
      }));
      const spots = Array.from({ length: 1000 }, () => near(centre, 3 * step, random));
      expectExactAndCovered({ region: polygon(corners), holds: inRing(centre, corners) }, spots);
    }
  });

  it('agree with brute force on thin polygons at any angle, which are covered by their outlines', () => {
    let outlined = 0;
    for (let seed = 0; seed < 80; seed++) {
      const random = seededRandom(seed);
      const centre = [anywhere(random), { ra: 0, dec: 0 }, { ra: 359.99, dec: -70 }, { ra: 10, dec: 87 }][seed % 4];
      const [angle, half] = [[0, 90, 360 * random()][seed % 3], 10 ** (3 * random() - 2.5)];
      const width = Math.min(half, 0.05) * random();
      const along = (share: number) => offset(centre, Math.abs(share) * half, share < 0 ? angle + 180 : angle);
      const corners = [-1, -1, 2 * random() - 1, 1, 1].map((share) => near(along(share), width, random));
      const spots = Array.from({ length: 600 }, () => near(along(2.2 * random() - 1.1), width, random));
      const region = polygon(corners);
      if (region.kind === 'polygon' && outlineSpans(region, 0.5)) outlined++;
      expectExactAndCovered({ region, holds: inRing(centre, corners) }, spots);
    }
    expect(outlined).toBeGreaterThan(30);
  });

  it('hold the top of an edge that rises into a zone between two steps of its outline', () => {
    const [half, top] = [0.007, 60 + 1e-8];
    const dec = (Math.atan(Math.tan((top * Math.PI) / 180) * Math.cos((half * Math.PI) / 180)) * 180) / Math.PI;
    expect(dec).toBeLessThan(60 - 1e-8);
    const corners = [
      { ra: 20 - half, dec },
      { ra: 20 + half, dec },
      { ra: 20, dec: 59.99 },
    ];
    expect(zoneCover(polygon(corners)).map(({ zone }) => zone)).toEqual([2249, 2250]);
  });

  it.each([0, 1 / 3.6e6, 1 / 3600, 0.1, 3, 30, 90, 120, 179, 180 - 1 / 3.6e6])(
    'hold the very edge of a circle of %d degrees, and nothing past it',
    (radius) => {
      const random = seededRandom(1);
      for (const centre of [...SEAMS, anywhere(random), anywhere(random)]) {
        const rim = [-2e-9, 0, 2e-9].flatMap((past) =>
          Array.from({ length: 120 }, (_, k) => offset(centre, radius + past, k < 8 ? 45 * k : 360 * random())),
        );
        const holds = (spot = centre) => distance(spot, centre) <= radius + 1e-12;
        const region = circle(centre.ra, centre.dec, radius);
        expectExactAndCovered({ region, holds }, [
          centre,
          ...rim,
          ...Array.from({ length: 100 }, () => anywhere(random)),
        ]);
      }
    },
  );

  it('cover all of the sky and none of it', () => {
    for (const sky of [WHOLE_SKY, circle(10, 20, 180), circle(10, 20, 1000)]) {
      expect(htmCover(sky, 20)).toEqual([{ start: 8 * 4 ** 20, end: 16 * 4 ** 20 - 1, inside: true }]);
      expect(zoneCover(sky)).toEqual(
        Array.from({ length: 2700 }, (_, zone) => ({ zone, raMin: 0, raMax: 360, inside: true })),
      );
    }
    expect([htmCover(NO_SKY, 20), zoneCover(NO_SKY)]).toEqual([[], []]);
  });

  it('narrow a small circle in each zone, with one span a zone and two across RA 0', () => {
    const widths = zoneCover(circle(30, 0.03, 0.15)).map(({ raMin, raMax }) => raMax - raMin);
    const nearest = [0.03 + 1 / 15, 0.03, 0, 1 / 15 - 0.03, 2 / 15 - 0.03];
    expect(widths).toEqual(nearest.map((gap) => expect.closeTo(2 * Math.sqrt(0.15 ** 2 - gap ** 2), 5)));
    expect(zoneCover(circle(0, 0.03, 0.01))).toHaveLength(2);
  });
});
