import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { openDatabase } from '../../src/store/open-database.js';
import { raw } from '../../src/store/sql.js';
import { openCrashes, strayTables, WRITES } from '../support/crashes.js';
import { inProcess } from '../support/in-process.js';
import { scratchFolder } from '../support/servers.js';
import {
  afterFile,
  ENGINES,
  folder,
  MAIN,
  newDatabase,
  skygraph,
  startGateway,
  TWO_ENGINES,
  writeFile,
} from '../support/stack.js';
import { soon } from './support.js';

const rows = (version: string, length: number) =>
  Array.from({ length }, (_, k) => ({ id: `${version}${k}`, ra: 10 + k / 1000, dec: (k % 97) / 100, version }));

describe.concurrent.each(TWO_ENGINES)('on %s', (engine) => {
  test('kill -9 of each kind of write leaves the old state or the new, and the next run clears up', async ({
    expect,
  }) => {
    const own = scratchFolder();
    const url = engine === 'sqlite' ? `sqlite:${join(own, 'sky.sqlite')}` : await newDatabase(engine);
    const crashes = await openCrashes(url, own, 7);
    afterFile(crashes.close);
    for (const write of WRITES) expect(await crashes.crash(write)).toMatch(/^(old|new)$/);
  }, 300_000);
});

describe.each(ENGINES)('on %s', (engine) => {
  let url: string, local: Awaited<ReturnType<typeof inProcess>>;
  beforeAll(async () => {
    url = await newDatabase(engine);
    local = await inProcess([url]);
  });

  test('of two imports of one name into a new database, one wins whole; with --replace both succeed', async () => {
    const files = [writeFile('a.csv', rows('a', 3000)), writeFile('b.csv', rows('b', 2000))];
    const both = (...flags: string[]) =>
      Promise.all(files.map((file) => skygraph('import', file, '--name', 'twice', '--db', url, ...flags)));
    const rowCount = async () => (local.registry.expire(), (await local.session().catalog('twice')).shape.rowCount);

    const results = await both();
    const winner = results.findIndex(({ status }) => status === 0);
    expect(results[1 - winner]).toMatchObject({ status: 2, stderr: expect.stringContaining('already has a catalog') });
    expect(await rowCount()).toBe([3000, 2000][winner]);
    expect(await strayTables(local.databases[0])).toEqual([]);

    expect((await both('--replace')).map(({ status }) => status)).toEqual([0, 0]);
    expect([3000, 2000]).toContain(await rowCount());
  });

  test('a query across a replace sees one version in all of its fields', async () => {
    const versions = [rows('a', 600), rows('b', 500)];
    await local.load('moving', versions[0]);
    const gateway = await startGateway([url]);
    const seen = new Set<string>();
    let replacing = true;
    let answers = 0;
    let latestRows = 0;
    const read = async () => {
      while (replacing) {
        const { catalog, points, crossMatch } = await gateway.data(`{
          catalog(name: "moving") { rowCount }
          points(catalog: "moving") { nodes { string(column: "version") } }
          crossMatch(input: { members: [{ catalog: "moving" }, { catalog: "moving" }], by: { radiusArcsec: 1 } }) {
            nodes { members { string(column: "version") } } } }`);
        const cells = [...points.nodes, ...crossMatch.nodes.flatMap(({ members }: any) => members)];
        answers++;
        latestRows = catalog.rowCount;
        seen.add(`${catalog.rowCount} ${cells.length / 3} ${[...new Set(cells.map(({ string }) => string))]}`);
      }
    };
    const replace = async () => {
      for (const version of [1, 0, 1]) {
        await local.load('moving', versions[version], { replace: true });
        // A query that three replaces overtake is refused.
        const before = answers;
        await soon(() => expect(answers).toBeGreaterThan(before + 1));
        // Those answers may all have been begun on the version before.
        await soon(() => expect(latestRows).toBe(versions[version].length));
      }
    };
    await Promise.all([read(), read(), replace().finally(() => (replacing = false))]);
    expect([...seen].sort()).toEqual(['500 500 b', '600 600 a']);
  });
});

test('a SQLite file that cannot grow keeps its old catalog, and the next import clears up', async () => {
  const url = await newDatabase('sqlite');
  const local = await inProcess([url]);
  await local.load('stars', rows('a', 100));
  const args = [MAIN, 'import', writeFile('large.csv', rows('b', 40_000)), '--name', 'stars', '--replace', '--db', url];
  const full = spawnSync('sh', ['-c', 'ulimit -f 2000; exec "$@"', 'sh', process.execPath, ...args]);
  expect([full.status, String(full.stderr)]).toEqual([3, expect.stringMatching(/skygraph: sqlite:.*disk/)]);
  local.registry.expire();
  const session = local.session();
  expect(await (await session.catalog('stars')).find(['a99', 'b99'], session.newContext())).toMatchObject([
    { id: 'a99' },
  ]);
  await local.load('other', rows('c', 10));
  expect(await strayTables(local.databases[0])).toEqual([]);
});

test('a lock file with no tables is cleared, and a file that only looks like one is not', async () => {
  const local = await inProcess([`sqlite:${join(folder, 'locks.sqlite')}`]);
  for (const name of ['0123456789abcdef', '0123456789abcdef-neighbors', 'notes'])
    writeFile(`locks.sqlite-lock-${name}`, '');
  await local.load('stars', rows('a', 10));
  expect(readdirSync(folder).filter((name) => name.startsWith('locks.sqlite-lock'))).toEqual([
    'locks.sqlite-lock-notes',
  ]);
});

test.each(ENGINES)('a closed %s database refuses a query rather than connect again', async (engine) => {
  const database = await openDatabase(await newDatabase(engine));
  await database.close();
  await expect(database.query(raw('SELECT 1'))).rejects.toThrow(/is closed/);
});
