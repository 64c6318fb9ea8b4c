import { request } from 'node:http';
import { getIntrospectionQuery } from 'graphql';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { importRows, newDatabase, startGateway, TOKEN, type TestGateway } from '../support/stack.js';

const ROWS = 20_000;
const times = (count: number, text: (k: number) => string) =>
  Array.from({ length: count }, (_, k) => text(k)).join(' ');
const match = (radiusArcsec: number, more = {}) => ({
  members: [{ catalog: 'field' }, { catalog: 'field' }],
  by: { radiusArcsec },
  ...more,
});
const COUNT = 'query ($input: CrossMatchInput!) { crossMatch(input: $input) { totalCount } }';
const CHEAP = '{ points(catalog: "field", within: {circle: {ra: 10.5, dec: 0.5, radiusArcsec: 60}}) { totalCount } }';
const post = ({ url }: TestGateway, path: string, body: string, headers = {}) =>
  fetch(url + path, { method: 'POST', body, headers: { 'content-type': 'application/json', ...headers } });
const refusal = (words: RegExp, code = 'LIMIT_EXCEEDED') => ({
  errors: [{ message: expect.stringMatching(words), extensions: { code } }],
});

let db: string;
let gateway: TestGateway;

beforeAll(async () => {
  db = await newDatabase('sqlite');
  // An even grid over one square degree.
  const rows = Array.from({ length: ROWS }, (_, id) => {
    const [ra, dec] = [10 + ((id % 200) + 0.5) / 200, (Math.floor(id / 200) + 0.5) / 100];
    return { id, ra, dec, name: `s${id}`, a: id, b: id, c: id, d: id, e: id, f: id };
  });
  await importRows(db, 'field', rows);
  gateway = await startGateway([db], ['--max-request-bytes', '2000000']);
});

describe('the size of a request', () => {
  test.each(['/graphql', '/download/points', '/scs/field', '/tap/sync'])('is limited at %s', async (path) => {
    const reply = await post(gateway, path, ' '.repeat(2_000_001));
    const [status, text] = [reply.status, await reply.text()];
    expect([status, text]).toEqual([413, expect.stringContaining('A request may have 2000000 bytes')]);
    if (!/scs|tap/.test(path)) expect(JSON.parse(text)).toMatchObject(refusal(/bytes/));
  });

  const doubling = times(25, (k) => `fragment f${k} on Query { ...f${k + 1} ...f${k + 1} }`);
  test.each([
    ['tokens', `{ catalog(name: [${'1 '.repeat(200_000)}]) { name } }`, /200000 tokens/],
    ['comments', `${'#\n'.repeat(60_000)}{ __typename }`, /50000 lines/],
    ['fields', `${'{ a '.repeat(40)}${'}'.repeat(40)}`, /nested too deep/],
    ['brackets', `{ catalog(name: ${'['.repeat(500)}${']'.repeat(500)}) { name } }`, /nested too deep/],
    ['a stack of brackets', `{ catalog(name: ${'['.repeat(90_000)}${']'.repeat(90_000)}) { name } }`, /too deep/],
    ['aliases', `{ ${times(1001, (k) => `a${k}: __typename`)} }`, /1000 aliases/],
    ['fragments that double', `{ ...f0 } ${doubling} fragment f25 on Query { __typename }`, /5000 fields|repeats/],
    ['unused fragments', `{ __typename } ${doubling} fragment f25 on Query { __typename }`, /5000 fields|repeats/],
    ['repeated fields', `{ ${'catalog(name: "x") { name } '.repeat(2000)} }`, /repeats its fields/],
    ['directives', `{ __typename ${'@a '.repeat(6000)} }`, /5000 fields/],
  ])('counts %s', async (_, query, words) => {
    expect(await gateway.ask(query)).toMatchObject(refusal(words));
  });

  test('counts the depth of JSON, but not of brackets in its strings', async () => {
    const deep = (depth: number) => `${'{"complement":'.repeat(depth)}{}${'}'.repeat(depth)}`;
    const replies = [
      await post(gateway, '/graphql', `{"query":"{__typename}","variables":${deep(50_000)}}`),
      await post(gateway, '/download/points', `{"catalog":"field","within":${deep(50_000)}}`),
      await fetch(`${gateway.url}/graphql?query={__typename}&variables=${deep(300)}`),
    ];
    for (const reply of replies) expect(await reply.json()).toMatchObject(refusal(/nested too deep/));
    const name = `\\"${'['.repeat(400)}`;
    expect(await gateway.data('query ($name: String!) { catalog(name: $name) { name } }', { name })).toEqual({
      catalog: null,
    });
  });

  test('refuses batches and cycles, and leaves other mistakes to GraphQL', async () => {
    expect(await (await post(gateway, '/graphql', '[{"query":"{__typename}"}]')).json()).toMatchObject(
      refusal(/Batches/),
    );
    expect(await gateway.ask('{ ...a } fragment a on Query { ...a }')).toMatchObject(
      refusal(/itself/, 'BAD_USER_INPUT'),
    );
    expect(await gateway.ask('{ catalogs {')).toMatchObject(refusal(/Syntax/, 'GRAPHQL_PARSE_FAILED'));
    const { errors } = await gateway.ask(COUNT, { input: 'x'.repeat(100_000) });
    expect(errors![0].message.length).toBeLessThan(3000);
  });

  test('allows introspection, and regions at the greatest depth', async () => {
    expect((await gateway.data(getIntrospectionQuery())).__schema.types.length).toBeGreaterThan(40);
    let of: object = { circle: { ra: 0, dec: 0, radiusArcsec: 1 } };
    for (let depth = 0; depth < 32; depth++) of = { union: [of] };
    expect(await gateway.data('query ($of: RegionInput!) { region(of: $of) { isEmpty } }', { of })).toEqual({
      region: { isEmpty: false },
    });
  });
});

