// A real DaCHS as the remote, compared with a local copy of its table and with brute force.
import { beforeAll, describe, expect, test } from 'vitest';
import { hasDachs, startDachs, type DachsColumn } from '../../support/dachs.js';
import { seededRandom } from '../../support/random.js';
import { distance, near, offset, roundSeams, SEAMS, type Spot } from '../../support/sky.js';
import {
  afterFile,
  allPages,
  importRows,
  newDatabase,
  startGateway,
  writeFile,
  type TestGateway,
} from '../../support/stack.js';
import { radiusArcsecOf, REFUSALS, startProxy, type Behaviour } from './proxy.js';

const random = seededRandom(31);
const unless = (missing: boolean, value: unknown) => (missing ? null : value);
/** Its ids are all as long, since Cone Search sends them as text and equal positions are ordered by id. */
const STARS = roundSeams(150, 0.02, random).map(({ ra, dec }, k) => ({
  Source_ID: String(2n ** 62n + BigInt(k)),
  RAJ2000: ra,
  DEJ2000: dec,
  Vmag: unless(k % 5 === 0, k + 0.25),
  vmag: k + 0.5,
  'B-V': unless(k % 7 === 0, -k / 4 + 1),
  size: unless(k % 3 === 0, k),
  distance: k / 7,
  Area: k + 0.75,
  Name: unless(k % 4 === 0, `o'Neil <${k}>`),
}));
const spotOf = (star: (typeof STARS)[0]) => ({ ra: star.RAJ2000, dec: star.DEJ2000 });
const OWN = STARS.slice(0, 4).map((star, id) => ({ id, ...near(spotOf(star), id % 3 ? 0.001 : 0.04, random) }));
const COLUMNS: DachsColumn[] = [
  { name: 'Source_ID', type: 'bigint', ucd: 'meta.id;meta.main' },
  { name: 'RAJ2000', type: 'double precision', ucd: 'pos.eq.ra;meta.main', unit: 'deg' },
  { name: 'DEJ2000', type: 'double precision', ucd: 'pos.eq.dec;meta.main', unit: 'deg' },
  ...['Vmag', 'vmag', 'B-V'].map((name) => ({ name: `quoted/${name}`, type: 'real' })),
  { name: 'quoted/size', type: 'integer' },
  { name: 'distance', type: 'double precision' },
  { name: 'Area', type: 'real' },
  { name: 'Name', type: 'text' },
];
const OTHER_COLUMNS = Object.keys(STARS[0]).slice(3);

const POINT = `id ra dec values(columns: ${JSON.stringify(OTHER_COLUMNS)})`;
const MATCH = `query ($input: CrossMatchInput!, $after: String) {
  result: crossMatch(input: $input, first: 1000, after: $after) {
    nodes { members { id ra dec } separationsArcsec } pageInfo { hasNextPage endCursor } } }`;
const POINTS = `query ($catalog: String!, $within: RegionInput, $first: Int!, $after: String) {
  result: points(catalog: $catalog, within: $within, first: $first, after: $after) {
    nodes { ${POINT} } pageInfo { hasNextPage endCursor } } }`;

