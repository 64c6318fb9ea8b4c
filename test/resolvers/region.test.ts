import { beforeAll, describe, expect, it } from 'vitest';
import { distance, offset } from '../support/sky.js';
import { newDatabase, startGateway, type TestGateway } from '../support/stack.js';

const CENTRE = { ra: 0, dec: 20 };
const cone = (degrees: number) => ({ circle: { ...CENTRE, radiusArcsec: 3600 * degrees } });
const RING = { intersection: [cone(10), { complement: cone(5) }] };

let gateway: TestGateway;
beforeAll(async () => {
  gateway = await startGateway([await newDatabase('sqlite')]);
});

const queryOf = (fields: string) => `query ($of: RegionInput!) { region(of: $of) { ${fields} } }`;
const regionOf = async (of: object, fields: string) => (await gateway.data(queryOf(fields), { of })).region;

describe('a region', () => {
  it('is measured, and has no name unless stored', async () => {
    const area = (64800 / Math.PI) * (Math.cos(Math.PI / 36) - Math.cos(Math.PI / 18));
    expect(await regionOf(RING, 'name attributes isEmpty areaSqDeg')).toEqual({
      name: null,
      attributes: null,
      isEmpty: false,
      areaSqDeg: expect.closeTo(area, 9),
    });
  });

  it('is compared with positions and other regions', async () => {
    const fields = `
      hole: contains(point: { ra: 360, dec: 20 })
      rim: contains(point: { ra: 0, dec: 30 })
      inHole: overlaps(other: { text: "CIRCLE J2000 0 20 300" })
      across: overlaps(other: { text: "CIRCLE J2000 0 20 301" })
      within: covers(other: { text: "CIRCLE J2000 0 27.5 150" })
      beyond: covers(other: { text: "CIRCLE J2000 0 27.5 151" })`;
    expect(await regionOf(RING, fields)).toEqual({
      hole: false,
      rim: true,
      inHole: false,
      across: true,
      within: true,
      beyond: false,
    });
  });

  it('gives its convexes, and text that reads back', async () => {
    const { text, convexes, areaSqDeg } = await regionOf(
      RING,
      'text areaSqDeg convexes { halfSpaces { x y z d radiusArcsec } }',
    );
    const [cos, sin] = [Math.cos, Math.sin].map(
      (f) => (degrees: number) => expect.closeTo(f((degrees * Math.PI) / 180), 12),
    );
    const halfSpace = (dec: number, radius: number) => ({
      x: cos(dec),
      y: sin(0),
      z: sin(dec),
      d: cos(radius),
      radiusArcsec: expect.closeTo(3600 * radius, 6),
    });
    expect(convexes).toEqual([{ halfSpaces: [halfSpace(20, 10), halfSpace(200, 175)] }]);
    expect(await regionOf({ text }, 'areaSqDeg')).toEqual({ areaSqDeg: expect.closeTo(areaSqDeg, 9) });
  });

  it('gives every convex whole, under each alias, however many there are', async () => {
    const circles = Array.from({ length: 3000 }, (_, k) => ({ circle: { ra: k / 10, dec: 0, radiusArcsec: 1 } }));
    const { convexes } = await regionOf(
      { union: circles },
      'convexes { a: halfSpaces { x y z d } b: halfSpaces { x y z d } }',
    );
    expect(convexes.map(({ a, b }: any) => [a.length, b.length])).toEqual(circles.map(() => [1, 1]));
  });

  it('gives covers that hold it', async () => {
    const { moc, htmCover } = await regionOf(RING, 'moc(order: 6) htmCover(maxRanges: 5) { start end }');
    expect(await regionOf({ moc }, `covers(other: { text: "CIRCLE J2000 0 27.5 150" })`)).toEqual({ covers: true });
    const id = BigInt((await gateway.data('{ position(lon: 0, lat: 28) { htmId } }')).position.htmId);
    expect(htmCover.length).toBeLessThanOrEqual(5);
    expect(htmCover.filter(({ start, end }: any) => BigInt(start) <= id && id <= BigInt(end))).toHaveLength(1);
  });

  it('gives a ring to draw for each edge', async () => {
    const { outline } = await regionOf(RING, 'outline { ra dec }');
    const radii = outline.map((ring: any[]) => [...new Set(ring.map((point) => distance(point, CENTRE).toFixed(6)))]);
    expect(radii.sort()).toEqual([['10.000000'], ['5.000000']]);
  });

  const tangle = { polygon: Array.from({ length: 5001 }, (_, k) => offset(CENTRE, 10, (k * 720_000) / 5001)) };
  it.each<[string, string, string, object]>([
    ['htmCover(maxRanges: 0) { start }', 'BAD_USER_INPUT', 'maxRanges must be 1 or more, not 0.', RING],
    ['htmCover(maxRanges: 10001) { start }', 'LIMIT_EXCEEDED', 'maxRanges may be at most 10000', RING],
    ['contains(point: { ra: 0, dec: 91 })', 'BAD_USER_INPUT', 'point: dec must be from -90 to 90', RING],
    ['moc(order: 30)', 'BAD_USER_INPUT', 'order must be from 0 to 29', RING],
    ['areaSqDeg', 'LIMIT_EXCEEDED', 'The region has too many edges', tangle],
  ])('refuses %s with %s', async (field, code, message, of) => {
    const { errors } = await gateway.ask(queryOf(field), { of });
    expect(errors).toMatchObject([{ message: expect.stringContaining(message), extensions: { code } }]);
  });
});
