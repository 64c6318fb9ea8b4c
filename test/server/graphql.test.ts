import { Redis } from 'ioredis';
import { beforeAll, describe, expect, test } from 'vitest';
import { inProcess, type InProcess } from '../support/in-process.js';
import { seededRandom } from '../support/random.js';
import { startMariaDb, startRedis } from '../support/servers.js';
import { anywhere, near } from '../support/sky.js';
import { afterFile, ENGINES, newDatabase, servers, startGateway, type TestGateway } from '../support/stack.js';

const random = seededRandom(21);
const stars = Array.from({ length: 3000 }, (_, id) => ({ id, ...anywhere(random), mag: id / 100, name: `star ${id}` }));
const counterparts = stars.map((star) => ({ id: `x${star.id}`, ...near(star, 1e-4, random), flux: star.id * 2 }));
const PLAN = 'plan { index ranges rowsExamined rowsReturned statements cacheHits cacheMisses milliseconds }';

let urls: string[];
let store: InProcess;
let gateway: TestGateway;
beforeAll(async () => {
  urls = [await newDatabase(ENGINES.at(-1)!), await newDatabase('sqlite')];
  store = await inProcess(urls);
  await store.load('stars', stars);
  gateway = await startGateway(urls);
});

test('a catalog appears, and is replaced, without a restart; then its old cursors are refused', async () => {
  const query =
    'query ($after: String) { points(catalog: "late", first: 1, after: $after) { nodes { id } pageInfo { endCursor } } }';
  expect((await gateway.ask(query)).errors![0].message).toContain('no catalog named "late"');
  await store.load('late', [{ id: 'old', ra: 1, dec: 1 }], { into: 1 });
  const { points } = await gateway.data(query);
  expect((await gateway.data('{ catalogs { name rowCount } }')).catalogs).toEqual([
    { name: 'stars', rowCount: 3000 },
    { name: 'late', rowCount: 1 },
  ]);
  await store.load('late', [{ id: 'new', ra: 1, dec: 1 }], { into: 1, replace: true });
  expect((await gateway.data(query)).points.nodes).toEqual([{ id: 'new' }]);
  expect((await gateway.ask(query, { after: points.pageInfo.endCursor })).errors![0].message).toContain(
    'since been replaced',
  );
});

test('columns are read with the page, through fragments, and a count only when it is selected', async () => {
  const ask = async (fields: string) =>
    (
      await gateway.data(
        `{ points(catalog: "stars", first: 2) { ...F ${fields} ${PLAN} } } fragment F on Points { nodes { id ... on Point { float(column: "mag") values } } }`,
      )
    ).points;
  const { nodes, plan } = await ask('');
  const star = stars[nodes[0].id];
  expect(nodes[0]).toEqual({ id: `${star.id}`, float: star.mag, values: { ...star, id: `${star.id}` } });
  expect(plan).toMatchObject({ index: 'ZONES', statements: 1, rowsReturned: 2 });
  const count = 'points(catalog: "stars", first: 2, where: { column: "mag", lt: 20 })';
  const { without, counted } = await gateway.data(
    `{ without: ${count} { nodes { id } ${PLAN} } counted: ${count} { nodes { id } totalCount ${PLAN} } }`,
  );
  expect(without.plan.rowsExamined).toBeLessThan(10);
  const rowsExamined = without.plan.rowsExamined + stars.length;
  expect(counted).toMatchObject({ totalCount: 2000, plan: { rowsExamined } });
});

test('AUTO takes zones for a small cone, and HTM for a tall one with few rows', async () => {
  const cone = (radius: number) =>
    `points(catalog: "stars", within: { circle: { ra: 9, dec: 9, radiusArcsec: ${radius} } }) { plan { index } }`;
  expect(await gateway.data(`{ small: ${cone(60)} middling: ${cone(3600)} tall: ${cone(72_000)} }`)).toEqual({
    small: { plan: { index: 'ZONES' } },
    middling: { plan: { index: 'ZONES' } },
    tall: { plan: { index: 'HTM' } },
  });
});

