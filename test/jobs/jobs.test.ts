import { beforeAll, describe, expect, test } from 'vitest';
import { ENGINES, importRows, sqlOn, startGateway, TOKEN, type TestGateway } from '../support/stack.js';
import {
  atOnce,
  CANCEL,
  DELETE,
  ended,
  ENDLESS,
  eventually,
  field,
  jobOf,
  logged,
  members,
  resultOf,
  rowCounter,
  START_MATCH,
  START_POINTS,
  startMatch,
  twoCatalogs,
} from './support.js';

const KEEP = `mutation ($id: ID!, $name: String!, $replace: Boolean! = false) {
  keepJob(id: $id, name: $name, replace: $replace) { name rowCount hasErrors hasProperMotions } }`;
const codeOf = ({ errors }: { errors?: any[] }) => errors?.[0].extensions.code;

describe.each(ENGINES)('jobs in a gateway on %s', (engine) => {
  let urls: string[], gateway: TestGateway, count: Awaited<ReturnType<typeof rowCounter>>;
  const search = async (args: object) => (await gateway.data(START_POINTS, args, TOKEN)).job.id;
  const leftOf = async (
    id: string,
    tables = ['skygraph_jobs WHERE id', 'skygraph_job_parts WHERE job', 'skygraph_job_chunks WHERE job'],
  ) => (await Promise.all(tables.map((table) => count(`${table} = '${id}'`)))).reduce((a, b) => a + b);

  beforeAll(async () => {
    urls = await twoCatalogs(engine);
    gateway = await startGateway(urls, ['--job-part-rows', '500', '--log-level', 'debug']);
    count = await rowCounter(urls[0]);
  });

  test.each([
    { members, by: { radiusArcsec: 90 } },
    { members, by: { radiusArcsec: 90 }, find: 'BEST', within: { text: 'CIRCLE J2000 0.1 0.1 45' } },
    { members, by: { radiusArcsec: 200 }, find: 'ONE_TO_ONE' },
    {
      members: [
        { rows: field('r', 2000, 3).map(({ id, ra, dec }) => ({ id, ra, dec })), sigmaArcsec: 10 },
        { catalog: 'a', role: 'MAY', where: { column: 'mag', lt: 15 } },
        { catalog: 'b', role: 'NOT' },
      ],
      by: { maxChiSquare: 9.21 },
    },
  ])('a match in parts gives the rows of one request, in their order: $by $find', async (input) => {
    const id = await startMatch(gateway, input);
    const expected = await atOnce(gateway, 'match', { input });
    expect(expected.length).toBeGreaterThan(500);
    expect(await resultOf(gateway, id)).toEqual(expected);
    expect(await count(`skygraph_job_parts WHERE job = '${id}'`)).toBeGreaterThan(3);
    const job = await jobOf(gateway, id);
    expect(job).toMatchObject({ state: 'DONE', progress: 1, rowCount: expected.length - 1, error: null });
    expect(job.rowsWithoutErrors > 0).toBe('maxChiSquare' in input.by);
    const times = [job.createdAt, job.startedAt, job.endedAt, job.expiresAt];
    expect(times.toSorted()).toEqual(times);
  });

  test.each([
    { catalog: 'a' },
    {
      catalog: 'b',
      within: { text: 'POLY J2000 359.5 -0.9 0.8 -0.2 0 0.9' },
      where: { column: 'mag', gt: 3 },
      columns: ['mag', 'id'],
    },
    { catalog: 'a', within: { text: 'CIRCLE J2000 180 0 1' } },
  ])('a search in parts does too: $within', async (args) => {
    expect(await resultOf(gateway, await search(args))).toEqual(
      await atOnce(gateway, 'points', { ...args, index: 'ZONES' }),
    );
  });

  test('a result downloads in any format', async () => {
    const { downloadPath } = await ended(gateway, await search({ catalog: 'a' }));
    const bytes = async (path: string) => Buffer.from(await (await fetch(gateway.url + path)).arrayBuffer());
    for (const format of ['ecsv', 'votable', 'fits']) {
      expect(
        (await bytes(`${downloadPath}?format=${format}`)).equals(
          await bytes(`/download/points?catalog=a&format=${format}`),
        ),
      ).toBe(true);
    }
    expect((await bytes(`${downloadPath}?filename=a.parquet`)).subarray(-4).toString()).toBe('PAR1');
    expect((await fetch(`${gateway.url}${downloadPath}?format=doc`)).status).toBe(400);
    expect((await fetch(`${gateway.url}/download/jobs/${'0'.repeat(32)}`)).status).toBe(400);
  });

  test('starting needs the token, and a request that is refused leaves no job', async () => {
    const before = await count('skygraph_jobs');
    expect(codeOf(await gateway.ask(START_POINTS, { catalog: 'a' }))).toBe('UNAUTHENTICATED');
    expect(codeOf(await gateway.ask(START_MATCH, { input: ENDLESS }, 'wrong'))).toBe('UNAUTHENTICATED');
    expect(codeOf(await gateway.ask(START_POINTS, { catalog: 'none' }, TOKEN))).toBe('BAD_USER_INPUT');
    expect(codeOf(await gateway.ask(START_MATCH, { input: ENDLESS, columns: ['none'] }, TOKEN))).toBe('BAD_USER_INPUT');
    expect(await count('skygraph_jobs')).toBe(before);
    expect(await jobOf(gateway, "' OR 1 = 1 -- é")).toBeNull();
  });

  test('a match is kept as a catalog, at its best positions', async () => {
    const id = await startMatch(gateway, { members, by: { radiusArcsec: 60 } }, [
      'id_1',
      'err_1',
      'match_ra',
      'match_dec',
    ]);
    const rows = await resultOf(gateway, id);
    expect(codeOf(await gateway.ask(KEEP, { id, name: 'pairs' }))).toBe('UNAUTHENTICATED');
    for (const name of ['a', 'b', ' '])
      expect(codeOf(await gateway.ask(KEEP, { id, name }, TOKEN))).toBe('BAD_USER_INPUT');
    expect(codeOf(await gateway.ask(KEEP, { id, name: 'b', replace: true }, TOKEN))).toBe('BAD_USER_INPUT');
    await gateway.data(KEEP, { id, name: 'pairs' }, TOKEN);
    const { keepJob } = await gateway.data(KEEP, { id, name: 'pairs', replace: true }, TOKEN);
    expect(keepJob).toMatchObject({ name: 'pairs', rowCount: rows.length - 1, hasErrors: false });
    await gateway.data(DELETE, { id });
    const kept = await atOnce(gateway, 'points', { catalog: 'pairs', columns: ['id_1', 'err_1', 'ra', 'dec'] });
    expect(kept.toSorted()).toEqual(rows.toSorted());

    const bare = await ended(gateway, await startMatch(gateway, { members, by: { radiusArcsec: 1 } }, ['id_1']));
    expect((await gateway.ask(KEEP, { id: bare.id, name: 'bare' }, TOKEN)).errors![0].message).toMatch(
      /needs positions.*match_ra/,
    );
  });

  test('a search is kept with its ids, errors and motions, in their own units', async () => {
    const stars = field('', 40, 4).map(({ ra, dec, mag }, k) => ({
      ...{ source_id: 4295806720000000001n + BigInt(k), ra, dec, ra_error: 900 + mag, dec_error: 800 },
      ...{ pmra: 50 * mag, pmdec: -300, ref_epoch: 2016 },
    }));
    await importRows(urls[0], 'gaia', stars);
    const { id } = await ended(gateway, await search({ catalog: 'gaia' }));
    const { keepJob } = await gateway.data(KEEP, { id, name: 'copy' }, TOKEN);
    expect(keepJob).toMatchObject({ rowCount: 40, hasErrors: true, hasProperMotions: true });
    const matched = (catalog: string) =>
      atOnce(gateway, 'match', {
        input: { members: [{ catalog }, { catalog: 'b' }], by: { radiusArcsec: 120 }, epoch: 1900 },
      });
    expect((await matched('gaia')).length).toBeGreaterThan(40);
    expect(await matched('copy')).toEqual(await matched('gaia'));
  });

  test('cancelling stops the work, and deleting leaves nothing', async () => {
    const id = await startMatch(gateway, ENDLESS);
    await eventually(async () => (await count(`skygraph_job_chunks WHERE job = '${id}' AND part = 0`)) > 0);
    expect((await fetch(`${gateway.url}/download/jobs/${id}`)).status).toBe(400);
    expect((await gateway.data(CANCEL, { id })).job).toMatchObject({
      state: 'CANCELLED',
      rowCount: 0,
      downloadPath: null,
    });
    await eventually(() => logged(gateway, id, 'A part has stopped.').length === 2);
    expect(await leftOf(id, ['skygraph_job_chunks WHERE part >= 0 AND job'])).toBe(0);
    expect(gateway.output()).not.toContain(id);

    const done = await ended(gateway, await search({ catalog: 'a' }));
    expect((await gateway.data(CANCEL, { id: done.id })).job).toEqual(done);
    expect(await gateway.data(DELETE, { id: done.id })).toEqual({ deleteJob: true });
    expect(await gateway.data(DELETE, { id: done.id })).toEqual({ deleteJob: false });
    expect(await leftOf(done.id)).toBe(0);
  });

  test.runIf(engine !== 'sqlite')('cancelling stops the SQL', async () => {
    const [{ edition: version }] = await sqlOn(urls[1], 'SELECT edition FROM skygraph_catalogs');
    const waiting = async () =>
      (
        await sqlOn(
          urls[1],
          `SELECT id FROM information_schema.processlist WHERE info LIKE 'SELECT STRAIGHT%${version}%'`,
        )
      ).length;
    const holding = sqlOn(urls[1], `LOCK TABLES skygraph_${version}_rows WRITE; SELECT SLEEP(100), '${version}'`).catch(
      () => undefined,
    );
    const [holder] = await eventually(async () => {
      const found = await sqlOn(
        urls[1],
        `SELECT id FROM information_schema.processlist WHERE info LIKE 'SELECT SLEEP%${version}%'`,
      );
      return found.length > 0 && found;
    });
    const id = await search({ catalog: 'b' });
    await eventually(async () => (await waiting()) > 0);
    await gateway.data(CANCEL, { id });
    await eventually(async () => (await waiting()) === 0);
    await sqlOn(urls[1], `KILL ${holder.id}`);
    await holding;
  });

  test('anonymous jobs have quotas on size, time and count, which the token lifts', async () => {
    const quotas = [
      '--max-anonymous-jobs',
      '3',
      '--max-anonymous-job-bytes',
      '100000',
      '--max-anonymous-job-seconds',
      '1',
    ];
    const open = await startGateway(urls, ['--anonymous-jobs', 'true', '--job-concurrency', '0', ...quotas]);
    const endless = await ended(open, (await open.data(START_MATCH, { input: ENDLESS })).job.id);
    expect(endless).toMatchObject({ state: 'FAILED', error: { code: 'TIMEOUT' }, downloadPath: null });
    expect(codeOf(await open.ask(KEEP, { id: endless.id, name: 'mine' }))).toBe('UNAUTHENTICATED');

    const replies = await Promise.all([1, 2, 3, 4].map(() => open.ask(START_POINTS, { catalog: 'a' })));
    expect(replies.map(codeOf).toSorted()).toEqual(['LIMIT_EXCEEDED', 'LIMIT_EXCEEDED', undefined, undefined]);
    const large = await ended(open, replies.find(({ errors }) => !errors)!.data.job.id);
    expect(large).toMatchObject({ state: 'FAILED', error: { code: 'LIMIT_EXCEEDED' } });
    expect(await resultOf(open, (await open.data(START_POINTS, { catalog: 'a' }, TOKEN)).job.id)).toHaveLength(3001);

    await open.data(DELETE, { id: endless.id });
    const small = await open.data(START_POINTS, { catalog: 'a', where: { column: 'id', eq: 'a7' } });
    expect(await resultOf(open, small.job.id)).toHaveLength(2);
    await open.stop();
  });

  test('a result expires, and is removed', async () => {
    const brief = await startGateway(urls, ['--job-expiry-seconds', '4']);
    const { id } = (await brief.data(START_POINTS, { catalog: 'a' }, TOKEN)).job;
    await eventually(async () => (await count(`skygraph_job_chunks WHERE job = '${id}' AND part = 0`)) > 0);
    await eventually(async () => (await leftOf(id)) === 0);
    expect(await jobOf(brief, id)).toBeNull();
    await brief.stop();
  });
});
