import { beforeAll, describe, expect, it } from 'vitest';
import { covers, overlaps } from '../../src/region/algebra/relations.js';
import { circle, polygon } from '../../src/region/shapes.js';
import { seededRandom } from '../support/random.js';
import { holds } from '../support/region-files.js';
import { anywhere, distance, near, offset, SEAMS } from '../support/sky.js';
import {
  ENGINES,
  importRows,
  newDatabase,
  servers,
  sqlOn,
  startGateway,
  TOKEN,
  type TestGateway,
} from '../support/stack.js';
import { disc, DROP, drop, namesOf, REGIONS, SAVE, save } from '../support/stored-regions.js';

const random = seededRandom(5);
const somewhere = (k: number) => (k % 4 ? near(SEAMS[k % SEAMS.length], 3, random) : anywhere(random));

/** A circle, a triangle or a long thin trail, both as an input and as a tree. */
function shape(k: number, size: number) {
  const centre = somewhere(k);
  if (k % 3 === 0) return { input: disc(centre, size), tree: circle(centre.ra, centre.dec, size) };
  const turn = 360 * random();
  const corners = (k % 3 === 1 ? [0, 120, 240] : [0, 1, 180]).map((bearing) => offset(centre, size, turn + bearing));
  return { input: { polygon: corners }, tree: polygon(corners) };
}

const shapes = Array.from({ length: 600 }, (_, k) => ({ name: `r${k}`, ...shape(k, 60 * 10 ** (-4 * random())) }));
const stars = Array.from({ length: 2500 }, (_, id) => ({ id, ...somewhere(id) }));
const expected = (test: (tree: (typeof shapes)[0]['tree']) => boolean) =>
  shapes
    .filter(({ tree }) => test(tree))
    .map(({ name }) => name)
    .sort();
const TRIALS = Array.from({ length: 12 }, (_, k) => {
  const [point, wide, small] = [somewhere(k), shape(k, 80 * random() ** 2), shape(k, random() ** 3)];
  return [
    ['containing', point, expected((tree) => holds(tree, point))],
    ['overlapping', wide.input, expected((tree) => overlaps(tree, wide.tree))],
    ['inside', wide.input, expected((tree) => covers(wide.tree, tree))],
    ['covering', small.input, expected((tree) => covers(tree, small.tree))],
  ] as const;
});
const here = { ra: 10, dec: 20 };

