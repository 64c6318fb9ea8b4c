import { Redis } from 'ioredis';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { RedisStore } from '../../src/cache/redis-store.js';
import { inProcess } from '../support/in-process.js';
import { freePort, scratchFolder, startRedis } from '../support/servers.js';
import { distance } from '../support/sky.js';
import { afterFile, newDatabase, servers, startGateway, TOKEN, type TestGateway } from '../support/stack.js';
import { health, soon, stars, terminate, whileFrozen } from './support.js';

const ROWS = stars(3000);
const CENTRE = { ra: 10.5, dec: 0.5 };
const IDS = ROWS.flatMap((star) => (distance(star, CENTRE) <= 0.25 ? [`${star.id}`] : [])).sort();

describe.skipIf(!servers)('answers stay right and caching resumes when Redis', () => {
  let redis: Awaited<ReturnType<typeof startRedis>>, url: string, gateway: TestGateway;
  // With no room in memory, every hit is from Redis.
  const start = () => startGateway([url], ['--redis', redis.url, '--cache-memory-bytes', '1']);

  async function search(through = gateway) {
    const within = `within: { circle: { ra: ${CENTRE.ra}, dec: ${CENTRE.dec}, radiusArcsec: 900 } }`;
    const { points, crossMatch } = await through.data(`{
      points(catalog: "stars", index: HTM, ${within}) { nodes { id } plan { cacheHits cacheMisses } }
      crossMatch(input: { members: [{ catalog: "stars" }, { catalog: "stars" }], by: { radiusArcsec: 1 }, ${within} }) { totalCount } }`);
    expect([points.nodes.map(({ id }: any) => id).sort(), crossMatch.totalCount]).toEqual([IDS, IDS.length]);
    return points.plan.cacheHits > 0 && points.plan.cacheMisses === 0 ? 'cached' : 'computed';
  }
  const resumes = (through = gateway) => soon(async () => expect(await search(through)).toBe('cached'));

  beforeAll(async () => {
    redis = await startRedis();
    afterFile(() => redis.kill());
    url = await newDatabase('sqlite');
    await (await inProcess([url])).load('stars', ROWS);
    gateway = await start();
    await resumes();
  });

  test.each<[string, (client: Redis, key: string) => Promise<unknown>]>([
    ['is flushed', (client) => client.flushall()],
    [
      'holds a changed digit',
      async (client, key) => client.set(key, (await client.get(key))!.replace(/\d(?=\D*$)/, '$&1')),
    ],
    ['holds rubbish', (client, key) => client.set(key, Buffer.of(0xff, 0x20, 0))],
    ['holds a key of another type', (client, key) => client.multi().del(key).lpush(key, 'x').exec()],
  ])('%s', async (_, harm) => {
    const client = new Redis(redis.url);
    for (const key of await client.keys('skygraph:1:*')) await harm(client, key);
    client.disconnect();
    expect(await search()).toBe('computed');
    await resumes();
  });

  test('is frozen, even as a gateway starts or stops', async () => {
    const leaving = await start();
    let late: TestGateway;
    await whileFrozen(redis, async () => {
      expect(await search()).toBe('computed');
      expect(await health(gateway)).toEqual({ status: 200, databases: ['up'], redis: 'down' });
      late = await start();
      expect(await search(late)).toBe('computed');
      expect(await terminate(leaving)).toBe(0);
    });
    await Promise.all([resumes(), resumes(late!)]);
  });

  test('is killed', async () => {
    await redis.kill();
    expect(await search()).toBe('computed');
    const late = await start();
    expect(await health(late)).toMatchObject({ status: 200, redis: 'down' });
    await redis.restart();
    await Promise.all([resumes(), resumes(late)]);
    await soon(async () => expect(await health(late)).toMatchObject({ redis: 'up' }));
  });
});