describe('cost', () => {
  let small: TestGateway;
  beforeAll(async () => {
    small = await startGateway([db], ['--max-cost', '150000', '--max-corners', '100', '--max-json-values', '5000']);
  });
  const tooMuch = refusal(/150000 values/);
  const page = (first: number | string, fields: string) =>
    `points(catalog: "field", first: ${first}) { nodes { ${fields} } }`;

  test('adds up aliases, however `first` is given', async () => {
    expect((await small.data(`{ ${page(ROWS, 'id')} }`)).points.nodes).toHaveLength(ROWS);
    expect(await small.ask(`{ a: ${page(ROWS, 'id')} b: ${page(ROWS, 'id')} }`)).toMatchObject(tooMuch);
    const query = `query ($n: Int! = ${ROWS}) { a: ${page('$n', 'id')} b: ${page('$n', 'id')} }`;
    expect(await small.ask(query)).toMatchObject(tooMuch);
    expect((await small.data(query, { n: 2 })).b.nodes).toHaveLength(2);
    expect(await small.ask(`{ ${page(ROWS, `${'x'.repeat(1000)}: id`)} }`)).toMatchObject(tooMuch);
    expect(await gateway.ask(`{ ${times(100, (k) => `a${k}: ${page(100_000, 'id')}`)} }`)).toMatchObject(
      refusal(/values/),
    );
  });

  test('counts the cells of `values` that there are', async () => {
    expect(await small.ask(`{ ${page(ROWS, 'values')} }`)).toMatchObject(tooMuch);
    expect(
      await small.ask(
        `{ ${page(
          1000,
          times(20, (k) => `v${k}: values`),
        )} }`,
      ),
    ).toMatchObject(tooMuch);
    const few = `{ points(catalog: "field", first: ${ROWS}, where: {column: "a", lt: 3}) { totalCount nodes { values } } }`;
    expect((await small.data(few)).points.nodes).toHaveLength(3);
  });

  test('multiplies out neighbors of neighbors', async () => {
    const around = (inner: string) => `neighbors(radiusArcsec: 150) { point { ${inner} } }`;
    expect((await small.data(`{ ${page(10, around('id'))} }`)).points.nodes[0].neighbors.length).toBeGreaterThan(20);
    expect(await small.ask(`{ ${page(10, around(around(around('id'))))} }`)).toMatchObject(tooMuch);
  });

  test('gives an error once where every row has it', async () => {
    expect(await small.ask(`{ ${page(5000, 'float(column: "name")')} }`)).toEqual(
      refusal(/holds text/, 'BAD_USER_INPUT'),
    );
  });

  test('adds up the regions and the JSON of a request', async () => {
    const polygon = Array.from({ length: 100 }, (_, k) => ({ ra: Math.cos(k / 16), dec: Math.sin(k / 16) }));
    const query = (count: number) =>
      `query ($of: RegionInput!) { ${times(count, (k) => `r${k}: region(of: $of) { name }`)} }`;
    expect((await small.ask(query(2), { of: { polygon } })).errors).toBeUndefined();
    expect(await small.ask(query(11), { of: { polygon } })).toMatchObject(refusal(/1000 corners/));
    expect(await small.ask('{ __typename }', { x: Array(5000).fill(0) })).toMatchObject(refusal(/5000 JSON values/));
  });
});

