import { Redis } from 'ioredis';
import { beforeAll, describe, expect, test } from 'vitest';
import { startRedis } from '../support/servers.js';
import { afterFile, ENGINES, importRows, servers, startGateway, TOKEN, type TestGateway } from '../support/stack.js';
import {
  atOnce,
  CANCEL,
  ended,
  ENDLESS,
  eventually,
  field,
  jobOf,
  logged,
  members,
  resultOf,
  rowCounter,
  START_POINTS,
  startMatch,
  startWorker,
  twoCatalogs,
} from './support.js';

const input = { members, by: { radiusArcsec: 300 } };
const columns = ['id_1', 'id_2', 'mag_2', 'separation_2_arcsec'];
const LEASE = ['--job-lease-seconds', '2'];
const NO_WORK = ['--job-concurrency', '0', '--job-part-rows', '300'];
const DONE = 'A part is done.';

describe.each(ENGINES)('workers on %s', (engine) => {
  let urls: string[], gateway: TestGateway, expected: string[], count: Awaited<ReturnType<typeof rowCounter>>;
  const chunksOf = (id: string, where: string) =>
    count(`skygraph_job_chunks c JOIN skygraph_job_parts p USING (job, part) WHERE job = '${id}' AND ${where}`);

  /** Leaves a process frozen at a moment when it has written rows of a part and not finished it. Gives the job. */
  async function freezePartWay(
    through: TestGateway,
    { process: child }: Pick<TestGateway, 'process'>,
  ): Promise<string> {
    for (;;) {
      const id = await startMatch(through, input, columns);
      const unfinished = async () => (await chunksOf(id, 'part > 0 AND row_total IS NULL')) > 0;
      while ((await count(`skygraph_jobs WHERE id = '${id}' AND ended IS NULL`)) > 0) {
        if (!(await unfinished())) continue;
        child.kill('SIGSTOP');
        await gateway.data('{ catalogs { name } }');
        if (await unfinished()) return id;
        child.kill('SIGCONT');
      }
    }
  }

  beforeAll(async () => {
    urls = await twoCatalogs(engine);
    gateway = await startGateway(urls, NO_WORK);
    count = await rowCounter(urls[0]);
    expected = await atOnce(gateway, 'match', { input, columns });
    expect(expected.length).toBeGreaterThan(40_000);
  });

  test('a worker killed part-way loses no row and repeats none, nor does a gateway', async () => {
    const flags = [...LEASE, ...(servers ? ['--redis', servers.redisUrl] : [])];
    const worker = await startWorker(urls, flags);
    const first = await freezePartWay(gateway, worker);
    await worker.kill();
    expect(await jobOf(gateway, first)).toMatchObject({
      state: 'RUNNING',
      progress: expect.toSatisfy((share) => share < 1),
    });

    const replica = await startGateway(urls, [...flags, '--job-part-rows', '300']);
    expect(await resultOf(gateway, first)).toEqual(expected);
    const second = await freezePartWay(replica, replica);
    await replica.kill();
    const successor = await startGateway(urls, flags);
    expect(await resultOf(gateway, second)).toEqual(expected);
    for (const id of [first, second]) {
      expect(await chunksOf(id, 'p.attempt > 1')).toBeGreaterThan(0);
      expect(await chunksOf(id, 'c.attempt <> p.attempt')).toBe(0);
    }
    await successor.stop();
  });

  test('a worker that is told to stop hands its parts back', async () => {
    const worker = await startWorker(urls, ['--job-lease-seconds', '3600']);
    const id = await startMatch(gateway, ENDLESS);
    await eventually(async () => (await chunksOf(id, 'part = 0')) > 0);
    worker.process.kill('SIGTERM');
    expect((await worker.ended).status).toBe(0);
    expect(await count(`skygraph_job_parts WHERE job = '${id}' AND due > ${Date.now()}`)).toBe(0);
    expect((await jobOf(gateway, id)).state).toBe('RUNNING');
    await gateway.data(CANCEL, { id });
  });

  test('a job fails if a catalog is replaced under it', async () => {
    await importRows(urls[1], 'c', field('c', 50, 5));
    const { job } = await gateway.data(START_POINTS, { catalog: 'c' }, TOKEN);
    expect(job).toMatchObject({ state: 'QUEUED', progress: 0, startedAt: null });
    await importRows(urls[1], 'c', field('c', 50, 6), '--replace');
    const worker = await startWorker(urls);
    expect((await ended(gateway, job.id)).error).toEqual({
      code: 'CATALOG_UNAVAILABLE',
      message: expect.stringMatching(/"c" was replaced/),
    });
    expect(await worker.stop()).toBe(0);
  });

  // A frozen process may hold SQLite's one write lock.
  test.runIf(engine !== 'sqlite')('a worker that was given up for dead changes nothing when it wakes', async () => {
    const sleeper = await startWorker(urls, LEASE);
    const id = await freezePartWay(gateway, sleeper);
    const other = await startWorker(urls, LEASE);
    await ended(gateway, id);
    sleeper.process.kill('SIGCONT');
    await eventually(() => logged(sleeper, id, 'A part has stopped.').length > 0);
    expect(await Promise.all([sleeper.stop(), other.stop()])).toEqual([0, 0]);
    expect(await resultOf(gateway, id)).toEqual(expected);
    expect(await chunksOf(id, 'c.attempt <> p.attempt')).toBe(0);
  });

  test.runIf(engine === 'mariadb')('two replicas and two workers share a Redis, and outlast its faults', async () => {
    const redis = await startRedis();
    afterFile(() => redis.kill());
    await redis.kill();
    const flags = ['--redis', redis.url];
    const replicas = await Promise.all([1, 2].map(() => startGateway(urls, [...flags, ...NO_WORK])));
    const workers = await Promise.all([1, 2].map(() => startWorker(urls, [...flags, '--job-concurrency', '1'])));
    const done = (id: string) => workers.map((worker) => logged(worker, id, DONE));
    const run = async (fault?: () => unknown) => {
      const id = await startMatch(replicas[0], input, columns);
      await eventually(() => done(id).flat().length > 0);
      await fault?.();
      expect(await resultOf(replicas[1], id)).toEqual(expected);
      return id;
    };
    await run();

    await redis.restart();
    const client = new Redis(redis.url);
    await eventually(async () => String(await client.client('LIST')).match(/cmd=bzpopmin/g)?.length === 2);
    // A job is announced once, and so not at all by a replica that has yet to find Redis again.
    await eventually(async () => {
      const id = await run();
      const parts = await count(`skygraph_job_parts WHERE job = '${id}'`);
      await eventually(() => done(id).flat().length === parts);
      return done(id).every((own) => own.some(({ from }) => from === 'queue'));
    });

    await run(() => client.flushall());
    client.disconnect();
    await run(() => redis.process.kill('SIGSTOP'));
    await redis.kill();
    await run();
    expect(await Promise.all(workers.map((worker) => worker.stop()))).toEqual([0, 0]);
    for (const replica of replicas) await replica.stop();
  });
});
