// What a query may cost. These run in this process, to see the rows examined and the scratch processes.
import { beforeAll, expect, test, vi } from 'vitest';
import { Session } from '../../src/federation/session.js';
import { openGateway, type OpenGateway } from '../../src/gateway/open-gateway.js';
import { loadSettings } from '../../src/gateway/settings.js';
import { Parameters } from '../../src/vo/parameters.js';
import { openScratchPool } from '../../src/adql/engine/scratch-pool.js';
import { syncQuery } from '../../src/vo/tap/query.js';
import { afterFile, startGateway, type TestGateway } from '../support/stack.js';
import { tap, tapRows } from '../support/vo.js';
import { ENDLESS, scratchProcesses, skyDatabases, stars } from '../vo/sky.js';

let urls: string[];
let gateway: OpenGateway;
beforeAll(async () => {
  urls = await skyDatabases();
  gateway = await openGateway(loadSettings({ db: urls }, {}), () => {});
  afterFile(() => gateway.close());
});

async function cost(query: string): Promise<{ rows: number; scratch: boolean }> {
  const session = new Session(gateway);
  const pool = openScratchPool(gateway.limits);
  const opened = vi.spyOn(pool as any, 'borrow');
  const parameters = new Parameters(Object.entries({ LANG: 'ADQL', QUERY: query }));
  for await (const chunk of (await syncQuery(parameters, session, pool)).bytes) expect(chunk.length).toBeGreaterThan(0);
  pool.close();
  return {
    rows: session.contexts.reduce((sum, context) => sum + context.rowsExamined, 0),
    scratch: opened.mock.calls.length > 0,
  };
}

test.each([
  'SELECT TOP 10 * FROM stars',
  'SELECT TOP 10 mag + 1 FROM (SELECT * FROM stars) AS s WHERE MOD(id, 2) < 2',
  'SELECT * FROM stars WHERE id = 9007199254740993',
  'SELECT AVG(mag) FROM stars WHERE DISTANCE(ra, dec, 1, 20) * 60 < 10',
  'SELECT * FROM stars WHERE 1 = CONTAINS(POINT(ra, dec), BOX(1, 20, 0.3, 0.3)) OR DISTANCE(0, 21, ra, dec) <= 0.1',
  'SELECT * FROM stars WHERE ra BETWEEN 1 AND 1.3 AND dec BETWEEN 20 AND 20.3',
  'SELECT * FROM stars s JOIN ten t ON DISTANCE(s.ra, s.dec, t.ra, t.dec) < 0.01',
  'SELECT * FROM stars s, ten t WHERE 1 = CONTAINS(POINT(t.ra, t.dec), CIRCLE(s.ra, s.dec, 0.01))',
  'SELECT * FROM ten t WHERE NOT EXISTS (SELECT * FROM stars s WHERE DISTANCE(s.ra, s.dec, t.ra - 9, t.dec + 20) < 0.01)',
])('%s reads a small part of the catalog', async (query) => {
  const { rows } = await cost(query);
  expect(rows).toBeGreaterThan(0);
  expect(rows).toBeLessThan(stars.length / 3);
});

test.each(['SELECT COUNT(*) FROM stars', 'SELECT COUNT(*) FROM stars WHERE mag < 5', 'SELECT TOP 10 * FROM stars'])(
  '%s copies nothing',
  async (query) => expect((await cost(query)).scratch).toBe(false),
);

test('a query stops when its time is up, or its memory, or its caller hangs up', async () => {
  const [hasty, cramped] = await Promise.all([
    startGateway(urls, ['--timeout-seconds', '1.5']),
    startGateway(urls, ['--max-scratch-bytes', `${200 * 2 ** 20}`]),
  ]);
  const count = (server: TestGateway, wanted: number) =>
    vi.waitFor(() => expect(scratchProcesses(server)).toBe(wanted), 20_000);

  expect(await tap(hasty, ENDLESS)).toMatchObject({
    status: 504,
    error: expect.stringContaining('more than 1.5 seconds'),
  });
  await count(hasty, 0);

  const sorting = await tap(cramped, 'SELECT a.id, b.id, COUNT(*) FROM stars a, stars b GROUP BY a.id, b.id');
  expect(sorting).toMatchObject({ status: 400, error: expect.stringContaining('more than 200 MB') });

  const caller = new AbortController();
  const query = new URLSearchParams({ LANG: 'ADQL', QUERY: ENDLESS });
  const asked = fetch(`${cramped.url}/tap/sync?${query}`, { signal: caller.signal }).catch(() => undefined);
  await count(cramped, 1);
  caller.abort();
  await asked;
  await count(cramped, 0);
  expect(await tapRows(cramped, 'SELECT MAX(id) FROM ten')).toEqual([[9n]]);
});
