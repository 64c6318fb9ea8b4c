import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { strayTables } from '../support/crashes.js';
import { inProcess, type InProcess } from '../support/in-process.js';
import { startMariaDb, type SqlServer } from '../support/servers.js';
import {
  afterFile,
  newDatabase,
  servers,
  skygraph,
  sqlOn,
  startGateway,
  TOKEN,
  type TestGateway,
} from '../support/stack.js';
import { health, soon, stars, terminate, whileFrozen } from './support.js';

const count = (catalog: string) => `{ points(catalog: "${catalog}", where: { column: "mag", lt: 5 }) { totalCount } }`;
const match = (role: string, catalog = 'far', fields = 'id') => `{ crossMatch(input: { by: { radiusArcsec: 1 },
  members: [{ catalog: "near" }, { catalog: "${catalog}", role: ${role} }] }) { nodes { members { ${fields} } } } }`;
const SLOW = '{ points(catalog: "slow") { nodes { float(column: "heavy") } } }';
const ANSWER = { points: { totalCount: 25 } };

function expectUnavailable({ data, errors }: { data?: any; errors?: any[] }, name = 'far') {
  expect(errors?.[0]).toMatchObject({
    message: expect.stringContaining(`"${name}"`),
    extensions: { code: 'CATALOG_UNAVAILABLE' },
  });
  expect(Object.values(data ?? {}).filter((value) => value !== null)).toEqual([]);
}