describe.each(ENGINES)('stored regions on %s', (engine) => {
  let url: string;
  let gateway: TestGateway;
  const redis = servers ? ['--redis', servers.redisUrl] : [];
  beforeAll(async () => {
    url = await newDatabase(engine);
    gateway = await startGateway([url], redis);
    expect(await gateway.data('{ collections { name } }')).toEqual({ collections: [] });
    const regions = shapes.map(({ name, input }) => ({ name, region: input }));
    await Promise.all([save(gateway, 'shapes', regions), importRows(url, 'stars', stars)]);
  });

  it('finds what brute force finds, page by page, under each condition', async () => {
    const hits = { containing: 0, overlapping: 0, inside: 0, covering: 0 };
    for (const cases of TRIALS) {
      for (const [condition, value, names] of cases) {
        const variables = { collection: 'shapes', [condition]: value, first: Math.ceil(names.length / 2.5) + 1 };
        expect(await namesOf(gateway, 'shapes', variables)).toEqual(names);
        expect((await gateway.data(REGIONS, { ...variables, first: 0 })).result.totalCount).toBe(names.length);
        hits[condition] += names.length;
      }
    }
    expect(Math.min(...Object.values(hits))).toBeGreaterThan(20);
  });

  it('takes several conditions together, or none', async () => {
    const [north, pole] = [circle(0, 90, 40), { ra: 0, dec: 89 }];
    const both = expected((tree) => holds(tree, pole) && covers(north, tree));
    expect(both.length).toBeGreaterThan(1);
    expect(await namesOf(gateway, 'shapes', { containing: pole, inside: disc(SEAMS[0], 40) })).toEqual(both);
    expect(await namesOf(gateway, 'shapes', { first: 250 })).toEqual(expected(() => true));
    expect(await namesOf(gateway, 'shapes', { covering: { union: [] } })).toHaveLength(600);
    expect(await namesOf(gateway, 'shapes', { overlapping: { union: [] } })).toEqual([]);
  });

  it('gives each point of a page its regions', async () => {
    const { points } = await gateway.data(
      '{ points(catalog: "stars", first: 5000) { nodes { ra dec regions(collection: "shapes") { name } } } }',
    );
    expect(points.nodes).toHaveLength(stars.length);
    for (const star of points.nodes.filter((_: unknown, k: number) => k % 40 === 0)) {
      expect(star.regions.map(({ name }: any) => name)).toEqual(expected((tree) => holds(tree, star)));
    }
  });

  it('reads a small part of the pyramid, and all of a crowded cell', async () => {
    const crowd = Array.from({ length: 9000 }, (_, k) => ({ name: `a${k}`, region: disc(here, 0.01) }));
    const spread = stars.map((star) => ({ name: `b${star.id}`, region: disc(star, 0.01) }));
    await save(gateway, 'crowd', [...crowd, ...spread]);
    const ask = async (conditions: object) =>
      (await gateway.data(REGIONS, { collection: 'crowd', first: 2, ...conditions })).result;
    expect((await ask({ containing: { ra: stars[4].ra, dec: stars[4].dec } })).plan.rowsExamined).toBe(1);
    expect(await ask({ overlapping: disc(here, 180) })).toMatchObject({
      totalCount: 11_500,
      nodes: [{ name: 'a0' }, { name: 'a1' }],
    });
  });

  it('compares names byte for byte, and keeps attributes as they came', async () => {
    const names = [
      ' ',
      "'; DROP TABLE x",
      'A',
      '__proto__',
      'a',
      'a\0',
      'a ',
      'e',
      'é',
      '\uffee',
      '🔭',
      '🔭'.repeat(128),
    ];
    const attributes = JSON.parse('{"__proto__": {"x": [1.5, null, "é"]}}');
    await save(
      gateway,
      'Names',
      names.map((name) => ({ name, region: disc(here, 1), attributes })),
    );
    await save(gateway, 'names', [{ name: 'a', region: disc(here, 1), attributes: false }]);
    for (const conditions of [{}, { containing: here }]) {
      expect(await namesOf(gateway, 'Names', { first: 1, ...conditions })).toEqual(names);
    }
    const firstOf = async (collection: string) => (await gateway.data(REGIONS, { collection })).result.nodes[0];
    expect(JSON.stringify((await firstOf('Names')).attributes)).toBe(JSON.stringify(attributes));
    expect((await firstOf('names')).attributes).toBe(false);
    expect(await drop(gateway, 'Names', ['a', 'a', 'E', 'none'])).toBe(1);
    const { collections } = await gateway.data('{ collections { name regionCount } }');
    expect(collections.filter(({ name }: any) => /names/i.test(name))).toEqual([
      { name: 'Names', regionCount: names.length - 1 },
      { name: 'names', regionCount: 1 },
    ]);
  });

  it('drops a whole collection, and no other', async () => {
    const regions = [
      { name: 'a', region: disc(here, 1) },
      { name: 'b', region: { moc: '3/4' } },
    ];
    for (const collection of ['going', 'staying']) await save(gateway, collection, regions);
    const dropping =
      'mutation { first: dropCollection(collection: "going") again: dropCollection(collection: "going") }';
    expect(await gateway.data(dropping, {}, TOKEN)).toEqual({ first: 2, again: 0 });
    expect(await namesOf(gateway, 'going', { containing: here })).toEqual([]);
    expect((await gateway.data('{ regions(collection: "staying") { nodes { text } } }')).regions.nodes).toEqual([
      { text: 'CIRCLE J2000 10 20 60' },
      { text: 'MOC 3/4' },
    ]);
  });

  it('stores MOCs, complements, positions and empty regions', async () => {
    await save(gateway, 'odd', [
      { name: 'moc', region: { moc: `0/4 8/${Array.from({ length: 100 }, (_, k) => 3 * k).join(' ')}` } },
      { name: 'outside', region: { complement: disc(here, 5) } },
      { name: 'position', region: disc(here, 0) },
      { name: 'nothing', region: { intersection: [disc(here, 1), disc(SEAMS[0], 1)] } },
    ]);
    expect(await namesOf(gateway, 'odd')).toEqual(['moc', 'nothing', 'outside', 'position']);
    expect(await namesOf(gateway, 'odd', { containing: here })).toEqual(['moc', 'position']);
    expect(await namesOf(gateway, 'odd', { inside: disc(here, 2) })).toEqual(['position']);
    expect(await namesOf(gateway, 'odd', { overlapping: disc(SEAMS[1], 2) })).toEqual(['outside']);
  });

  it('shows a replaced region on every replica', async () => {
    const other = await startGateway([url], redis);
    const count = `{ points(catalog: "stars", within: { stored: { collection: "live", name: "field" } }) { totalCount } }`;
    for (const centre of SEAMS.slice(1, 4)) {
      // So many corners make a tree that each gateway keeps, and a cover that goes to Redis.
      const corners = Array.from({ length: 40 }, (_, k) => offset(centre, 2, 9 * k));
      await save(gateway, 'live', [{ name: 'field', region: { polygon: corners } }]);
      const tree = polygon(corners);
      const within = stars.filter((star) => distance(star, centre) < 3 && holds(tree, star)).length;
      for (const replica of [gateway, other]) {
        expect((await replica.data(count)).points.totalCount).toBe(within);
        expect(await namesOf(replica, 'live', { containing: centre })).toEqual(['field']);
      }
    }
    expect(await namesOf(other, 'live', { containing: SEAMS[1] })).toEqual([]);
    await drop(other, 'live', ['field']);
    expect((await gateway.ask(count)).errors![0].message).toBe('The collection "live" has no region named "field".');
    expect(await namesOf(gateway, 'live')).toEqual([]);
  });

  it('stores nothing of a save that is refused', async () => {
    const good = { name: 'good', region: disc(here, 1) };
    await save(gateway, 'kept', [{ ...good, attributes: 1 }]);
    const refusals: [object, string | undefined, string, RegExp][] = [
      [{ ...good, name: 'b' }, undefined, 'UNAUTHENTICATED', /Bearer/],
      [{ name: 'b', region: { text: 'CIRCLE' } }, TOKEN, 'BAD_USER_INPUT', /The region "b": /],
      [good, TOKEN, 'BAD_USER_INPUT', /"good" is given twice/],
      [{ ...good, name: '' }, TOKEN, 'BAD_USER_INPUT', /1 to 512 bytes/],
      [{ ...good, name: 'é'.repeat(257) }, TOKEN, 'BAD_USER_INPUT', /1 to 512 bytes/],
      [{ ...good, name: '\ud800' }, TOKEN, 'BAD_USER_INPUT', /valid Unicode/],
      [{ ...good, name: 'b', attributes: 'x'.repeat(2 ** 20) }, TOKEN, 'LIMIT_EXCEEDED', /attributes/],
    ];
    for (const [bad, token, code, message] of refusals) {
      const { errors } = await gateway.ask(SAVE, { collection: 'kept', regions: [good, bad] }, token);
      expect(errors![0]).toMatchObject({ extensions: { code }, message: expect.stringMatching(message) });
    }
    const { errors } = await gateway.ask(DROP, { collection: 'kept', names: ['good'] }, 'wrong');
    expect(errors![0].extensions.code).toBe('UNAUTHENTICATED');
    expect((await gateway.data(REGIONS, { collection: 'kept' })).result.nodes).toEqual([
      { name: 'good', attributes: 1 },
    ]);
  });

  it('refuses an unknown collection and a foreign cursor', async () => {
    expect(await drop(gateway, 'none', ['a'])).toBe(0);
    await expect(namesOf(gateway, 'none')).rejects.toThrow('There is no collection named "none"');
    const { endCursor } = (await gateway.data(REGIONS, { collection: 'shapes', first: 1 })).result.pageInfo;
    const { errors } = await gateway.ask(REGIONS, { collection: 'other', after: endCursor });
    expect(errors![0].message).toMatch(/^after: /);
  });

  it.runIf(engine === 'sqlite')('lets a stored union grow, but not a region deepen for ever', async () => {
    const stored = { stored: { collection: 'grown', name: 'a' } };
    const again = (region: object) => save(gateway, 'grown', [{ name: 'a', region }]);
    await again(disc(here, 1));
    for (let ra = 0; ra < 34; ra++) await again({ union: [stored, disc({ ra, dec: 0 }, 0.1)] });
    expect(await namesOf(gateway, 'grown', { containing: here })).toEqual(['a']);
    let deep: object = stored;
    for (let k = 0; k < 32; k++) deep = { complement: deep };
    await again(deep);
    await expect(again(deep)).rejects.toThrow(/nested more than/);
  });

  it.runIf(engine !== 'sqlite')("answers the paper's own query from the half-spaces", async () => {
    const point = somewhere(1);
    const rows = await sqlOn(
      url,
      `SELECT DISTINCT CAST(h.name AS CHAR) AS name FROM skygraph_half_spaces h
       JOIN skygraph_collections c ON c.id = h.collection AND c.name = 'shapes'
       GROUP BY h.name, h.convex HAVING MIN(x * ? + y * ? + z * ? - l) >= 0`,
      [...circle(point.ra, point.dec, 0).centre],
    );
    expect(rows.length).toBeGreaterThan(3);
    expect(rows.map(({ name }) => name).sort()).toEqual(expected((tree) => holds(tree, point)));
  });
});