describe.skipIf(!servers)('a Redis that refuses', () => {
  let url: string;
  beforeAll(async () => {
    url = await newDatabase('sqlite');
    await (await inProcess([url])).load('stars', ROWS);
  });

  async function start(options: string[], commands: string[]) {
    const redis = await startRedis(...options);
    const client = new Redis(redis.url);
    afterFile(() => (client.disconnect(), redis.kill()));
    for (const [name, ...args] of commands.map((command) => command.split(' '))) await client.call(name, ...args);
    return { client, address: `127.0.0.1:${redis.port}` };
  }

  async function expectRefusal(redisUrl: string, redisRefuses: Record<string, string>, cause: RegExp) {
    const gateway = await startGateway([url], ['--redis', redisUrl]);
    const { points } = await gateway.data(`{ points(catalog: "stars", index: HTM,
      within: { circle: { ra: ${CENTRE.ra}, dec: ${CENTRE.dec}, radiusArcsec: 900 } }) { totalCount } }`);
    expect(points.totalCount).toBe(IDS.length);
    const { job } = await gateway.data('mutation { job: startPoints(catalog: "stars") { id } }', {}, TOKEN);
    await soon(async () => expect((await gateway.data(`{ job(id: "${job.id}") { state } }`)).job.state).toBe('DONE'));
    await soon(async () =>
      expect(await health(gateway)).toEqual({ status: 200, databases: ['up'], redis: 'down', redisRefuses }),
    );
    const warnings = gateway.output().match(/"level":40.*Redis.*/g)!;
    expect(warnings).toEqual(Object.keys(redisRefuses).map(() => expect.stringMatching(cause)));
    expect(await terminate(gateway)).toBe(0);
  }

  test('our keys, by an ACL, is reported and not pestered', async () => {
    const { client, address } = await start([], ['ACL SETUSER sky on >secret ~other:* +@all']);
    await expectRefusal(`redis://sky:secret@${address}`, { cache: 'NOPERM', queue: 'NOPERM' }, /refuses.*NOPERM/);
    const stats = await client.info();
    const seconds = Number(/uptime_in_seconds:(\d+)/.exec(stats)![1]) + 1;
    expect(Number(/total_error_replies:(\d+)/.exec(stats)![1]) / seconds).toBeLessThan(30);
  });

  test('the number of our database is reported, and database 0 is left alone', async () => {
    const { client, address } = await start([], []);
    await expectRefusal(`redis://${address}/99`, { cache: 'ERR', queue: 'ERR' }, /refuses.*out of range/);
    expect(await client.keys('*')).toEqual([]);
  });

  test('the queue, as a cluster, is reported', async () => {
    const cluster = ['--cluster-enabled', 'yes', '--cluster-port', `${await freePort()}`, '--dir', scratchFolder()];
    const { client, address } = await start(cluster, ['CLUSTER ADDSLOTSRANGE 0 16383']);
    await soon(async () => expect(await client.cluster('INFO')).toContain('cluster_state:ok'));
    await expectRefusal(`redis://${address}`, { queue: 'CROSSSLOT' }, /refuses the queue.*CROSSSLOT/);
  });

  test('writes, for lack of memory, is reported until it takes them again', async () => {
    const { client, address } = await start([], ['CONFIG SET maxmemory 1']);
    const warnings: string[] = [];
    const store = new RedisStore(`redis://${address}`, (message) => warnings.push(message));
    afterFile(() => store.close());
    await store.connect();
    await soon(async () =>
      expect([await store.answers(), store.refusals.current()]).toEqual([false, { cache: 'OOM' }]),
    );
    await client.config('SET', 'maxmemory', '0');
    await soon(async () => expect(await store.answers()).toBe(true));
    const clock = vi.spyOn(performance, 'now').mockReturnValue(performance.now() + 16_000);
    expect([store.refusals.current(), warnings]).toEqual([{}, [expect.stringMatching(/refuses the cache.*OOM/)]]);
    clock.mockRestore();
  });

  test('is not mistaken for database 0 when its URL has a name for a number', () => {
    expect(() => new RedisStore('redis://127.0.0.1/sky', () => {})).toThrow("database's number");
  });
});
