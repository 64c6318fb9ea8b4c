import { once } from 'node:events';
import { Agent, get, type IncomingMessage } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { beforeAll, expect, test } from 'vitest';
import { inProcess } from '../support/in-process.js';
import { newDatabase, startGateway } from '../support/stack.js';
import { soon, stars, terminate } from './support.js';

const ROWS = 50_000;
let url: string;

beforeAll(async () => {
  url = await newDatabase('sqlite');
  // An answer must be larger than the buffers of a socket.
  await (
    await inProcess([url])
  ).load(
    'stars',
    stars(ROWS).map((star) => ({ ...star, note: 'x'.repeat(300) })),
  );
});

test('SIGTERM lets answers and downloads finish, and waits for no idle connection', async () => {
  const gateway = await startGateway([url]);
  const agent = new Agent({ keepAlive: true });
  const begin = (path: string) =>
    new Promise<IncomingMessage>((resolve) => get(gateway.url + path, { agent }, resolve));
  const page = `{ points(catalog: "stars", first: ${ROWS}) { nodes { string(column: "note") } } }`;
  const paths = ['/download/points?catalog=stars', `/graphql?query=${encodeURIComponent(page)}`, '/health'];
  const [download, answer, idle] = await Promise.all(paths.map(begin));
  await text(idle);
  const silent = connect(gateway.port, '127.0.0.1').resume();
  await fetch(`${gateway.url}/health`);

  const exit = terminate(gateway);
  await once(silent, 'close');
  await expect(fetch(`${gateway.url}/health`)).rejects.toThrow();
  expect((await text(download)).trimEnd().split('\n')).toHaveLength(ROWS + 1);
  expect(JSON.parse(await text(answer)).data.points.nodes).toHaveLength(ROWS);
  expect(await exit).toBe(0);
});

// A process cannot end while it has a sweep under way, and these would take a quarter of an hour.
const sweep = `crossMatch(input: { members: [{ catalog: "stars" }, { catalog: "stars" }], find: BEST,
  by: { radiusArcsec: 7200 } }) { totalCount }`;
const SWEEPS = `{ ${Array.from({ length: 40 }, (_, k) => `a${k}: ${sweep}`).join(' ')} }`;
const ANY_PAIRS = ['--max-pairs', '1000000000000'];

test('a sweep stops when its time is up', async () => {
  const gateway = await startGateway([url], ['--timeout-seconds', '2', ...ANY_PAIRS]);
  expect((await gateway.ask(SWEEPS)).errors![0].extensions.code).toBe('TIMEOUT');
  expect(await terminate(gateway)).toBe(0);
});

test('a sweep stops when its caller hangs up', async () => {
  const gateway = await startGateway([url], ['--timeout-seconds', '3600', ...ANY_PAIRS]);
  const caller = new AbortController();
  const answer = fetch(`${gateway.url}/graphql?query=${encodeURIComponent(SWEEPS)}`, { signal: caller.signal });
  await soon(async () => expect(await (await fetch(`${gateway.url}/metrics`)).text()).toContain('heavy_queries 1'));
  caller.abort();
  await expect(answer).rejects.toThrow();
  expect(await terminate(gateway)).toBe(0);
});
