// One gateway against another. `far` is in the archive, and the asking gateway has a copy of it as `copy`.
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { seededRandom } from '../../support/random.js';
import { near, roundSeams } from '../../support/sky.js';
import {
  allPages,
  importRows,
  newDatabase,
  skygraph,
  startGateway,
  writeFile,
  type TestGateway,
} from '../../support/stack.js';
import { tapRows } from '../../support/vo.js';
import { capped, startProxy, type Behaviour } from './proxy.js';

const random = seededRandom(11);
const ODD_ID = `o'Neil"); --\\ é`;
const FAR = roundSeams(230, 0.02, random).map((spot, k) => ({
  id: k === 9 ? ODD_ID : `f${k}`,
  ...spot,
  mag: k % 11 ? (k % 17) + 0.25 : undefined,
  err: k % 13 ? 1 + 4 * random() : undefined,
  pmra: 2000 * random() - 1000,
  pmdec: 2000 * random() - 1000,
}));
const OWN = FAR.slice(0, 24).map((spot, k) => ({ id: k, ...near(spot, k % 3 ? 0.001 : 0.04, random) }));
const ROLES = { sigma: 'err', pmra: 'pmra', pmdec: 'pmdec', epoch: 2000 };
const EXTREMES = { sigmaRangeArcsec: [1, 5], maxMotionMasPerYear: 1500 };
const SMALL = { approximateRows: 230, maxRadiusDeg: 90 };
const PROTOCOLS = ['cone', 'tap', 'upload'];
const POLE = { circle: { ra: 0, dec: 90, radiusArcsec: 600 } };

const MATCH = `query ($input: CrossMatchInput!, $first: Int! = 1000, $after: String) {
  result: crossMatch(input: $input, first: $first, after: $after) {
    nodes { members { id ra dec values } separationsArcsec chiSquare } pageInfo { hasNextPage endCursor } } }`;
const POINTS = `query ($catalog: String!, $within: RegionInput, $where: Filter, $after: String) {
  result: points(catalog: $catalog, within: $within, where: $where, first: 25, after: $after) {
    nodes { id ra dec values } pageInfo { hasNextPage endCursor } } }`;

let gateway: TestGateway;
let proxy: Awaited<ReturnType<typeof startProxy>>;
let flags: string[];

beforeAll(async () => {
  const [theirs, ours] = [await newDatabase('sqlite'), await newDatabase('sqlite')];
  const roles = Object.entries({ id: 'id', ...ROLES }).flatMap(([flag, value]) => [`--${flag}`, `${value}`]);
  const importing = importRows(ours, 'copy', FAR, ...roles).then(() => importRows(ours, 'own', OWN, '--sigma', '2'));
  await importRows(theirs, 'far', FAR, ...roles);
  await Promise.all([importing, importRows(theirs, 'numbered', OWN)]);
  await importRows(theirs, 'II/246/out', FAR, ...roles);
  proxy = await startProxy((await startGateway([theirs])).url);
  const [cone, tap] = [{ cone: `${proxy.url}/scs/far` }, { tap: `${proxy.url}/tap`, table: 'far' }];
  const strict = (await startGateway([theirs], ['--max-first', '7'])).url;
  const remotes = [
    ...Object.entries({ cone, tap: { ...tap, uploads: false }, upload: tap }).flatMap(([name, address]) => [
      { name, ...address, ...ROLES, ...EXTREMES, ...SMALL, retries: 1 },
      { name: `${name}_7`, ...address, ...ROLES, ...SMALL, maxRows: 7 },
      { name: `${name}_strict`, ...JSON.parse(JSON.stringify(address).replace(proxy.url, strict)), ...ROLES, ...SMALL },
    ]),
    { name: 'plain', ...cone, ...ROLES, concurrency: 2 },
    { name: 'hasty', ...cone, timeoutSeconds: 1, retries: 0 },
    { name: 'narrow', ...cone, ...ROLES, ...SMALL, maxReplyBytes: 4000 },
    { name: 'wrong', ...cone, ...ROLES, ...SMALL, sigmaRangeArcsec: [1, 2] },
    { name: 'secret', cone: cone.cone.replace('//', '//me:hunter2@'), retries: 0 },
    { name: 'vizier', ...tap, table: 'II/246/out', ...ROLES, ...SMALL },
    { name: 'numbered', ...tap, table: 'numbered', ...SMALL },
    { name: 'down', cone: `${proxy.url}/scs/absent`, retries: 0 },
  ];
  flags = ['--config', writeFile('remotes.json', JSON.stringify({ db: [ours], remotes }))];
  gateway = await startGateway([], flags);
  for (const { name } of remotes)
    await gateway.ask('query ($name: String!) { catalog(name: $name) { name } }', { name });
});