test.each([
  ['points(catalog: "stars", first: -1) { totalCount }', 'BAD_USER_INPUT', 'first must not be negative'],
  ['points(catalog: "stars", first: 100001) { totalCount }', 'LIMIT_EXCEEDED', 'at most 100000'],
  ['points(catalog: "stars", after: "nonsense") { totalCount }', 'BAD_USER_INPUT', 'not a cursor'],
  [
    'points(catalog: "stars") { nodes { float(column: "flux") } }',
    'BAD_USER_INPUT',
    'no column "flux". It has id, ra, dec, mag, name',
  ],
  [
    'points(catalog: "stars", where: { column: "mag", lt: "bright" }) { totalCount }',
    'BAD_USER_INPUT',
    '"mag" is compared with a number',
  ],
  ['points(catalog: "stars", where: { column: "mag", eq: null }) { totalCount }', 'BAD_USER_INPUT', 'isNull'],
  ['points(catalog: "stars", where: { lt: 3 }) { totalCount }', 'BAD_USER_INPUT', 'needs a `column`'],
  ['point(catalog: "stars", id: 1) { long(column: "name") }', 'BAD_USER_INPUT', '"name" holds text values'],
  [
    'nearest(catalog: "stars", to: { ra: 0, dec: 91 }) { separationArcsec }',
    'BAD_USER_INPUT',
    'to: dec must be from -90 to 90',
  ],
  ['position(lon: 1, lat: 1) { htmId(level: 31) }', 'BAD_USER_INPUT', 'level'],
  [
    'crossMatch(input: { members: [{ rows: [{ id: 1, ra: 1, dec: 1 }, { id: 1, ra: 2, dec: 2 }] }, { catalog: "stars" }], by: { radiusArcsec: 1 } }) { totalCount }',
    'BAD_USER_INPUT',
    'members[0].rows[1], column "id": duplicate id "1"',
  ],
])('%s is refused', async (field, code, message) => {
  expect((await gateway.ask(`{ ${field} }`)).errors).toMatchObject([
    { message: expect.stringContaining(message), extensions: { code } },
  ]);
});

describe.skipIf(!servers)('with servers of its own', () => {
  test("a second gateway hits the first one's entries in Redis, which are data and expire", async () => {
    const server = await startRedis();
    const redis = new Redis(server.url);
    afterFile(() => (redis.disconnect(), server.kill()));
    const [first, second] = await Promise.all([0, 1].map(() => startGateway(urls, ['--redis', server.url])));
    const cone = (within: string) =>
      `{ points(catalog: "stars", index: HTM, within: ${within}) { nodes { id } ${PLAN} } }`;
    const computed = (await first.data(cone('{ circle: { ra: 390, dec: 20, radiusArcsec: 36000 } }'))).points;
    expect(computed.plan).toMatchObject({ cacheHits: 0, cacheMisses: 2 });
    const keys = () => redis.keys('skygraph:[0-9]*');
    await expect.poll(keys, { timeout: 20_000 }).toHaveLength(2);
    const cached = (await second.data(cone('{ text: "CIRCLE J2000 30 20 600" }'))).points;
    expect(cached).toMatchObject({ nodes: computed.nodes, plan: { cacheHits: 2, cacheMisses: 0 } });
    for (const key of await keys()) {
      expect(await redis.ttl(key)).toBeGreaterThan(3000);
      expect(JSON.parse((await redis.get(key))!.replace(/^\S+ /, ''))).toBeTypeOf('object');
    }
  });

  test('a page of 1,000 matches, or of neighbors of neighbors, costs a few statements, as the server counts them', async () => {
    const server = await startMariaDb();
    afterFile(() => server.stop());
    const own = [await server.createDatabase(), await server.createDatabase()];
    const loader = await inProcess(own);
    await Promise.all([loader.load('a', stars), loader.load('b', counterparts, { into: 1 })]);
    const counted = await startGateway(own);
    await server.sql("SET GLOBAL log_output = 'TABLE', general_log = 1");
    // Those that check a catalog against its counts are left out.
    const statements = async () =>
      Number(
        await server.sql(
          "SELECT COUNT(*) FROM mysql.general_log WHERE command_type = 'Execute' AND argument RLIKE '_(rows|blocks)`' " +
            "AND argument NOT RLIKE '^SELECT (COUNT|SUM|.SELECT MAX)'",
        ),
      );

    const { crossMatch } = await counted.data(
      '{ crossMatch(input: { members: [{ catalog: "a" }, { catalog: "b" }], by: { radiusArcsec: 1 } }) { nodes { members { values } } } }',
    );
    expect(crossMatch.nodes.filter(({ members: [a, b] }: any) => b.values.flux === a.values.id * 2)).toHaveLength(1000);
    const forMatches = await statements();
    expect(forMatches).toBeGreaterThanOrEqual(4);
    expect(forMatches).toBeLessThanOrEqual(6);

    const level = (inner: string) => `neighbors(radiusArcsec: 10000) { point { ${inner} } }`;
    const { points } = await counted.data(`{ points(catalog: "a", first: 300) { nodes { ${level(level('id'))} } } }`);
    expect(points.nodes.flatMap(({ neighbors }: any) => neighbors).length).toBeGreaterThan(300);
    expect((await statements()) - forMatches).toBe(3);
  });
});
