// One suite for every engine, and for catalogs in memory, against brute force.
import { beforeAll, describe, expect, test } from 'vitest';
import type { Catalog } from '../../src/catalog/catalog.js';
import { checkFilter, type FilterInput } from '../../src/catalog/check-filter.js';
import { LocalCatalog } from '../../src/catalog/local-catalog.js';
import { nearest } from '../../src/federation/nearest.js';
import { PointSearch, type PointQuery } from '../../src/federation/point-search.js';
import { circle } from '../../src/region/shapes.js';
import { QueryContext } from '../../src/query-context.js';
import { inProcess, sourceOf, type InProcess } from '../support/in-process.js';
import { seededRandom } from '../support/random.js';
import { anywhere, distance, near, roundSeams, SEAMS } from '../support/sky.js';
import { ENGINES, newDatabase } from '../support/stack.js';

const random = seededRandom(11);
const spots = [
  ...roundSeams(800, 0.1, random),
  ...Array.from({ length: 1500 }, () => anywhere(random)),
  ...Array(40).fill({ ra: 5, dec: 5 }),
];
const KINDS = ['G', 'g', 'G x', "o'b", 'é', null];
const stars = spots.map((spot, k) => ({
  id: String(2n ** 63n - 1n - BigInt(k)),
  ...spot,
  mag: k % 7 === 0 ? null : (k % 200) / 10,
  kind: KINDS[k % KINDS.length],
  big: k % 5 === 0 ? null : String(2n ** 53n + BigInt(k % 4)),
}));
type Star = (typeof stars)[number];
const idsOf = (rows: readonly { id: string }[]) => rows.map(({ id }) => id).sort();

describe.each([...ENGINES, 'memory'] as const)('%s', (engine) => {
  let gateway: InProcess;
  let catalog: Catalog;
  beforeAll(async () => {
    gateway = await inProcess([await newDatabase(engine === 'memory' ? 'sqlite' : engine)]);
    catalog =
      engine === 'memory'
        ? await LocalCatalog.load('stars', await sourceOf(stars))
        : await gateway.load('stars', stars);
  });

  async function expectRows(query: Omit<PointQuery, 'catalog'>, first: number, expected: Star[]) {
    const search = (after?: string | null) => new PointSearch(gateway.session(), { catalog, ...query }, after);
    const found = [];
    for (let page; page?.hasNextPage !== false;)
      found.push(...(page = await search(page?.endCursor).page(first, [])).nodes);
    expect(idsOf(found)).toEqual(idsOf(expected));
    expect(await search().count()).toBe(expected.length);
  }

  test.each(['ZONES', 'HTM', 'AUTO'] as const)('cones of every size by %s', async (index) => {
    const random = seededRandom(5);
    for (let trial = 0; trial < 24; trial++) {
      const centre = trial % 3 ? near(SEAMS[trial % SEAMS.length], 0.05, random) : anywhere(random);
      const radius = Math.min(180, 10 ** (4.5 * random() - 2));
      const expected = stars.filter((star) => distance(centre, star) <= radius);
      await expectRows(
        { region: circle(centre.ra, centre.dec, radius), index },
        1 + Math.floor(expected.length / 3),
        expected,
      );
    }
  });

  test.each(['ZONES', 'HTM'] as const)('pages by %s part rows that share a position', async (index) => {
    await expectRows({ region: circle(5, 5, 0), index }, 3, stars.slice(-40));
  });

  test.each<[FilterInput, (star: Star) => boolean]>([
    [{ column: 'mag', gte: 3.3, lt: 4 }, ({ mag }) => mag !== null && mag >= 3.3 && mag < 4],
    [{ not: { column: 'mag', gt: 1 } }, ({ mag }) => mag !== null && mag <= 1],
    [{ column: 'MAG', isNull: true }, ({ mag }) => mag === null],
    [{ column: 'kind', eq: 'G' }, ({ kind }) => kind === 'G'],
    [{ column: 'kind', eq: 'G ' }, () => false],
    [{ column: 'kind', gt: 'g' }, ({ kind }) => kind === 'é' || kind === "o'b"],
    [{ not: { column: 'kind', in: ["o'b", 'é'] } }, ({ kind }) => kind?.[0].toLowerCase() === 'g'],
    [{ column: 'big', eq: '9007199254740993' }, ({ big }) => big === '9007199254740993'],
    [{ column: 'big', in: ['9007199254740993', 0.5, 7] }, ({ big }) => big === '9007199254740993'],
    [{ column: 'id', gt: '9223372036854775804' }, ({ id }) => id > '9223372036854775804'],
    [
      {
        or: [
          { column: 'mag', eq: 0.1 },
          { column: 'dec', gt: 89.95 },
        ],
      },
      ({ mag, dec }) => mag === 0.1 || dec > 89.95,
    ],
    [{ not: { column: 'mag', in: [] } }, () => true],
    [{ or: Array.from({ length: 1500 }, (_, k) => ({ column: 'mag', eq: k + 19 })) }, ({ mag }) => mag === 19],
  ])('filter %#', async (where, passes) => {
    await expectRows({ filter: checkFilter(where, catalog, 32) }, 700, stars.filter(passes));
  });

  test('nearest points, with and without a filter and a limit', async () => {
    const random = seededRandom(6);
    for (let trial = 0; trial < 16; trial++) {
      const to = trial % 2 ? near(SEAMS[trial % SEAMS.length], 0.2, random) : anywhere(random);
      const [first, maxArcsec] = [trial === 4 ? 5000 : 1 + trial * 3, trial % 5 === 3 ? 400 : Infinity];
      const filter = trial % 3 ? undefined : checkFilter({ column: 'mag', eq: 0.1 }, catalog, 32);
      const expected = stars
        .filter((star) => (!filter || star.mag === 0.1) && distance(to, star) * 3600 <= maxArcsec)
        .sort((a, b) => distance(to, a) - distance(to, b) || (a.id < b.id ? -1 : 1))
        .slice(0, first);
      const found = await nearest({ catalog, to, first, maxArcsec, filter }, new QueryContext());
      expect(found.map(({ point }) => point.id)).toEqual(expected.map(({ id }) => id));
      found.forEach(({ separationArcsec }, k) =>
        expect(separationArcsec).toBeCloseTo(distance(to, expected[k]) * 3600, 6),
      );
    }
  });

  test('an id is found only as it is written', async () => {
    const { id, ra, dec } = stars[100];
    expect(await catalog.find([id, `0${id}`, `${id} `, 'x', '9223372036854775808'], new QueryContext())).toMatchObject([
      { id, ra, dec },
    ]);
  });
});
