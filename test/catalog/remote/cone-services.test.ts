// Cone Search services with the habits of real ones, read through the registry and compared with brute force.
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Registry } from '../../../src/catalog/registry.js';
import { REMOTES } from '../../../src/catalog/remote/config.js';
import { isListedHost } from '../../../src/catalog/remote/redirects.js';
import { nearest } from '../../../src/federation/nearest.js';
import { QueryContext } from '../../../src/query-context.js';
import { seededRandom } from '../../support/random.js';
import { distance, near, SEAMS, type Spot } from '../../support/sky.js';
import { votable } from '../../support/vo.js';
import { radiusArcsecOf, REFUSALS, startProxy, type Behaviour, type Exchange } from './proxy.js';

const random = seededRandom(21);
const FIELD = { ra: 359.8, dec: 40 };
const starsRound = (centre: Spot) =>
  Array.from({ length: 90 }, (_, k) => ({ recno: k + 1, designation: `J${k}`, ...near(centre, 1, random) }));
const STARS = starsRound(FIELD);
const POSITION = { ra: 'double', dec: 'double' };
const NAMED = { designation: 'char', ...POSITION };

function coneOf({ request }: Exchange) {
  const asked = new URL(request.url!, 'http://127.0.0.1').searchParams;
  return { ra: Number(asked.get('RA')), dec: Number(asked.get('DEC')), radius: Number(asked.get('SR')) };
}

/** `id` and `objid` number the rows of each reply. */
function serving(types: Record<string, string> = NAMED, { stars = STARS, cap = 180, from = 0 } = {}): Behaviour {
  return (exchange) => {
    const cone = coneOf(exchange);
    const found = stars.filter((star) => distance(star, cone) <= Math.min(cone.radius, cap));
    const rows = found.map((star, k) => ({ ...star, id: from + k, objid: from + k }));
    return votable(types, rows);
  };
}

function refusing(
  isRefused: (cone: Spot & { radius: number }) => boolean,
  refusal = REFUSALS['status 400'],
): Behaviour {
  return (exchange) => (isRefused(coneOf(exchange)) ? refusal : serving())(exchange);
}

async function remoteOf(behaviour: Behaviour, keys: (url: string) => object = () => ({})) {
  const proxy = await startProxy();
  proxy.behaviour = behaviour;
  const entry = { name: 'far', cone: proxy.url, approximateRows: 100, retries: 0, ...keys(proxy.url) };
  const registry = new Registry([], REMOTES.parse([entry]));
  const ids = async (to: Spot = FIELD, radius = 0.9) => {
    proxy.requests = [];
    const query = { catalog: (await registry.find('far'))!, to, first: 1000, maxArcsec: 3600 * radius };
    return (await nearest(query, new QueryContext())).map(({ point }) => point.id).sort();
  };
  return { proxy, ids, widest: () => Math.max(...proxy.requests.map(radiusArcsecOf)) / 3600 };
}

const within = (to: Spot = FIELD, radius = 0.9, stars = STARS) => stars.filter((star) => distance(star, to) <= radius);
const expected = (...cone: Parameters<typeof within>) =>
  within(...cone)
    .map((star) => star.designation)
    .sort();

afterEach(() => void vi.useRealTimers());

describe.each(Object.entries(REFUSALS))('a service that refuses with %s', (_, refusal) => {
  test('is asked for its columns with a tiny cone in place of SR=0', async () => {
    const { ids, proxy } = await remoteOf(refusing(({ radius }) => radius === 0, refusal));
    expect(await ids()).toEqual(expected());
    expect(proxy.requests.slice(0, 2).map(radiusArcsecOf)).toEqual([0, expect.closeTo(1)]);
  });

  test('is asked about smaller cones, until that is forgotten', async () => {
    const { ids, proxy, widest } = await remoteOf(refusing(({ radius }) => radius > 0.6, refusal));
    expect(await ids()).toEqual(expected());
    expect(await ids()).toEqual(expected());
    expect(widest()).toBeLessThanOrEqual(0.6);

    proxy.behaviour = serving();
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 601_000 });
    expect(await ids()).toEqual(expected());
    expect(widest()).toBeGreaterThan(0.9);
  });

  test('fails after few requests if it refuses everything, and is as before once it is back', async () => {
    const { ids, proxy, widest } = await remoteOf(refusal);
    await expect(ids()).rejects.toMatchObject({ code: 'CATALOG_UNAVAILABLE' });
    expect(proxy.requests).toHaveLength(2);
    proxy.behaviour = refusing(({ radius }) => radius > 0, refusal);
    await expect(ids()).rejects.toMatchObject({ code: 'CATALOG_UNAVAILABLE' });
    expect(proxy.requests).toHaveLength(4);
    proxy.behaviour = serving();
    expect(await ids()).toEqual(expected());
    expect(widest()).toBeGreaterThan(0.9);
  });

  test('is not held to one refusal', async () => {
    let refusals = 1;
    const { ids, widest } = await remoteOf(refusing(({ radius }) => radius > 0 && refusals-- > 0, refusal));
    expect(await ids()).toEqual(expected());
    await ids();
    expect(widest()).toBeGreaterThan(0.9);
  });
});

