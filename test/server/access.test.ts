import { beforeAll, describe, expect, test, vi } from 'vitest';
import { loadSchema } from '../../src/server/graphql/schema.js';
import { freePort } from '../support/servers.js';
import {
  ENGINES,
  importRows,
  newDatabase,
  servers,
  skygraph,
  sqlOn,
  startGateway,
  TOKEN,
  writeFile,
  type TestGateway,
} from '../support/stack.js';

const ROWS = [1, 2, 3].map((id) => ({ id, ra: 10 + id / 3600, dec: 0 }));
const MATCH = '{members: [{catalog: "stars"}, {catalog: "stars"}], by: {radiusArcsec: 0.5}}';
const CONE = 'RA=10&DEC=0&SR=1';
const adql = (QUERY: string, FORMAT = 'csv') => `/tap/sync?${new URLSearchParams({ LANG: 'ADQL', FORMAT, QUERY })}`;
const textAt = async ({ url }: TestGateway, path: string) => (await fetch(url + path)).text();
const linesOf = (gateway: TestGateway) =>
  gateway
    .output()
    .split('\n')
    .filter((line) => line.startsWith('{') && line.endsWith('}'))
    .map((line) => JSON.parse(line));

async function finishedJob(gateway: TestGateway): Promise<string> {
  const { id } = (await gateway.data(`mutation { job: startCrossMatch(input: ${MATCH}) { id } }`, {}, TOKEN)).job;
  await vi.waitUntil(async () => (await gateway.data(`{ job(id: "${id}") { state } }`)).job.state === 'DONE', 30_000);
  return id;
}

describe('a gateway', () => {
  let gateway: TestGateway;
  beforeAll(async () => {
    const db = await newDatabase('sqlite');
    await importRows(db, 'stars', ROWS);
    gateway = await startGateway([db]);
  });

  test('asks the token of every mutation, or else the secret id of a job', async () => {
    const id = await finishedJob(gateway);
    const calls: Record<string, string> = {
      saveRegions: '(collection: "c", regions: [])',
      dropRegions: '(collection: "c", names: [])',
      dropCollection: '(collection: "c")',
      startCrossMatch: `(input: ${MATCH}) { id }`,
      startPoints: '(catalog: "stars") { id }',
      keepJob: `(id: "${id}", name: "kept") { name }`,
    };
    const mutations = Object.keys(loadSchema().getMutationType()!.getFields());
    expect(mutations.sort()).toEqual([...Object.keys(calls), 'cancelJob', 'deleteJob'].sort());
    for (const [name, call] of Object.entries(calls)) {
      for (const token of [undefined, 'wrong', `${TOKEN}x`])
        expect((await gateway.ask(`mutation { ${name}${call} }`, {}, token)).errors![0].extensions.code).toBe(
          'UNAUTHENTICATED',
        );
    }
    const logged = id.slice(0, 8);
    expect((await gateway.ask(`mutation { cancelJob(id: "${logged}") { id } }`)).errors).toHaveLength(1);
    expect(await gateway.data(`mutation { deleteJob(id: "${logged}") }`)).toEqual({ deleteJob: false });
  });

  test('logs a failed request under the id that it returned, and not a quick one that succeeded', async () => {
    const ids: (string | null)[] = [];
    for (const query of ['{__typename}', '{point(catalog:"none",id:1){id}}'])
      ids.push((await fetch(`${gateway.url}/graphql?query=${query}`)).headers.get('x-request-id'));
    const line = await vi.waitUntil(() => linesOf(gateway).find(({ reqId }) => reqId === ids[1]), 10_000);
    expect(line).toMatchObject({ route: '/graphql', status: 200, code: 'BAD_USER_INPUT', ip: '127.0.0.1' });
    expect(linesOf(gateway).filter(({ reqId }) => reqId === ids[0])).toEqual([]);
  });

  test('counts its work at /metrics', async () => {
    const query = '{ points(catalog: "stars", within: {text: "POLY J2000 9 -1 11 -1 10 1"}) { nodes { id } } }';
    for (let k = 0; k < 2; k++) await gateway.data(query);
    await textAt(gateway, `/scs/stars?${CONE}`);
    const text = await textAt(gateway, '/metrics');
    expect(text).toContain('skygraph_request_duration_seconds_count{route="/scs/:catalog",status="200"} 1\n');
    expect(text).toContain('skygraph_rows_examined_total 9\n');
    expect(text).toMatch(/^skygraph_cache_hits_total [1-9]/m);
    expect(text).toMatch(/^skygraph_pool_connections\{database="0",state="idle"\} [1-9]/m);
  });
});

