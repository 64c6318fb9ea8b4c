// What an answer says of itself when it may not be all that was asked for.
import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { parquetMetadata } from 'hyparquet';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { startBalancer } from '../support/balancer.js';
import { inProcess } from '../support/in-process.js';
import { freePort } from '../support/servers.js';
import {
  afterFile,
  folder,
  MAIN,
  newDatabase,
  servers,
  startGateway,
  TOKEN,
  writeFile,
  type TestGateway,
} from '../support/stack.js';
import { soon, stars } from './support.js';

const hasAstropy = process.env.CI || spawnSync('/usr/bin/python3', ['-c', 'import astropy']).status === 0;

async function download(url: string) {
  const [reply] = await once(get(url), 'response');
  const body = Buffer.concat(await reply.toArray());
  return { body, headers: reply.headers, trailers: reply.trailers };
}

describe('with rows that have no usable error', () => {
  let url: string;
  let gateway: TestGateway;
  const input = (by: object) => ({ members: [{ catalog: 'a' }, { catalog: 'b' }], by });
  const match = (format: string, by: object = { maxChiSquare: 10 }) =>
    download(`${gateway.url}/download/match?format=${format}&input=${encodeURIComponent(JSON.stringify(input(by)))}`);

  beforeAll(async () => {
    url = await newDatabase('sqlite');
    const local = await inProcess([url]);
    const rows = stars(400).map((star) => ({ ...star, sigma: star.id <= 3 ? [null, 0, -1][star.id - 1] : 0.1 }));
    await local.load('a', rows, { sigma: 'sigma' });
    await local.load('b', stars(400), { sigma: '0.1' });
    gateway = await startGateway([url]);
  });

  test('a download counts them wherever it has room', async () => {
    const [csv, votable, ecsv, parquet, fits, byRadius] = await Promise.all([
      ...['csv', 'votable', 'ecsv', 'parquet', 'fits'].map((format) => match(format)),
      match('votable', { radiusArcsec: 1 }),
    ]);
    expect(csv.trailers).toEqual({ 'skygraph-rows-without-errors': '3' });
    expect(String(csv.body).trimEnd().split('\n')).toHaveLength(1 + 397);
    expect(fits.headers).toMatchObject({ 'skygraph-rows-without-errors': '3' });
    expect(String(votable.body)).toMatch(/<\/TABLE>\n<INFO name="rows_without_errors" value="3">/);
    expect(String(ecsv.body)).toMatch(/\n# rows_without_errors: 3\n$/);
    const { key_value_metadata } = parquetMetadata(new Uint8Array(parquet.body).buffer);
    expect(key_value_metadata).toContainEqual({ key: 'rows_without_errors', value: '3' });
    expect(String(byRadius.body)).not.toContain('<INFO');
    if (!hasAstropy) return;
    const read = `import sys; from astropy.table import Table; fits, ecsv = map(Table.read, sys.argv[1:])
print(fits.meta['ROWS_WITHOUT_ERRORS'], len(fits), len(ecsv))`;
    const files = [writeFile('m.fits', fits.body), writeFile('m.ecsv', ecsv.body)];
    expect(execFileSync('/usr/bin/python3', ['-c', read, ...files], { encoding: 'utf8' })).toBe('3 397 397\n');
  });

  test("a job's result has the count before its rows", async () => {
    const start = 'mutation ($input: CrossMatchInput!) { job: startCrossMatch(input: $input) { id } }';
    const { job } = await gateway.data(start, { input: input({ minLog10Bayes: 0 }) }, TOKEN);
    await soon(async () => expect((await gateway.data(`{ job(id: "${job.id}") { state } }`)).job.state).toBe('DONE'));
    const { headers, body } = await download(`${gateway.url}/download/jobs/${job.id}?format=ecsv`);
    expect(headers).toMatchObject({ 'skygraph-rows-without-errors': '3' });
    expect(String(body)).toContain('\n# meta: {rows_without_errors: 3}\nid_1,');
  });

  test('a terminal is told, and is told too when its output does not all fit', () => {
    const command = [process.execPath, MAIN, 'match', 'a', 'b', '--max-chi-square', '10', '--db', url];
    const run = (blocks: string) =>
      spawnSync('sh', ['-c', `trap '' XFSZ; ulimit -f ${blocks}; exec "$@" > pairs.csv`, 'sh', ...command], {
        cwd: folder,
        encoding: 'utf8',
      });
    expect(run('unlimited')).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/zero or negative: 3\.\nFound 397/),
    });
    // The limit cuts the one write short, as a full disk does.
    expect(run('10')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^skygraph: The output is incomplete: EFBIG.*\n$/),
    });
  });
});