describe.skipIf(!servers)('a catalog server', () => {
  let server: SqlServer, urls: string[], local: InProcess, gateway: TestGateway, hasty: TestGateway;
  const slowStatements = async () =>
    (
      await sqlOn(
        urls[1],
        `SELECT id FROM information_schema.processlist WHERE info LIKE '%heavy%' AND id <> CONNECTION_ID()`,
      )
    ).length;
  const running = (statements: number) => soon(async () => expect(await slowStatements()).toBe(statements));

  beforeAll(async () => {
    server = await startMariaDb('--innodb-data-file-path=ibdata1:12M:autoextend:max:13M');
    afterFile(() => server.stop());
    urls = [await newDatabase('sqlite'), await server.createDatabase()];
    local = await inProcess(urls);
    await local.load('near', stars(100));
    await local.load('far', stars(100), { into: 1 });
    const view = (heavy: string) =>
      sqlOn(urls[1], `CREATE OR REPLACE VIEW v AS SELECT id, ra, decl, ${heavy} AS heavy FROM t`);
    await sqlOn(urls[1], 'CREATE TABLE t (id INT PRIMARY KEY, ra DOUBLE, decl DOUBLE); INSERT INTO t VALUES (1, 1, 1)');
    await view('0');
    expect(await skygraph('attach', 'v', '--name', 'slow', '--id', 'id', '--db', urls[1])).toMatchObject({ status: 0 });
    // Unlike a bare SLEEP, this does not end when its client goes.
    await view('(SELECT SUM(SLEEP(0.05)) FROM seq_1_to_9999)');
    [gateway, hasty] = await Promise.all([startGateway(urls), startGateway(urls, ['--timeout-seconds', '0.5'])]);
    for (const own of [gateway, hasty]) await soon(() => own.data(match('MAY')));
  });

  test('that is merely slow gives TIMEOUT, and the statement is stopped', async () => {
    expect((await hasty.ask(SLOW)).errors![0].extensions.code).toBe('TIMEOUT');
    await running(0);
  });

  test('whose pool is full of slow statements is still up, and they stop when their callers hang up', async () => {
    const callers = new AbortController();
    const address = `${gateway.url}/graphql?query=${encodeURIComponent(SLOW)}`;
    const replies = Promise.allSettled(Array.from({ length: 20 }, () => fetch(address, { signal: callers.signal })));
    await running(16);
    expect(await health(gateway)).toEqual({ status: 200, databases: ['up', 'up'], redis: 'none' });
    callers.abort();
    expect(new Set((await replies).map(({ status }) => status))).toEqual(new Set(['rejected']));
    await running(0);
  });

  test('that is frozen is named within a short time limit, by every front door', async () => {
    await soon(() => hasty.data(count('far')));
    await whileFrozen(server, async () => {
      expectUnavailable(await hasty.ask(count('far')));
      expectUnavailable(await hasty.ask(match('NOT')));
      const adql = 'tap/sync?LANG=ADQL&QUERY=SELECT+*+FROM+far';
      for (const path of ['download/points?catalog=far', 'scs/far?RA=10&DEC=0&SR=1', adql]) {
        expect(await (await fetch(`${hasty.url}/${path}`)).text()).toMatch(/far.* cannot be read now/);
      }
    });
    expect(await hasty.data(count('far'))).toEqual(ANSWER);
  });

  test('that freezes mid-query fails those who need it and no others, and rejoins', async () => {
    await gateway.data('{ catalogs { name } }');
    const caught = gateway.ask(SLOW);
    await running(1);
    await whileFrozen(server, async () => {
      expect(await health(gateway)).toEqual({ status: 200, databases: ['up', 'down'], redis: 'none' });
      expect(await gateway.data(count('near'))).toEqual(ANSWER);
      expect((await gateway.data('{ catalogs { name } }')).catalogs).toHaveLength(3);
      expectUnavailable(await caught, 'slow');
      const queries = [...['MUST', 'MAY', 'NOT'].map((role) => match(role)), '{ point(catalog: "far", id: 1) { id } }'];
      for (const reply of await Promise.all(queries.map((query) => gateway.ask(query)))) expectUnavailable(reply);
      expectUnavailable(await gateway.ask('{ catalog(name: "unheard") { name } }'), 'unheard');
    });
    expect(await gateway.data(count('far'))).toEqual(ANSWER);
    await running(0);
  });

  test('that is frozen holds up neither start-up, nor a write, nor shutdown', async () => {
    const first = await startGateway(urls.toReversed());
    const startJob = () => first.ask('mutation { startPoints(catalog: "near") { id } }', {}, TOKEN);
    expect((await startJob()).errors).toBeUndefined();
    await whileFrozen(server, async () => {
      const [late, refused] = await Promise.all([startGateway([urls[1]]), startJob()]);
      expect(refused.errors![0].extensions.code).toBe('CATALOG_UNAVAILABLE');
      expect(await health(late)).toMatchObject({ status: 503, databases: ['down'] });
      expect(await Promise.all([first, late, hasty].map(terminate))).toEqual([0, 0, 0]);
    });
  });

  test('that is killed mid-query is named, and the first query after its restart succeeds', async () => {
    const caught = gateway.ask(SLOW);
    await running(1);
    await server.kill();
    expectUnavailable(await caught, 'slow');
    expectUnavailable(await gateway.ask(match('MAY')));
    expect(await health(gateway)).toMatchObject({ status: 200, databases: ['up', 'down'] });
    await server.restart();
    await soon(() => server.sql('SELECT 1'));
    expect(await gateway.data(count('far'))).toEqual(ANSWER);
  });

  test('that dropped a pooled connection unnoticed does not fail the next query', async () => {
    await gateway.data(count('far'));
    const idle = await sqlOn(urls[1], `SELECT id FROM information_schema.processlist WHERE command = 'Sleep'`);
    let reply;
    await whileFrozen(gateway, async () => {
      // The request is then ahead of the news that its connections are gone.
      reply = gateway.data(count('far'));
      await sleep(50);
      await sqlOn(urls[1], idle.map(({ id }) => `KILL ${id};`).join(''));
    });
    expect(await reply).toEqual(ANSWER);
  });

  test('that cannot give the columns of a member gives no match without them', async () => {
    const { version } = await local.load('broken', stars(100), { into: 1 });
    await sqlOn(urls[1], `ALTER TABLE skygraph_${version}_rows RENAME COLUMN c3 TO gone`);
    expect((await gateway.data(match('MAY', 'broken'))).crossMatch.nodes).toHaveLength(100);
    for (const fields of ['values', 'float(column: "mag")'])
      expectUnavailable(await gateway.ask(match('MAY', 'broken', fields)), 'broken');
    expect(await gateway.ask(match('MAY', 'far', 'values(columns: ["absent"])'))).toMatchObject({ data: null });
  });

  test('that is full keeps the old catalog, and nothing of the new', async () => {
    await server.sql('SET GLOBAL innodb_file_per_table = OFF');
    const large = stars(10_000).map((star) => ({ ...star, text: 'x'.repeat(1500) }));
    await expect(local.load('far', large, { into: 1, replace: true })).rejects.toThrow(/is full/);
    expect(await gateway.data(count('far'))).toEqual(ANSWER);
    expect(await strayTables(local.databases[1])).toEqual([]);
  });
});