describe('the estimate of a match', () => {
  test('refuses a radius of degrees at every door, before any row is read', async () => {
    const examined = async () =>
      /^skygraph_rows_examined_total (\d+)/m.exec(await (await fetch(`${gateway.url}/metrics`)).text())![1];
    const before = await examined();
    const words = /[34]\d0,000,000 pairs.*smaller radius.*job/;
    expect(await gateway.ask(COUNT, { input: match(7200) })).toMatchObject(refusal(words));
    expect(await gateway.ask('{ neighbors(catalog: "field", radiusArcsec: 7200) { totalCount } }')).toMatchObject(
      refusal(words),
    );
    expect(await (await post(gateway, '/download/match', JSON.stringify({ input: match(7200) }))).json()).toMatchObject(
      refusal(words),
    );
    expect(await examined()).toBe(before);
    const QUERY = 'SELECT COUNT(*) FROM field a JOIN field b ON DISTANCE(a.ra, a.dec, b.ra, b.dec) < 2';
    const tap = await fetch(`${gateway.url}/tap/sync?${new URLSearchParams({ LANG: 'ADQL', QUERY })}`);
    expect([tap.status, await tap.text()]).toEqual([400, expect.stringMatching(/pairs.*smaller radius/)]);
  });

  test('allows the same radius about a few anchors', async () => {
    const within = { range: { raMin: 10, raMax: 10.01, decMin: 0, decMax: 0.01 } };
    expect((await gateway.data(COUNT, { input: match(7200, { within }) })).crossMatch.totalCount).toBe(2 * ROWS);
  });

  test('is near the truth, and its limit grows with the time allowed', async () => {
    const strict = await startGateway(
      [db],
      ['--max-pairs', '50000', '--timeout-seconds', '60', '--max-job-seconds', '3000'],
    );
    const { totalCount } = (await gateway.data(COUNT, { input: match(120) })).crossMatch;
    const { message } = (await strict.ask(COUNT, { input: match(120) })).errors![0];
    const [expected, allowed] = message.match(/\d[\d,]+/g).map((text: string) => Number(text.replaceAll(',', '')));
    expect(expected / totalCount).toBeCloseTo(1, 0);
    expect(allowed).toBe(100_000);
    const start = 'mutation ($input: CrossMatchInput!) { startCrossMatch(input: $input) { id } }';
    expect(await strict.ask(start, { input: match(7200) }, TOKEN)).toMatchObject(refusal(/the command line/));
    expect((await strict.ask(start, { input: match(120) }, TOKEN)).errors).toBeUndefined();
    await strict.stop();
  });
});

