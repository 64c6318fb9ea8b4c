import { request, type IncomingMessage } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { startServer } from '../../src/server/server.js';
import { loadSettings } from '../../src/gateway/settings.js';
import { inProcess } from '../support/in-process.js';
import { newDatabase, TOKEN } from '../support/stack.js';

const ROWS = 12_000;
const WITH_TOKEN = { authorization: `Bearer ${TOKEN}` };
const from = (address: string) => ({ 'x-forwarded-for': address });
const tap = (QUERY: string) => `/tap/sync?${new URLSearchParams({ LANG: 'ADQL', FORMAT: 'csv', QUERY })}`;
const SLOW = tap('SELECT MAX(a.ra + b.ra + c.ra) FROM few a, few b, few c');
const QUICK = tap('SELECT MAX(id) FROM few');
/** Each is heavy, and larger than the buffers of a socket. */
const DOWNLOAD = '/download/points?catalog=wide';
const PAGE = `/graphql?query=${encodeURIComponent(`{ points(catalog: "wide", first: ${ROWS}) { nodes { id ra dec a: id b: id c: id string(column: "note") } } }`)}`;

let db: string;
beforeAll(async () => {
  db = await newDatabase('sqlite');
  const rows = (length: number) => Array.from({ length }, (_, id) => ({ id, ra: id / 100, dec: 0 }));
  const { load } = await inProcess([db]);
  await load('few', rows(3000));
  await load(
    'wide',
    rows(ROWS).map((row) => ({ ...row, note: 'x'.repeat(1000) })),
  );
});

async function serve(settings: object = {}) {
  const all = loadSettings({ db: [db], port: 0, logLevel: 'silent', trustProxy: '127.0.0.1', ...settings }, {});
  const { url, close } = await startServer(all, TOKEN);
  const ending = new AbortController();
  onTestFinished(() => (ending.abort(), close()));
  const open = (path: string, headers = {}, method = 'GET') =>
    request(url + path, { method, headers, agent: false, signal: ending.signal }).on('error', () => {});
  const begin = (...args: Parameters<typeof open>) =>
    new Promise<IncomingMessage>((resolve) =>
      open(...args)
        .on('response', resolve)
        .end(),
    );
  const status = async (...args: Parameters<typeof open>) => (await begin(...args)).resume().statusCode;
  const shows = (line: string) =>
    vi.waitUntil(async () => (await text(await begin('/metrics', WITH_TOKEN))).includes(`\n${line}\n`), 30_000);
  return {
    url,
    close,
    open,
    begin,
    status,
    shows,
    heavy: (count: number) => shows(`skygraph_heavy_queries ${count}`),
    /** A large body that never comes is heavy. */
    hold(headers = {}) {
      const held = open(
        '/graphql',
        { 'content-type': 'application/json', 'content-length': 2 ** 21, ...headers },
        'POST',
      );
      held.flushHeaders();
      return new Promise<number>((resolve) => held.on('response', ({ statusCode }) => resolve(statusCode!)));
    },
  };
}

test('an IPv6 /64 is one caller of heavy queries, and the token has room when all are taken', async () => {
  const { hold, heavy } = await serve({ maxHeavyQueries: 2 });
  void hold(from('2001:db8::1'));
  await heavy(1);
  expect(await hold(from('2001:db8::2'))).toBe(429);
  void hold(from('2001:db8:1::1'));
  await heavy(2);
  expect(await hold({ authorization: 'Bearer wrong' })).toBe(503);
  void hold({ ...from('2001:db8::1'), ...WITH_TOKEN });
  await heavy(3);
});

test('the token has its own count under the rate limit, which guesses at it use up', async () => {
  const { status } = await serve({ rateLimit: 2 });
  const statuses = async (address: string, ...headers: object[]) => {
    const all = [];
    for (const own of headers) all.push(await status('/tap/async', { ...from(address), ...own }));
    return all;
  };
  const wrong = { authorization: 'Bearer wrong' };
  expect(await statuses('192.0.2.1', {}, {}, {}, WITH_TOKEN)).toEqual([200, 200, 429, 200]);
  expect(await statuses('192.0.2.2', wrong, wrong, {}, WITH_TOKEN)).toEqual([200, 200, 429, 429]);
});

test("slow ADQL counts as heavy, and a local user's four queries stop nobody else's", async () => {
  const { open, heavy, status } = await serve();
  for (let k = 0; k < 5; k++) open(SLOW).end();
  await heavy(4);
  expect(await Promise.all([status(QUICK, from('127.0.0.2')), status(QUICK, WITH_TOKEN)])).toEqual([200, 200]);
});

test("one caller's unstarted jobs block nobody else's, and the token's are not anonymous", async () => {
  const { status } = await serve({ db: [await newDatabase('sqlite')], maxAnonymousJobs: 8 });
  const made = async (headers: object) => {
    let count = 0;
    while (count < 10 && (await status('/tap/async', headers, 'POST')) === 303) count++;
    return count;
  };
  const counts = [];
  for (const headers of [{}, from('127.0.0.2'), from('192.0.2.1'), from('192.0.2.1'), WITH_TOKEN])
    counts.push(await made(headers));
  expect(counts).toEqual([8, 2, 1, 0, 10]);
});

test('an unread answer and an unfinished request lose their places, and do not hold up a stop', async () => {
  const { begin, hold, heavy, shows, close } = await serve({ idleSeconds: 0.4 });
  const unread = await Promise.all([begin(DOWNLOAD), begin(PAGE)]);
  expect(await hold()).toBe(408);
  await shows('skygraph_request_duration_seconds_count{route="/graphql",status="408"} 2');
  await shows('skygraph_request_duration_seconds_count{route="/download/points",status="408"} 1');
  await heavy(0);
  void hold();
  unread.push(await begin(DOWNLOAD));
  await close();
  for (const answer of unread) await expect(text(answer)).rejects.toThrow();
});

test.runIf(process.platform === 'linux')('a reader too slow for Node to notice is not cut', async () => {
  const { begin } = await serve({ idleSeconds: 1 });
  const answer = await begin(DOWNLOAD);
  let lines = 0;
  let bytes = 0;
  for await (const chunk of answer) {
    lines += String(chunk).split('\n').length - 1;
    // At 400 kB a second, the kernel asks Node for more every 3 s or so.
    if ((bytes += chunk.length) < 1_000_000) await sleep(chunk.length / 400);
  }
  expect(lines).toBe(ROWS + 1);
});

test('a request that is pipelined behind another gives its place back when its caller hangs up', async () => {
  const { url, heavy } = await serve({ timeoutSeconds: 600 });
  const socket = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => {});
  for (const path of [SLOW, SLOW]) socket.write(`GET ${path} HTTP/1.1\r\nHost: sky\r\n\r\n`);
  await heavy(2);
  socket.destroy();
  await heavy(0);
});