const pair = (catalog: string, role = 'MUST') => [{ catalog: 'own' }, { catalog, role }];
const byRadius = (catalog: string, role?: string) => ({ members: pair(catalog, role), by: { radiusArcsec: 12 } });
const matches = (input: object, first?: number) => allPages(gateway, MATCH, { input, first });

/** `ask` must give the same for the remote as for the copy, and that must not be nothing. */
async function expectAsLocal(remote: string, ask: (catalog: string) => Promise<any>) {
  const local = await ask('copy');
  expect(Object.keys(local).length).toBeGreaterThan(0);
  expect(await ask(remote)).toEqual(local);
}

async function misbehaving(behaviour: Behaviour, check: () => Promise<unknown>) {
  const usual = proxy.behaviour;
  Object.assign(proxy, { behaviour, requests: [], mostOpen: 0 });
  await check().finally(() => (proxy.behaviour = usual));
}

async function expectUnavailable(catalog: string, reason: string) {
  const reply = await gateway.ask(MATCH, { input: byRadius(catalog, 'NOT') });
  expect(reply.data).toBeNull();
  expect(reply.errors![0].extensions.code).toBe('CATALOG_UNAVAILABLE');
  expect(reply.errors![0].message).toMatch(new RegExp(`"${catalog}".*${reason}`));
  expect(JSON.stringify(reply)).not.toMatch(/127\.0\.0\.1|hunter2/);
}

test('remotes are listed beside the other catalogs, though one is down', async () => {
  const { catalogs } = await gateway.data('{ catalogs { name rowCount hasErrors columns { name type } } }');
  const named = (name: string) => catalogs.find((catalog: any) => catalog.name === name);
  for (const name of PROTOCOLS) expect(named(name)).toEqual({ ...named('copy'), name, rowCount: null });
  expect(named('down')).toBeUndefined();
  await expectUnavailable('down', 'reports an error');

  const { stdout } = await skygraph('list', ...flags);
  expect(stdout).toMatch(/^cone +- +7 +remote Cone Search/m);
  expect(stdout).toMatch(/^down +- +- +remote Cone Search \(unavailable\)/m);
});

describe.each(PROTOCOLS)('over %s', (remote) => {
  test.each(['MUST', 'MAY', 'NOT'])('a %s member matches as a local one', (role) =>
    expectAsLocal(remote, (catalog) => matches(byRadius(catalog, role))),
  );

  test('an anchor matches as a local one', async () => {
    for (const role of ['MUST', 'NOT']) {
      const members = (catalog: string) => [{ catalog }, { catalog: 'own', role }];
      await expectAsLocal(remote, (catalog) => matches({ members: members(catalog), by: { radiusArcsec: 12 } }));
    }
  });

  test('errors, motions, filters and pages of a match', async () => {
    const members = (catalog: string) => [{ catalog: 'own' }, { catalog, where: { column: 'mag', lt: 14 } }];
    const input = { by: { maxChiSquare: 20 }, epoch: 2020, find: 'ONE_TO_ONE' };
    await expectAsLocal(remote, (catalog) => matches({ ...input, members: members(catalog) }, 8));
  });

  test('points, in pages', async () => {
    await expectAsLocal(remote, (catalog) => allPages(gateway, POINTS, { catalog, within: POLE }));
    const within = { circle: { ra: 0, dec: 0, radiusArcsec: 60 } };
    const where = { not: { column: 'mag', gt: 9 } };
    await expectAsLocal(remote, (catalog) => allPages(gateway, POINTS, { catalog, within, where }));
  });

  test('counts, nearest and neighbors', () =>
    expectAsLocal(remote, (catalog) =>
      gateway.data(
        `query ($catalog: String!) {
          points(catalog: $catalog) { totalCount }
          nearest(catalog: $catalog, to: { ra: 359.9, dec: 60 }, first: 3) {
            separationArcsec point { id values neighbors(radiusArcsec: 30) { point { id float(column: "mag") } } } } }`,
        { catalog },
      ),
    ));

  test('a download', () =>
    expectAsLocal(remote, async (catalog) => {
      const response = await fetch(`${gateway.url}/scs/${catalog}?RA=0&DEC=-90&SR=1`);
      return (await response.text()).match(/<TR>.*/g);
    }));

  test('a service that caps its rows without saying so', async () => {
    let cuts = 0;
    const capping: Behaviour = async ({ forward }) => {
      const text = await forward();
      cuts += Number(text.includes('OVERFLOW'));
      return capped(text, 7);
    };
    const members = (catalog: string) => [{ rows: [{ id: 'pole', ra: 0, dec: 90 }] }, { catalog }];
    await misbehaving(capping, () =>
      expectAsLocal(`${remote}_7`, (catalog) => matches({ members: members(catalog), by: { radiusArcsec: 50 } })),
    );
    expect(cuts).toBeGreaterThan(0);
  });

  test('a gateway that refuses more than a few rows', () => {
    const members = (catalog: string) => [{ rows: [{ id: 'pole', ra: 0, dec: 90 }] }, { catalog }];
    return expectAsLocal(`${remote}_strict`, async (catalog) => {
      const found = await matches({ members: members(catalog), by: { radiusArcsec: 50 } });
      expect(found.length).toBeGreaterThan(7);
      return found;
    });
  });

  test('a slow service', () =>
    misbehaving(
      ({ forward }) => sleep(50).then(forward),
      () => expectAsLocal(remote, (catalog) => matches(byRadius(catalog, 'MAY'))),
    ));

  test('a service that dies in the middle of a reply', async () => {
    const dying: Behaviour = async ({ forward, response }) => {
      const text = await forward();
      response.write(text.slice(0, text.lastIndexOf('<TR>')), () => response.destroy());
    };
    await misbehaving(dying, () => expectUnavailable(remote, 'cut short'));
    await misbehaving(
      async ({ forward }) => (await forward()).split('</TABLEDATA>')[0],
      () => expectUnavailable(remote, 'cut short'),
    );
    let calls = 0;
    await misbehaving(
      (exchange) => (calls++ === 0 ? dying(exchange) : exchange.forward()),
      () => expectAsLocal(remote, (catalog) => matches(byRadius(catalog))),
    );
  });
});

