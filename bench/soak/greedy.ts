// Callers who take all that they can, or who take a place and do nothing with it.
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { healpixNumber } from '../../src/sphere/healpix.js';
import { gaussian, seededRandom } from '../../test/support/random.js';
import { distance, offset } from '../../test/support/sky.js';
import type { Caller } from './caller.js';
import { CATALOGS, digest, type Question } from './questions.js';

const CLUSTER = { rows: 30_000, sigmaArcsec: 50, ra: 200, dec: 30 };
const WIDE = { rows: 5500, columns: 500 };
const CORNERS = 100_000;
const MOC_ORDER = 14;

const random = seededRandom(14);
const cluster = Array.from({ length: CLUSTER.rows }, (_, id) => ({
  id,
  ...offset(CLUSTER, (Math.hypot(gaussian(random), gaussian(random)) * CLUSTER.sigmaArcsec) / 3600, 360 * random()),
}));
const cell = (row: number, column: number) => ((row * 7 + column) % 1000) / 8;
const wide = Array.from({ length: WIDE.rows }, (_, id) => ({
  id,
  ra: 100 + id / WIDE.rows,
  dec: random(),
  ...Object.fromEntries(Array.from({ length: WIDE.columns - 3 }, (_, k) => [`band${k}`, cell(id, k)])),
}));
/** They go into the SQLite database, which is never harmed. */
export const GREEDY_CATALOGS = { cluster, wide };

const total =
  (field: string, variables?: object, declared = ''): Question['ask'] =>
  async (caller, signal) => [
    String(
      (
        await caller.graphql<{ totalCount: number }>(
          `query ${declared} { result: ${field} { totalCount } }`,
          variables,
          signal,
        )
      ).totalCount,
    ),
  ];

function inRegion(kind: string, within: object, rows: unknown[]): Question {
  const ask = total('points(catalog: "c", within: $within)', { within }, '($within: RegionInput)');
  return { kind, needs: [], ask, answers: [String(rows.length)] };
}

function selfMatch(find: string, radiusArcsec: number, count: number): Question {
  const input = `{ members: [{ catalog: "cluster" }, { catalog: "cluster" }], by: { radiusArcsec: ${radiusArcsec} }, find: ${find} }`;
  return {
    kind: `greedy: cluster, ${find} at ${radiusArcsec}"`,
    needs: [],
    ask: total(`crossMatch(input: ${input})`),
    answers: [String(count)],
  };
}

function pairsWithin(arcsec: number): number {
  const sorted = cluster.toSorted((p, q) => p.dec - q.dec);
  let pairs = sorted.length;
  for (const [k, star] of sorted.entries()) {
    for (let j = k + 1; j < sorted.length && sorted[j].dec - star.dec <= arcsec / 3600; j++)
      if (distance(star, sorted[j]) <= arcsec / 3600) pairs += 2;
  }
  return pairs;
}

const SLOW_ADQL = 'SELECT COUNT(*) FROM c AS p, c AS q, c AS r WHERE p.mag + q.mag + r.mag < 0';
const tap = (query: string) => ({ LANG: 'ADQL', FORMAT: 'csv', QUERY: query });

export function makeGreedyQuestions(): Question[] {
  const centre = { ra: 0, dec: 0 };
  const polygon = Array.from({ length: CORNERS }, (_, k) => offset(centre, 0.5, (-360 * k) / CORNERS));
  const cellOf = ({ ra, dec }: { ra: number; dec: number }) => healpixNumber(ra, dec, MOC_ORDER);
  const cells = new Set(CATALOGS.a.filter((_, k) => k % 4 > 0).map(cellOf));
  return [
    // Each row is nearest to itself.
    selfMatch('ONE_TO_ONE', 15, CLUSTER.rows),
    selfMatch('ONE_TO_ONE', 5, CLUSTER.rows),
    selfMatch('ALL', 10, pairsWithin(10)),
    {
      kind: 'greedy: wide page',
      needs: [],
      async ask(caller, signal) {
        const query = `{ result: points(catalog: "wide", first: ${WIDE.rows}) { nodes { values } } }`;
        const { nodes } = await caller.graphql<{ nodes: { values: Record<string, number> }[] }>(query, {}, signal);
        return nodes.map(({ values }) => `${values.id} ${Object.keys(values).length} ${values.band400}`);
      },
      answers: [digest(wide.map(({ id }) => `${id} ${WIDE.columns} ${cell(id, 400)}`))],
    },
    inRegion(
      'greedy: polygon',
      { polygon },
      CATALOGS.c.filter((star) => distance(star, centre) <= 0.5),
    ),
    inRegion(
      'greedy: MOC',
      { moc: `${MOC_ORDER}/${[...cells].join(' ')}` },
      CATALOGS.c.filter((star) => cells.has(cellOf(star))),
    ),
    {
      kind: 'greedy: slow ADQL',
      needs: [],
      ask: async (caller, signal) => [(await caller.vo('/tap/sync', tap(SLOW_ADQL), signal)).text.split('\n')[1]],
      answers: ['0'],
    },
    {
      kind: 'greedy: jobs, slow or never started',
      needs: ['a'],
      async ask(caller, signal) {
        const form = { ...tap(SLOW_ADQL), ...(random() < 0.2 && { PHASE: 'RUN' }) };
        return [String((await caller.vo('/tap/async', form, signal)).status)];
      },
      answers: ['303'],
    },
  ];
}

/** Begins a large download and reads none of it, or a large request and sends none of it. Gives how long it was kept. */
export async function stall(
  { url, localAddress }: Caller,
  way: 'download' | 'request',
  mostMs: number,
): Promise<number> {
  const socket = connect({ host: '127.0.0.1', port: Number(new URL(url).port), localAddress }).on(
    'error',
    () => undefined,
  );
  await once(socket, 'connect');
  const started = performance.now();
  socket.write(
    way === 'download'
      ? 'GET /download/points?catalog=wide&format=votable HTTP/1.1\r\nHost: soak\r\n\r\n'
      : 'POST /graphql HTTP/1.1\r\nHost: soak\r\nContent-Type: application/json\r\nContent-Length: 2000000\r\n\r\n{',
  );
  let isRefused = false;
  socket.once('data', (start) => {
    isRefused = /^HTTP\S+ (429|503)/.test(String(start));
    if (way === 'download') socket.pause();
  });
  // A socket that is not read learns that it was reset only by writing.
  while (!isRefused && !socket.destroyed && performance.now() - started < mostMs) {
    await sleep(1000);
    if (way === 'download') socket.write('\r\n');
  }
  socket.destroy();
  return performance.now() - started;
}