test('a row that the service cannot send fails the search, and no other', async () => {
  const [broken] = within();
  const { ids, proxy, widest } = await remoteOf(refusing((cone) => distance(cone, broken) <= cone.radius));
  await expect(ids()).rejects.toThrow('status 400');
  expect(proxy.requests.length).toBeLessThan(200);
  expect(await ids({ ra: 100, dec: 0 })).toEqual([]);
  expect(widest()).toBeGreaterThan(0.9);
});

test('a crowded place does not narrow the cones elsewhere', async () => {
  const { ids, widest } = await remoteOf(refusing((cone) => within(cone, cone.radius).length > 40));
  await ids({ ra: 100, dec: 0 });
  expect(await ids()).toEqual(expected());
  await ids({ ra: 100, dec: 0 });
  expect(widest()).toBeGreaterThan(0.9);
});

describe('a silent cap on the radius', () => {
  test.each([0.3, 0.5, 0.89])('of %f degrees loses no row', async (cap) => {
    const { ids, widest } = await remoteOf(serving(NAMED, { cap }));
    expect(await ids()).toEqual(expected());
    expect(await ids()).toEqual(expected());
    expect(widest()).toBeLessThanOrEqual(cap + 1 / 3600);
  });

  test('is found by a row from an earlier reply, where it leaves a reply empty', async () => {
    const { ids } = await remoteOf(serving(NAMED, { cap: 0.5 }));
    const beside = { ra: FIELD.ra, dec: FIELD.dec + 1.6 };
    await ids(STARS[0], 0.001);
    expect(expected(beside, 1)).not.toEqual([]);
    expect(await ids(beside, 1)).toEqual(expected(beside, 1));
  });

  test('is found before the service has given any row', async () => {
    const beside = { ra: FIELD.ra, dec: FIELD.dec + 1.6 };
    const { ids } = await remoteOf(serving(NAMED, { cap: 0.5 }));
    expect(await ids(beside, 1)).toEqual(expected(beside, 1));
  });

  test('is an error if no row can be found to check it by, until the cap is stated', async () => {
    const capped = serving(NAMED, { cap: 0.5 });
    await expect((await remoteOf(capped)).ids({ ra: 100, dec: 0 })).rejects.toThrow('maxRadiusDeg');
    expect(await (await remoteOf(capped, () => ({ maxRadiusDeg: 0.5 }))).ids({ ra: 100, dec: 0 })).toEqual([]);
  });

  test.each(SEAMS.slice(0, 3))('is not suspected of a service whose only row is at $ra, $dec', async (spot) => {
    const { ids, proxy } = await remoteOf(serving(NAMED, { stars: [{ ...STARS[0], ...spot }] }));
    expect(await ids({ ra: 100, dec: 20 })).toEqual([]);
    await ids({ ra: 100, dec: 20 });
    expect(proxy.requests).toHaveLength(1);
  });

  test('is not suspected of a service that refuses wider cones', async () => {
    const { ids, proxy } = await remoteOf(refusing(({ radius }) => radius > 1));
    expect(await ids({ ra: 100, dec: 0 })).toEqual([]);
    await ids({ ra: 100, dec: 0 });
    expect(proxy.requests).toHaveLength(1);
  });

  test('costs one request to rule out', async () => {
    const { ids, proxy } = await remoteOf(serving());
    await ids();
    expect(proxy.requests.map(radiusArcsecOf)).toEqual([0, expect.closeTo(3241), expect.closeTo(3241)]);
    await ids();
    expect(proxy.requests).toHaveLength(1);
  });
});