test('a list has every catalog, however long they take to open, and names any that cannot be', async () => {
  const gateway = await inProcess([await newDatabase('sqlite')]);
  for (const name of ['a', 'b', 'c']) await gateway.load(name, stars(1));
  const fresh = await inProcess([gateway.databases[0].label]);
  const [database] = fresh.databases;
  await database.write((writer) =>
    writer.run({ text: `UPDATE skygraph_catalogs SET density = x'00' WHERE name = 'b'`, params: [] }),
  );
  await fresh.registry.listDatabases();
  const session = fresh.session();
  // A shelf holds the method that it was given, so the delay goes below it.
  const read = (database as any).read.bind(database);
  vi.spyOn(database as any, 'read').mockImplementation(async (statement: any) => {
    if (statement.params.includes('c')) await sleep(3200);
    return read(statement);
  });
  expect((await session.listCatalogs()).map(({ name }) => name)).toEqual(['a', 'c']);
  expect(session.notices).toEqual([
    { code: 'CATALOGS_MISSING', message: 'These catalogs cannot be described now: "b".' },
  ]);
});

test.skipIf(!servers)(
  'a database that has been down since the start is mentioned, and comes first once it is back',
  async () => {
    const urls = [await newDatabase('mariadb', 1), await newDatabase('sqlite')];
    const forJobs = await newDatabase('sqlite');
    await (await inProcess([urls[0]])).load('twin', stars(1));
    await (await inProcess([urls[1]])).load('twin', stars(2));
    const { port } = new URL(urls[0]);
    let target = await freePort();
    const balancer = await startBalancer(() => target);
    afterFile(balancer.close);
    const gateway = await startGateway([forJobs, urls[0].replace(port, `${balancer.port}`), urls[1]]);
    const count = () => gateway.ask('{ points(catalog: "twin") { totalCount } }');
    const text = async (path: string) => (await fetch(gateway.url + path)).text();

    const message = expect.stringMatching(/"twin" comes from database 3\. Database 2 has not been heard from/);
    // The second is a known query, which takes another path.
    for (const reply of [await count(), await count()]) {
      expect(reply).toEqual({
        data: { points: { totalCount: 2 } },
        extensions: { notices: [{ code: 'DATABASE_UNHEARD', message }] },
      });
    }
    const tap = '/tap/sync?LANG=ADQL&QUERY=SELECT+*+FROM+';
    for (const path of ['/scs/twin?RA=10&DEC=0&SR=1', `${tap}twin`, '/download/points?catalog=twin&format=votable'])
      expect(await text(path)).toContain('<INFO name="database_unheard"');
    for (const path of [`${tap}twin&FORMAT=csv`, '/download/points?catalog=twin', '/coverage/twin'])
      expect((await fetch(gateway.url + path)).headers.get('skygraph-database-unheard')).toBe('true');
    const { job } = await gateway.data('mutation { job: startPoints(catalog: "twin") { id } }', {}, TOKEN);
    await soon(async () =>
      expect(await text(`/download/jobs/${job.id}?format=votable`)).toContain('"database_unheard"'),
    );
    const missing = 'Database 2 does not answer, so its catalogs are not listed.';
    expect(await gateway.ask('{ catalogs { name } }')).toMatchObject({
      extensions: { notices: [{ message: missing }] },
    });
    for (const path of ['/tap/tables', `${tap}TAP_SCHEMA.tables`]) expect(await text(path)).toContain(missing);
    expect((await fetch(`${gateway.url}/tap/tables/other`)).status).toBe(503);

    target = Number(port);
    expect(await count()).toEqual({ data: { points: { totalCount: 1 } } });
  },
);
