// Catalogs with enough rows for blocks, several loaders, bands of the sort and many buckets of ids.
import { beforeAll, describe, expect, test } from 'vitest';
import type { Catalog } from '../../src/catalog/catalog.js';
import { PointSearch, type PointQuery } from '../../src/federation/point-search.js';
import { zoneOf } from '../../src/indexing/zones.js';
import { idHashes } from '../../src/table/ids.js';
import { circle } from '../../src/region/shapes.js';
import { QueryContext } from '../../src/query-context.js';
import { inProcess, type InProcess } from '../support/in-process.js';
import { seededRandom } from '../support/random.js';
import { distance, near } from '../support/sky.js';
import { ENGINES, newDatabase } from '../support/stack.js';

const random = seededRandom(17);
const CENTRES = [
  { ra: 0, dec: 0 },
  { ra: 77, dec: 89.9 },
];
const heap = { ra: 0.1, dec: 0.1 };
const spots = Array.from({ length: 104_000 }, (_, k) => (k % 40 === 0 ? heap : near(CENTRES[k % 2], 1, random)));
const stars = spots.map((spot, k) => ({ id: String(k % 3 ? 50_000 - k : 2n ** 62n + BigInt(k)), ...spot }));
const inKeyOrder = stars.toSorted(
  (a, b) => zoneOf(a.dec) - zoneOf(b.dec) || a.ra - b.ra || Number(BigInt(a.id) - BigInt(b.id)),
);
const lines = (rows: readonly { id: string; ra: number; dec: number }[]) =>
  rows.map(({ id, ra, dec }) => `${id} ${ra} ${dec}`).join('\n');

describe.each(ENGINES)('%s', (engine) => {
  let gateway: InProcess;
  let catalog: Catalog;
  beforeAll(async () => {
    gateway = await inProcess([await newDatabase(engine)]);
    catalog = await gateway.load('stars', stars);
  });

  /** Long pages come from blocks and short ones from rows, and each goes on from the other's cursor. */
  async function paged(query: Omit<PointQuery, 'catalog'>) {
    const found = [];
    for (let page, k = 0; page?.hasNextPage !== false; k++) {
      page = await new PointSearch(gateway.session(), { catalog, ...query }, page?.endCursor).page(
        [1700, 9, 7000][k % 3],
        [],
      );
      found.push(...page.nodes);
    }
    return found;
  }

  test('pages of the whole catalog hold each row once, in key order', async () => {
    expect(lines(await paged({})) === lines(inKeyOrder)).toBe(true);
  });

  test.each([0.12, 0.3, 0.7])('cones of %d degrees across RA 0 and the pole equal brute force', async (radius) => {
    for (const centre of CENTRES.map((spot) => near(spot, 0.05, random))) {
      const expected = inKeyOrder.filter((star) => distance(centre, star) <= radius);
      expect(expected.length).toBeGreaterThan(500);
      expect(lines(await paged({ region: circle(centre.ra, centre.dec, radius), index: 'ZONES' }))).toBe(
        lines(expected),
      );
    }
  });

  test('a page of a cluster far denser than its estimate reads about a page, and misses nothing', async () => {
    const cluster = Array.from({ length: 40_000 }, (_, id) => ({
      id,
      ...near({ ra: 10.01, dec: 10.03 }, 0.005, random),
    }));
    const search = new PointSearch(gateway.session(), { catalog: await gateway.load('cluster', cluster) });
    const { nodes } = await search.page(1000, []);
    expect(nodes.map(({ ra }) => ra)).toEqual(
      cluster
        .map(({ ra }) => ra)
        .sort((a, b) => a - b)
        .slice(0, 1000),
    );
    expect(search.context.rowsExamined).toBeLessThan(4000);
  });

  test('an id that is not well-formed text is not the replacement character', async () => {
    const marked = await gateway.load('marked', [{ id: 'x\ufffd', ...heap }]);
    expect(await marked.find(['x\ud800'], new QueryContext())).toEqual([]);
    expect(await marked.find(['x\ufffd'], new QueryContext())).toHaveLength(1);
  });

  test('ids are found, and no others', async () => {
    const wanted = stars.filter((_, k) => k % 19 === 0);
    const found = await catalog.find([...wanted.map(({ id }) => id), '50000', '-999999', 'x'], new QueryContext());
    const sorted = (rows: typeof wanted) => lines(rows.toSorted((a, b) => a.id.localeCompare(b.id)));
    expect(sorted(found)).toBe(sorted(wanted));
  });

  test('ids that share a hash are told apart, at one position or at two', async () => {
    const [a, b, c, absent] = [0, 1, 2, 3].map(
      (high) => (BigInt(high) << 32n) + BigInt(Math.imul(high, 0x9e3779b1) >>> 0),
    );
    expect(new Set(idHashes(BigInt64Array.of(a, b, c, absent))).size).toBe(1);
    const rows = [
      { id: `${a}`, ...heap },
      { id: `${b}`, ...heap },
      { id: `${c}`, ra: 9, dec: 9 },
    ];
    const twins = await gateway.load('twins', rows);
    for (const asked of [[a], [b], [c], [absent], [a, b, c, absent]].map((ids) => ids.map(String))) {
      const found = await twins.find(asked, new QueryContext());
      expect(lines(found.sort((x, y) => Number(x.id) - Number(y.id)))).toBe(
        lines(rows.filter(({ id }) => asked.includes(id))),
      );
    }
  });
});