describe('callers', () => {
  const from = (address: string) => ({ 'x-forwarded-for': address });
  const ask = (own: TestGateway, query: string, headers = {}) =>
    post(own, '/graphql', JSON.stringify({ query }), headers);

  test('share one rate limit over all routes, and cannot name themselves', async () => {
    const limited = await startGateway([db], ['--rate-limit', '2']);
    for (let k = 0; k < 2; k++) expect((await ask(limited, CHEAP)).status).toBe(200);
    expect(await (await ask(limited, CHEAP)).json()).toMatchObject(refusal(/2 requests a minute/));
    for (const path of ['/graphql', '/download/points', '/scs/field', '/tap/sync']) {
      const reply = await fetch(limited.url + path, { headers: from('192.0.2.1') });
      expect([reply.status, Number(reply.headers.get('retry-after')) > 0]).toEqual([429, true]);
    }
    expect((await fetch(`${limited.url}/health`)).status).toBe(200);
  });

  test('are told apart behind a trusted proxy', async () => {
    const limited = await startGateway([db], ['--rate-limit', '1', '--trust-proxy', '127.0.0.1']);
    const statuses = [];
    for (const address of ['192.0.2.1', '192.0.2.2', '192.0.2.3, 192.0.2.1'])
      statuses.push((await ask(limited, CHEAP, from(address))).status);
    expect(statuses).toEqual([200, 200, 429]);
  });

  test('are refused heavy queries while others run, and served cheap ones', async () => {
    const busy = await startGateway([db], ['--max-heavy-queries', '2', '--trust-proxy', '127.0.0.1']);
    const running = (count: number) =>
      vi.waitUntil(
        async () => (await (await fetch(`${busy.url}/metrics`)).text()).includes(`\nskygraph_heavy_queries ${count}`),
        20_000,
      );
    // A large body that never comes holds its place for as long as the test likes.
    const hold = (address: string) => {
      const headers = { 'content-type': 'application/json', 'content-length': 2 ** 21, ...from(address) };
      const held = request(`${busy.url}/graphql`, { method: 'POST', headers }).on('error', () => {});
      held.flushHeaders();
      return held;
    };
    const HEAVY = '{ neighbors(catalog: "field", radiusArcsec: 200) { totalCount } }';
    const held = [hold('192.0.2.1')];
    await running(1);
    expect((await ask(busy, HEAVY, from('192.0.2.1'))).status).toBe(429);
    expect((await ask(busy, HEAVY, from('192.0.2.2'))).status).toBe(200);
    held.push(hold('192.0.2.2'));
    await running(2);
    const QUERY = 'SELECT COUNT(*) FROM field a JOIN field b ON DISTANCE(a.ra, a.dec, b.ra, b.dec) < 0.3';
    for (const reply of [
      await ask(busy, HEAVY),
      await ask(busy, `{ points(catalog: "field", first: ${ROWS}) { nodes { values } } }`),
      await post(busy, '/download/match', JSON.stringify({ input: match(200) })),
      await fetch(`${busy.url}/tap/sync?${new URLSearchParams({ LANG: 'ADQL', QUERY })}`),
    ])
      expect([reply.status, reply.headers.get('retry-after')]).toEqual([503, '2']);
    expect((await busy.data(CHEAP)).points.totalCount).toBeGreaterThan(0);
    for (const own of held) own.destroy();
    await running(0);
    expect((await ask(busy, HEAVY)).status).toBe(200);
  });

  test('get TIMEOUT from a query that would run for hours', async () => {
    const hasty = await startGateway([db], ['--timeout-seconds', '0.3']);
    const members = Array(4).fill({ catalog: 'field', sigmaArcsec: 100 });
    const { errors } = await hasty.ask(COUNT, { input: { members, by: { maxChiSquare: 9 } } });
    expect(errors![0].extensions.code).toBe('TIMEOUT');
    expect(await hasty.data('{ __typename }')).toEqual({ __typename: 'Query' });
  });
});

describe('a request that fails part of the way', () => {
  test('leaves no failure unheard, when one item fails while others wait', async () => {
    const rows = '[{ id: "1", ra: 10.5, dec: 0.5 }, { id: "2", ra: 10.5, dec: 5 }]';
    const { errors } = await gateway.ask(`{
      crossMatch(input: { members: [{ rows: ${rows} }, { catalog: "field", role: MAY }], by: { radiusArcsec: 30 } }) {
        nodes { members { values } position { healpix(order: 30) } } } }`);
    expect(errors![0].message).toContain('order must be from 0 to 29');
    expect((await gateway.data(CHEAP)).points.totalCount).toBeGreaterThan(0);
    expect(gateway.output()).not.toContain('unheard');
  });

  test('names the mutations that it has carried out', async () => {
    const small = await startGateway([db], ['--max-cost', '30000']);
    const { id } = (await small.data('mutation { startPoints(catalog: "field") { id } }', {}, TOKEN)).startPoints;
    const state = async () => (await small.data(`{ job(id: "${id}") { state } }`)).job.state;
    await expect.poll(state, { timeout: 30_000 }).toBe('DONE');
    const keep = `mutation { kept: keepJob(id: "${id}", name: "kept") { cellCounts(order: 18) { cell count } } }`;
    expect(await small.ask(keep, {}, TOKEN)).toMatchObject(refusal(/were carried out.*: kept\. .*30000 values/));
    expect(await small.data('{ catalog(name: "kept") { rowCount } }')).toEqual({ catalog: { rowCount: ROWS } });
  });
});