test('TAP looks up ids, whatever is in them, and Cone Search says that it cannot', async () => {
  const query = 'query ($catalog: String!, $id: ID!) { point(catalog: $catalog, id: $id) { id ra values } }';
  for (const id of [ODD_ID, 'f3', 'F3', "' OR ''='"])
    await expectAsLocal('tap', (catalog) => gateway.data(query, { catalog, id }));
  expect((await gateway.data(query, { catalog: 'numbered', id: '5' })).point.ra).toBe(OWN[5].ra);
  expect((await gateway.data(query, { catalog: 'numbered', id: '5 OR 1' })).point).toBeNull();
  await expect(gateway.data(query, { catalog: 'cone', id: 'f3' })).rejects.toThrow('cannot look up an id');
});

test('a table is named as VizieR prints it', () => expectAsLocal('vizier', (catalog) => matches(byRadius(catalog))));

test("a service that puts its columns' names in quotes", () =>
  misbehaving(
    async ({ forward }) => (await forward()).replace(/(<FIELD[^>]* name=)"(id|ra|mag)"/g, '$1"&quot;$2&quot;"'),
    async () => {
      const fresh = await startGateway([], flags);
      await expectAsLocal('tap', (catalog) => allPages(fresh, POINTS, { catalog, within: POLE }));
    },
  ));

test('ADQL joins a remote', () =>
  expectAsLocal('upload', (catalog) =>
    tapRows(
      gateway,
      `SELECT a.id, b.id, b.mag FROM own AS a LEFT JOIN "${catalog}" AS b
       ON DISTANCE(a.ra, a.dec, b.ra, b.dec) < 0.003 ORDER BY 1, 2`,
    ),
  ));

test('one upload holds all the probes of a match', () =>
  misbehaving(proxy.behaviour, async () => {
    await gateway.data('query ($input: CrossMatchInput!) { crossMatch(input: $input) { nodes { members { id } } } }', {
      input: byRadius('upload'),
    });
    expect(proxy.requests.map(({ body }) => body.includes('TAP_UPLOAD'))).toEqual([true]);
  }));

test('a remote anchor is probed, a few cones at a time', () =>
  misbehaving(
    ({ forward }) => sleep(20).then(forward),
    async () => {
      const members = (catalog: string) => [{ catalog }, { catalog: 'own' }];
      await expectAsLocal('plain', (catalog) => matches({ members: members(catalog), by: { radiusArcsec: 12 } }));
      const radii = proxy.requests.map(({ url }) => Number(/SR=([\d.]+)/.exec(url)![1]));
      expect(radii.length).toBeLessThanOrEqual(OWN.length);
      expect(Math.max(...radii)).toBeLessThan(0.2);
      expect(proxy.mostOpen).toBe(2);
    },
  ));