describe('row numbers', () => {
  const ORIGIN = { ra: 0, dec: 0 };

  test.each([0, 1])('from %i give way to a true id', async (from) => {
    const stars = starsRound(ORIGIN);
    const { ids } = await remoteOf(serving({ objid: 'long', ...NAMED }, { stars, from }));
    expect(await ids(stars[5], 0.001)).toEqual(['J5']);
    expect(await ids(ORIGIN)).toEqual(expected(ORIGIN, 0.9, stars));
  });

  test("in IRSA's form give way though no rows have been seen", async () => {
    const { ids } = await remoteOf(serving({ ...NAMED, id: 'char' }), () => ({ maxRadiusDeg: 1 }));
    expect(await ids(STARS[5], 0.001)).toEqual(['J5']);
  });

  test('give way though all the rows are far from RA 0, dec 0', async () => {
    expect(await (await remoteOf(serving({ objid: 'long', ...NAMED }))).ids(STARS[5], 0.001)).toEqual(['J5']);
  });

  test('that only a query brings to light fail that query', async () => {
    const { ids } = await remoteOf(serving({ objid: 'long', ...NAMED }), () => ({ maxRadiusDeg: 1 }));
    await expect(ids(STARS[5], 0.001)).rejects.toThrow(/"objid" only numbers the rows.*Try again/);
    expect(await ids(STARS[5], 0.001)).toEqual(['J5']);
  });

  test.each([
    ['are the only id', { id: 'char', ...POSITION }, {}],
    ['are named in the config file', { ...NAMED, id: 'char' }, { id: 'id' }],
  ])('that %s are refused', async (_, types, keys) => {
    const { ids } = await remoteOf(serving(types), () => keys);
    for (const radius of [0.001, 0.9])
      await expect(ids(STARS[5], radius)).rejects.toThrow('the config file must name another id');
  });

  test("are not a table's own serial numbers, though a reply has them all in order", async () => {
    for (const radius of [0.001, 3]) {
      const { ids } = await remoteOf(serving({ recno: 'int', ...POSITION }));
      const serials = within(STARS[0], radius).map(({ recno }) => `${recno}`);
      expect(await ids(STARS[0], radius)).toEqual(serials.sort());
    }
  });
});

describe('a redirect to another host', () => {
  const to =
    (url: string): Behaviour =>
    ({ request, response }) =>
      void response.writeHead(302, { location: url + request.url, 'set-cookie': 'a=b' }).end();

  test.each([
    ['a token', () => ({ token: 'hunter2' })],
    ['a password', (url: string) => ({ cone: url.replace('//', '//me:hunter2@') })],
  ])('is followed if that is listed, without %s', async (_, credentials) => {
    const other = await startProxy();
    const headers: object[] = [];
    other.behaviour = (exchange) => (headers.push(exchange.request.headers), serving()(exchange));
    const keys = (url: string) => ({ redirectHosts: [new URL(other.url).host], ...credentials(url) });
    const { ids, proxy } = await remoteOf(to(other.url.replace('//', '//me:hunter2@')), keys);
    expect(await ids()).toEqual(expected());
    expect(proxy.requests.filter(({ authorization }) => !authorization)).toEqual([]);
    expect(headers.flatMap(Object.keys).filter((name) => /authorization|cookie|referer/.test(name))).toEqual([]);
  });

  test('is not followed on to a third', async () => {
    const other = await startProxy();
    const third = await startProxy();
    other.behaviour = to(third.url);
    const { ids } = await remoteOf(to(other.url), () => ({ redirectHosts: [new URL(other.url).host, '127.0.0.1'] }));
    await expect(ids()).rejects.toThrow('redirectHosts');
    expect(third.requests).toEqual([]);
  });

  test.each([
    ['https://files.example/a', true],
    ['https://FILES.example:443/a', true],
    ['https://files.example:8443/a', false],
    ['https://more.files.example/a', false],
    ['http://files.example/a', false],
  ])('from https to %s is allowed: %s', (url, allowed) => {
    expect(isListedHost(['Files.example'], new URL('https://archive.example'), new URL(url))).toBe(allowed);
  });
});