describe.skipIf(!servers)('with a user who may only SELECT', () => {
  let living: string[];
  const PASSWORD = 'hunter2-secret';
  let [gateway, root, user, port] = [undefined as unknown as TestGateway, '', '', ''];
  beforeAll(async () => {
    root = await newDatabase('mariadb', 1);
    await importRows(root, 'stars', ROWS);
    [user, port] = [new URL(root).pathname.slice(1), new URL(root).port];
    await sqlOn(
      root,
      `CREATE USER ${user}@localhost IDENTIFIED BY '${PASSWORD}'; GRANT SELECT ON ${user}.* TO ${user}@localhost`,
    );
    const first = await newDatabase('mariadb', 1);
    const rights = 'SELECT, INSERT, UPDATE, DELETE, CREATE, DROP, ALTER';
    await sqlOn(first, `GRANT ${rights} ON ${new URL(first).pathname.slice(1)}.* TO ${user}@localhost`);
    const databases = [first, root].map((url) => url.replace('root@', `${user}:${PASSWORD}@`));
    const dead = `mysql://nobody:${PASSWORD}@127.0.0.1:${await freePort()}/gone`;
    const redis = servers!.redisUrl.replace('//', `//nobody:${PASSWORD}@`);
    living = databases;
    gateway = await startGateway([...databases, dead], ['--redis', redis, '--log-level', 'debug']);
  });

  test('every kind of read works', async () => {
    const { crossMatch, neighbors, nearest } = await gateway.data(`{
      crossMatch(input: ${MATCH}) { totalCount }
      neighbors(catalog: "stars", radiusArcsec: 5) { totalCount }
      nearest(catalog: "stars", to: {ra: 10, dec: 0}) { point { id } }
    }`);
    expect([crossMatch.totalCount, neighbors.totalCount, nearest[0].point.id]).toEqual([3, 6, '1']);
    expect(await textAt(gateway, adql('SELECT SUM(id) AS n FROM stars'))).toMatch(/^n\s+6\s*$/);
    expect((await textAt(gateway, `/download/jobs/${await finishedJob(gateway)}`)).trim().split('\n')).toHaveLength(4);
    expect(await textAt(gateway, '/metrics')).toMatch(/^skygraph_pool_connections\{database="1",state="idle"\} [1-9]/m);
  });

  test('the rights that the manual lists for the first database are enough to write', async () => {
    // A new catalog's name must be free in every database, so all of them must answer.
    const gateway = await startGateway(living);
    const write = `mutation {
      saveRegions(collection: "c", regions: [{name: "r", region: {text: "CIRCLE J2000 10 0 60"}}])
      keepJob(id: "${await finishedJob(gateway)}", name: "kept") { rowCount }
    }`;
    expect(await gateway.data(write, {}, TOKEN)).toEqual({ saveRegions: 1, keepJob: { rowCount: 3 } });
  });

  test('a failure tells a caller nothing of the database, and the log no secret', async () => {
    const job = await finishedJob(gateway);
    const [{ edition: version }] = await sqlOn(root, 'SELECT edition FROM skygraph_catalogs');
    await sqlOn(root, `ALTER TABLE skygraph_${version}_rows RENAME COLUMN ra TO broken`);
    const failing = ['stars', 'unknown'].flatMap((name) => [
      `/graphql?query={points(catalog:"${name}"){nodes{id}}}`,
      `/download/points?catalog=${name}`,
      `/scs/${name}?${CONE}`,
    ]);
    const others = [adql('SELECT * FROM stars'), '/health', '/metrics', '/tap/tables', '/tap/availability', '/%zz'];
    for (const path of [...failing, ...others, `/download/jobs/${job}?format=no`, `/download/jobs/${job}/no`]) {
      const text = await textAt(gateway, path);
      if (failing.includes(path)) expect(text).toContain('cannot be read now');
      expect(text).not.toMatch(new RegExp(`${PASSWORD}|${user}|:${port}|mysql:|ECONN|Unknown column|\\.js:\\d`));
    }
    await vi.waitUntil(() => linesOf(gateway).some(({ status }) => status === 404), 10_000);
    expect(gateway.output()).toMatch(/Unknown column/);
    expect(gateway.output()).toMatch(/WRONGPASS/);
    for (const secret of [PASSWORD, TOKEN, job]) expect(gateway.output()).not.toContain(secret);
  });
});

test.each(ENGINES)('awkward names and values stay data on %s', async (engine) => {
  const texts = ['__proto__', 'constructor', "a'; DROP TABLE x; --", 'b`"\\?', '<i>&amp;]]>'];
  const [db, catalog] = [await newDatabase(engine), '__proto__'];
  const rows = texts.map((id, k) =>
    Object.fromEntries([['id', id], ['ra', 10 + k / 10], ['dec', 0], ...texts.map((name) => [name, id])]),
  );
  const quote = (text: string) => `"${text.replaceAll('"', '""')}"`;
  const csv = [Object.keys(rows[0]), ...rows.map(Object.values)].map(
    (line) => `${line.map((cell) => quote(`${cell}`)).join()}\n`,
  );
  expect(
    await skygraph('import', writeFile('awkward.csv', csv.join('')), '--name', catalog, '--db', db, '--id', 'id'),
  ).toMatchObject({ status: 0 });
  const gateway = await startGateway([db]);
  for (const [k, text] of texts.entries()) {
    const variables = { catalog, text, eq: text, id: text, attributes: Object.fromEntries([[text, text]]) };
    await gateway.data(
      `mutation ($text: String!, $attributes: JSON) {
        saveRegions(collection: $text, regions: [{name: $text, attributes: $attributes, region: {text: "CIRCLE J2000 10 0 60"}}])
      }`,
      variables,
      TOKEN,
    );
    const { points, point } = await gateway.data(
      `query ($catalog: String!, $text: String!, $eq: JSON, $id: ID!) {
        points(catalog: $catalog, where: {column: $text, eq: $eq}) { nodes { values } }
        point(catalog: $catalog, id: $id) { regions(collection: $text) { name attributes } }
      }`,
      variables,
    );
    expect(JSON.stringify(points.nodes)).toBe(JSON.stringify([{ values: rows[k] }]));
    expect(JSON.stringify(point.regions)).toBe(JSON.stringify([{ name: text, attributes: variables.attributes }]));
    const count = `SELECT COUNT(*) AS n FROM "${catalog}" WHERE ${quote(text)} = '${text.replaceAll("'", "''")}'`;
    expect(await textAt(gateway, adql(count))).toMatch(/^n\s+1\s*$/);
  }
  for (const path of [`/scs/${catalog}?${CONE}`, '/tap/tables', `/download/points?catalog=${catalog}&format=votable`]) {
    const xml = await textAt(gateway, path);
    expect(xml).toContain('&lt;i&gt;&amp;amp;');
    expect(xml).not.toContain('<i>');
  }
});