test('errors and motions are refused unless their extremes are stated, and truly', async () => {
  const byErrors = (catalog: string) => ({ members: pair(catalog), by: { maxChiSquare: 20 } });
  await expect(matches(byErrors('plain'))).rejects.toThrow('sigmaRangeArcsec');
  await expect(matches({ ...byRadius('plain'), epoch: 2020 })).rejects.toThrow('maxMotionMasPerYear');
  await expect(matches(byErrors('wrong'))).rejects.toThrow('beyond the sigmaRangeArcsec');
});

test('a declared overflow, a reply that is too large and an unstated round cap are all split', async () => {
  const members = (catalog: string) => [{ rows: [{ id: 'origin', ra: 0, dec: 0 }] }, { catalog }];
  for (const remote of ['narrow', 'cone_7']) {
    await misbehaving(proxy.behaviour, async () => {
      await expectAsLocal(remote, (catalog) => matches({ members: members(catalog), by: { radiusArcsec: 70 } }));
      expect(proxy.requests.length).toBeGreaterThan(2);
    });
  }
  await misbehaving(
    async ({ forward }) => capped(await forward(), 100),
    async () => {
      const { points } = await gateway.data('{ points(catalog: "upload") { totalCount } }');
      expect(points.totalCount).toBe(FAR.length);
    },
  );
});

test('an overflow that no split ends is an error', () =>
  misbehaving(
    () => '<VOTABLE><RESOURCE><INFO name="QUERY_STATUS" value="OVERFLOW"/></RESOURCE></VOTABLE>',
    async () => {
      await expectUnavailable('cone', 'cuts its reply short');
      expect(proxy.requests.length).toBeLessThan(200);
    },
  ));

test.each([429, 503])('status %i is tried again, no sooner than it asks', async (status) => {
  await misbehaving(
    ({ forward, response }) =>
      proxy.requests.length > 1 ? forward() : void response.writeHead(status, { 'retry-after': '1' }).end(),
    async () => {
      await expectAsLocal('upload', (catalog) => matches(byRadius(catalog)));
      expect(proxy.requests[1].at - proxy.requests[0].at).toBeGreaterThanOrEqual(1000);
    },
  );
  await misbehaving(
    ({ response }) => void response.writeHead(status).end(),
    async () => {
      await expectUnavailable('upload', `status ${status}`);
      expect(proxy.requests).toHaveLength(2);
    },
  );
});

test('a silent service times out, and is let go when the caller leaves', () =>
  misbehaving(
    () => undefined,
    async () => {
      await expectUnavailable('hasty', 'did not answer within 1 seconds');
      await expect.poll(() => proxy.open, { timeout: 5000 }).toBe(0);
      const caller = new AbortController();
      const body = JSON.stringify({ query: MATCH, variables: { input: byRadius('plain') } });
      const headers = { 'content-type': 'application/json' };
      fetch(`${gateway.url}/graphql`, { method: 'POST', headers, body, signal: caller.signal }).catch(() => {});
      await expect.poll(() => proxy.open, { timeout: 5000 }).toBe(2);
      caller.abort();
      await expect.poll(() => proxy.open, { timeout: 5000 }).toBe(0);
    },
  ));

test('a query does not outlast its time while a remote is asked for its columns', () =>
  misbehaving(
    () => undefined,
    async () => {
      const brief = await startGateway([], [...flags, '--timeout-seconds', '1']);
      const { errors } = await brief.ask('{ points(catalog: "cone") { totalCount } }');
      expect(errors![0].extensions.code).toBe('TIMEOUT');
      // The answer did not wait for that request to end.
      expect(proxy.open).toBe(1);
      await brief.stop();
    },
  ));

test('a redirect is followed on the same host only', async () => {
  const results: string[] = [];
  await misbehaving(
    async ({ request, response, forward }) => {
      if (request.url!.startsWith('/result/')) return results[Number(request.url!.slice('/result/'.length))];
      response.writeHead(303, { location: `/result/${results.push(await forward()) - 1}` }).end();
    },
    () => expectAsLocal('upload', (catalog) => matches(byRadius(catalog))),
  );
  const other = await startProxy();
  await misbehaving(
    ({ request, response }) => void response.writeHead(307, { location: other.url + request.url }).end(),
    () => expectUnavailable('secret', 'another host'),
  );
  expect(other.requests).toEqual([]);
});

test('credentials go to the service, and its own words do not come back', () =>
  misbehaving(
    () => `<VOTABLE><INFO name="Error" value="me:hunter2 may not use ${proxy.url}"/></VOTABLE>`,
    async () => {
      await expectUnavailable('secret', 'reports an error');
      expect(proxy.requests[0].authorization).toBe(`Basic ${btoa('me:hunter2')}`);
    },
  ));
