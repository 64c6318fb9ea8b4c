import { describe, expect, test } from 'vitest';
import { buildNeighbors } from '../../src/federation/neighbors/build.js';
import { neighborsOf } from '../../src/federation/neighbors/of-points.js';
import type { NeighborQuery } from '../../src/federation/neighbors/query.js';
import { NeighborSearch } from '../../src/federation/neighbors/search.js';
import { circle } from '../../src/region/shapes.js';
import { dropVersion } from '../../src/store/directory.js';
import { QueryContext } from '../../src/query-context.js';
import { inProcess, type InProcess } from '../support/in-process.js';
import { seededRandom } from '../support/random.js';
import { distance, roundSeams, type Spot } from '../support/sky.js';
import { ENGINES, newDatabase } from '../support/stack.js';

const spots = roundSeams(400, 40 / 3600, seededRandom(4));
const stars = [...spots, spots[20], spots[20]].map((spot, k) => ({ id: `s${k}`, ...spot }));
const around = (star: (typeof stars)[number], arcsec: number) =>
  stars.filter((other) => other !== star && distance(star, other) * 3600 <= arcsec);
const bruteForce = (arcsec: number, within: (spot: Spot) => boolean = () => true) =>
  stars
    .filter(within)
    .flatMap((star) => around(star, arcsec).map(({ id }) => `${star.id}|${id}`))
    .sort();

async function answer(gateway: InProcess, query: NeighborQuery) {
  const search = (after?: string | null) => new NeighborSearch(gateway.session(), query, after);
  const [pairs, cursors] = [[] as string[], [] as unknown[]];
  const separations: number[] = [];
  for (let page; page?.hasNextPage !== false;) {
    page = await search(page?.endCursor).page(97);
    pairs.push(...page.nodes.map(({ point, neighbor }) => `${point.id}|${neighbor.id}`));
    separations.push(...page.nodes.map(({ separationArcsec }) => separationArcsec));
    cursors.push(page.endCursor);
  }
  const points = [...stars, stars[3]].map((star) => ({ ...star, catalog: query.catalog }));
  const lists = await neighborsOf({ ...query, most: 1e6 }, points, new QueryContext());
  const ofPoints = lists.map((list) => list.map(({ point }) => point.id));
  return {
    pairs,
    separations,
    cursors,
    ofPoints,
    count: await search().count(),
    stored: (await search().table()) !== undefined,
  };
}

describe.each(ENGINES)('%s', (engine) => {
  test('live and stored neighbors are those of brute force, and a stopped build is unseen until it is resumed', async () => {
    const gateway = await inProcess([await newDatabase(engine)]);
    const catalog = await gateway.load('stars', stars);
    const queries = [
      { catalog, radiusArcsec: 12 },
      { catalog, radiusArcsec: 7, region: circle(0, 89.999, 0.005) },
      { catalog, radiusArcsec: 0 },
    ];
    const live = await Promise.all(queries.map((query) => answer(gateway, query)));
    const expected = [
      bruteForce(12),
      bruteForce(7, (spot) => distance(spot, { ra: 0, dec: 89.999 }) <= 0.005),
      bruteForce(0),
    ];
    expect(live.map(({ pairs }) => pairs.toSorted())).toEqual(expected);
    expect(live.map(({ count }) => count)).toEqual(expected.map(({ length }) => length));
    const nearestFirst = stars.map((star) =>
      around(star, 12).sort((a, b) => distance(star, a) - distance(star, b) || (a.id < b.id ? -1 : 1)),
    );
    expect(live[0].ofPoints).toEqual([...nearestFirst, nearestFirst[3]].map((list) => list.map(({ id }) => id)));

    const stop = (share: number) => {
      if (share > 0.4) throw new Error('stopped');
    };
    await expect(buildNeighbors(gateway.session(), queries[0], { stepRows: 20, onProgress: stop })).rejects.toThrow(
      'stopped',
    );
    expect(await answer(gateway, queries[0])).toEqual(live[0]);
    const shares: number[] = [];
    await buildNeighbors(gateway.session(), queries[0], { stepRows: 20, onProgress: (share) => shares.push(share) });
    expect(shares[0]).toBeGreaterThan(0.4);
    for (const [k, query] of queries.entries())
      expect(await answer(gateway, query)).toEqual({ ...live[k], stored: true });
    expect(await catalog.neighborTable!(12.1, new QueryContext())).toBeUndefined();

    const [database] = gateway.databases;
    await dropVersion(database, 'stars');
    expect((await database.query(database.dialect.listTables)).join()).not.toContain(catalog.version);
  });
});