describe.skipIf(!hasDachs)('DaCHS', () => {
  let gateway: TestGateway;
  let proxy: Awaited<ReturnType<typeof startProxy>>;
  let results: typeof proxy;
  const forwarding: Behaviour = ({ forward }) => forward();

  beforeAll(async () => {
    const signed = STARS.map((star) => ({ ...star, RAJ2000: star.RAJ2000 - (star.RAJ2000 >= 180 ? 360 : 0) }));
    const tables = Object.entries({ stars: STARS, signed });
    const dachs = await startDachs(
      tables.map(([name, rows]) => ({ name, columns: COLUMNS, rows: rows.map(Object.values) })),
    );
    afterFile(dachs.stop);
    const database = await newDatabase('sqlite');
    await importRows(database, 'copy', STARS, '--id', 'Source_ID');
    await importRows(database, 'own', OWN);
    proxy = await startProxy(dachs.url);
    results = await startProxy();
    const addresses = (url: string) => ({
      cone: { cone: url + dachs.conePath('stars') },
      tap: { tap: `${url}/tap`, table: 'sky.stars', uploads: false },
      upload: { tap: `${url}/tap`, table: 'sky.stars' },
    });
    const { upload } = addresses(proxy.url);
    const remotes = [
      ...Object.entries(addresses(dachs.url)).flatMap(([name, address]) => [
        { name, ...address },
        { name: `${name}_13`, ...address, maxRows: 13 },
      ]),
      ...Object.entries(addresses(proxy.url)).map(([name, address]) => ({ name: `watched ${name}`, ...address })),
      ...[...Object.keys(REFUSALS), 'ranges', 'down', 'unlisted'].map((name) => ({ name, ...upload })),
      { name: 'narrow', ...addresses(proxy.url).tap },
      { name: 'signed', ...addresses(dachs.url).upload, table: 'sky.signed' },
      { name: 'signed ranges', ...upload, table: 'sky.signed' },
      { name: 'moved', ...upload, token: 'hunter2', redirectHosts: [new URL(results.url).host] },
    ].map((remote) => ({ ...remote, approximateRows: 1e7, retries: 0 }));
    gateway = await startGateway(
      [],
      ['--config', writeFile('dachs.json', JSON.stringify({ db: [database], remotes }))],
    );
  });

  const points = (catalog: string, within: object, first = 1000) =>
    allPages(gateway, POINTS, { catalog, within, first });
  const match = (members: object[], more = {}) =>
    allPages(gateway, MATCH, { input: { members, by: { radiusArcsec: 12 }, ...more } });
  const ownWith = (catalog: string, role = 'MUST') => match([{ catalog: 'own' }, { catalog, role }]);
  const open = (name: string) => gateway.data('query ($name: String!) { catalog(name: $name) { name } }', { name });

  async function expectAsLocal(remote: string, ask: (catalog: string) => Promise<any>) {
    const local = await ask('copy');
    expect(Object.keys(local).length).toBeGreaterThan(0);
    expect(await ask(remote)).toEqual(local);
  }

  async function expectCircle(catalog: string, centre: Spot, radiusArcsec: number, first?: number) {
    const inside = STARS.filter((star) => distance(spotOf(star), centre) <= radiusArcsec / 3600);
    const found = await points(catalog, { circle: { ...centre, radiusArcsec } }, first);
    expect(inside.length).toBeGreaterThan(0);
    expect(found.toSorted((a, b) => a.id.localeCompare(b.id))).toEqual(
      inside.map(({ Source_ID, RAJ2000, DEJ2000, ...values }) => ({
        id: Source_ID,
        ra: expect.closeTo(RAJ2000, 11),
        dec: DEJ2000,
        values,
      })),
    );
  }

  /** The requests that pass the proxy meanwhile. */
  async function watch(check: () => Promise<unknown>, behaviour = forwarding) {
    Object.assign(proxy, { behaviour, requests: [] });
    await check().finally(() => (proxy.behaviour = forwarding));
    return proxy.requests;
  }

  const refusing =
    (words: RegExp, refusal = REFUSALS['status 400']): Behaviour =>
    (exchange) =>
      (words.test(exchange.body) ? refusal : forwarding)(exchange);

  describe.each(['cone', 'tap', 'upload'])('as %s', (remote) => {
    test('points have every value, at the poles and across RA 0', async () => {
      for (const centre of SEAMS.slice(0, 3)) await expectCircle(remote, centre, 60, centre.dec === 0 ? 10 : 1000);
    });

    test('nearest and neighbors', () =>
      expectAsLocal(remote, (catalog) =>
        gateway.data(
          `query ($catalog: String!) { nearest(catalog: $catalog, to: { ra: 359.9, dec: 60 }, first: 3) {
            separationArcsec point { ${POINT} neighbors(radiusArcsec: 30) { point { ${POINT} } } } } }`,
          { catalog },
        ),
      ));

    test('a match, in each role', async () => {
      for (const role of ['MUST', 'MAY', 'NOT']) await expectAsLocal(remote, (catalog) => ownWith(catalog, role));
      const within = { circle: { ra: 0, dec: -90, radiusArcsec: 50 } };
      await expectAsLocal(remote, (catalog) => match([{ catalog }, { catalog: 'own', role: 'MAY' }], { within }));
    });

    test('an overflow is split', () =>
      expectAsLocal(`${remote}_13`, async (catalog) => {
        const rows = [SEAMS[2], SEAMS[3]].map((spot, id) => ({ id, ...spot }));
        const found = await match([{ rows }, { catalog }], { by: { radiusArcsec: 72 } });
        expect(found.length).toBeGreaterThan(26);
        return found;
      }));
  });

  test("the distance from a cone's centre is no column", async () => {
    const { catalog } = await gateway.data('{ catalog(name: "cone") { columns { name } } }');
    expect(catalog.columns.map(({ name }: any) => name).sort()).toEqual(Object.keys(STARS[0]).sort());
  });

  test('a point by its 64-bit id', async () => {
    const query = `query ($catalog: String!, $id: ID!) { point(catalog: $catalog, id: $id) { ${POINT} } }`;
    for (const id of [STARS[0].Source_ID, STARS[1].Source_ID, '7'])
      await expectAsLocal('tap', (catalog) => gateway.data(query, { catalog, id }));
  });

  test('a table that keeps RA from -180 to 180', async () => {
    for (const centre of [SEAMS[2], SEAMS[4], SEAMS[6]]) await expectCircle('signed', centre, 60);
  });

  test.each(['cone', 'tap'])('5 arcseconds ask the %s service for 6', async (protocol) => {
    const catalog = `watched ${protocol}`;
    const to = offset(spotOf(STARS[20]), 2 / 3600, 45);
    const within = { circle: { ...to, radiusArcsec: 5 } };
    const by = { radiusArcsec: 5 };
    const nearest = (fields: string) => () =>
      gateway.data(
        `{ nearest(catalog: "${catalog}", to: { ra: ${to.ra}, dec: ${to.dec} }, maxArcsec: 5) { ${fields} } }`,
      );
    await open(catalog);
    for (const [ask, radii] of [
      [() => expectCircle(catalog, to, 5), [6]],
      [
        () =>
          gateway.data(
            `query ($within: RegionInput) { points(catalog: "${catalog}", within: $within) { totalCount } }`,
            { within },
          ),
        [6],
      ],
      [nearest('point { id }'), [6]],
      [nearest('point { neighbors(radiusArcsec: 5) { separationArcsec } }'), [6, 6]],
      [() => match([{ rows: [{ id: 1, ...to }] }, { catalog }], { by }), [6]],
      [() => match([{ catalog }, { catalog: 'own', role: 'MAY' }], { by, within }), [6]],
    ] as const)
      expect((await watch(ask)).map(radiusArcsecOf)).toEqual(radii.map((radius) => expect.closeTo(radius)));
  });

  test('one upload holds all the probes of a match', async () => {
    await open('watched upload');
    const requests = await watch(() => ownWith('watched upload'));
    expect(requests.map(({ body }) => body.includes('TAP_UPLOAD'))).toEqual([true]);
  });

  test.each(Object.entries(REFUSALS))('an upload refused with %s gives way to cones', async (catalog, refusal) => {
    const rows = OWN.slice(1, 3);
    const uploads = async () => {
      const ask = () => expectAsLocal(catalog, (catalog) => match([{ rows }, { catalog, role: 'MAY' }]));
      return (await watch(ask, refusing(/TAP_UPLOAD/, refusal))).filter(({ body }) => body.includes('TAP_UPLOAD'));
    };
    expect(await uploads()).toHaveLength(2);
    expect(await uploads()).toHaveLength(0);
  });

  test.each(['ranges', 'signed ranges'])('refused geometry gives way to %s', async (catalog) => {
    const ids = async (catalog: string) =>
      (await ownWith(catalog)).map(({ members }) => members.map(({ id }: any) => id));
    await watch(() => expectAsLocal(catalog, ids), refusing(/CIRCLE/));
    const requests = await watch(async () => {
      for (const centre of SEAMS.slice(1, 5)) await expectCircle(catalog, centre, 60);
      await expectCircle(catalog, { ra: 200, dec: 89.99 }, 70);
    });
    expect(requests.filter(({ body }) => !body.includes('BETWEEN'))).toEqual([]);
  });

  test('a refused wide cone gives way to smaller ones', async () => {
    const narrow: Behaviour = (exchange) =>
      (radiusArcsecOf({ url: '', body: exchange.body }) > 60 ? REFUSALS['status 500'] : forwarding)(exchange);
    await watch(() => expectCircle('narrow', SEAMS[2], 70), narrow);
    const requests = await watch(() => expectCircle('narrow', SEAMS[1], 40));
    expect(Math.max(...requests.map(radiusArcsecOf))).toBeLessThanOrEqual(36);
  });

  test('an outage fails after few requests, and costs no ability', async () => {
    await watch(
      () => open('down'),
      (exchange) => (exchange.request.url!.endsWith('capabilities') ? REFUSALS['status 500'] : forwarding)(exchange),
    );
    const requests = await watch(
      () => expect(ownWith('down', 'NOT')).rejects.toThrow('status 500'),
      REFUSALS['status 500'],
    );
    expect(requests).toHaveLength(4);
    const after = await watch(() => expectAsLocal('down', ownWith));
    expect(after.at(-1)!.body).toContain('TAP_UPLOAD');
  });

  test('a 303 after a POST is followed to a listed host, without the token', async () => {
    const replies: string[] = [];
    results.behaviour = ({ request }) => (request.method === 'GET' ? replies[Number(request.url!.slice(1))] : '');
    const moving: Behaviour = async ({ response, forward }) =>
      void response.writeHead(303, { location: `${results.url}/${replies.push(await forward()) - 1}` }).end();
    await watch(() => expect(ownWith('unlisted')).rejects.toThrow('redirectHosts'), moving);
    expect(results.requests).toEqual([]);
    const requests = await watch(() => expectAsLocal('moved', ownWith), moving);
    expect(new Set(requests.map(({ authorization }) => authorization))).toEqual(new Set(['Bearer hunter2']));
    expect(results.requests.map(({ authorization }) => authorization)).toEqual(requests.map(() => undefined));
  });
});
