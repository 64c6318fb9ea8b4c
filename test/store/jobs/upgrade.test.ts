// The jobs of a database that the first release made, which has no callers and no indexes.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { textOf, type Database, type Writer } from '../../../src/store/database.js';
import { JobStore } from '../../../src/store/jobs/job-store.js';
import { upgradeJobs } from '../../../src/store/jobs/upgrade.js';
import { openDatabase } from '../../../src/store/open-database.js';
import { raw, sql, type Sql } from '../../../src/store/sql.js';
import { afterFile, ENGINES, newDatabase, sqlOn, writeFile, type Engine } from '../../support/stack.js';

const FINISHED = 3000;
const frozen = (name: string) =>
  gunzipSync(readFileSync(new URL(`../../fixtures/format-1/${name}.gz`, import.meta.url)));

/** On MariaDB, whose root is at hand, as an account with just the grants that the manual lists. */
async function released(engine: Engine): Promise<string> {
  if (engine === 'sqlite') return `sqlite:${writeFile('sky.sqlite', frozen('sky.sqlite'))}`;
  const url = await newDatabase(engine, 1);
  const name = new URL(url).pathname.slice(1);
  await sqlOn(url, String(frozen('mysql.sql')));
  if (engine === 'mysql') return url;
  await sqlOn(
    url,
    `CREATE USER ${name}@localhost; GRANT SELECT, INSERT, UPDATE, DELETE, CREATE, DROP, ALTER ON ${name}.* TO ${name}@localhost`,
  );
  return url.replace('root@', `${name}@`);
}

/** As that release writes them. */
function addJobs(writer: Writer, state: string, count: number) {
  const now = Date.now();
  const rows = Array.from(
    { length: count },
    (_, k) => `('${state}${k}', 'tap', '${state}', 1, 0, 9, 9, ${now}, ${now + 1e7 + k})`,
  );
  return writer.run(
    raw(
      `INSERT INTO skygraph_jobs (id, kind, state, anonymous, revision, run_seconds, max_bytes, created, expires) VALUES ${rows}`,
    ),
  );
}

describe.each(ENGINES)('released jobs on %s', (engine) => {
  let database: Database;
  const openStore = () => {
    const store = new JobStore(database);
    afterFile(() => store.database.close());
    return store;
  };

  test('come whole through upgrades that are cut off and that race, and the release can go on', async () => {
    database = await openDatabase(await released(engine));
    afterFile(() => database.close());
    await database.write((writer) => addJobs(writer, 'DONE', FINISHED));
    const everything = raw(
      'SELECT id, kind, state, failure, versions, created, expires FROM skygraph_jobs ORDER BY id',
    );
    const before = await database.query(everything);

    for (const steps of [1, 2, 3]) {
      const cutOff = database.write((writer) => {
        let sent = 0;
        const run = (statement: Sql) =>
          sent++ < steps ? writer.run(statement) : Promise.reject(new Error('Cut off.'));
        return upgradeJobs(Object.assign(Object.create(writer), { run }));
      });
      await expect(cutOff).rejects.toThrow('Cut off.');
    }
    const lists = await Promise.all([1, 2, 3].map(() => openStore().jobs.list()));
    expect(lists.map(({ length }) => length)).toEqual([1, 2, 3].map(() => FINISHED + 1));
    expect(await database.query(everything)).toEqual(before);
    expect(Number((await database.query(raw('SELECT MAX(version) FROM skygraph_format')))[0][0])).toBe(1);

    await database.write((writer) => addJobs(writer, 'PENDING', 1));
    const { jobs } = openStore();
    await jobs.expireUnstarted();
    expect((await jobs.find('PENDING0'))!.state).toBe('PENDING');
  });

  test('are not read by a process that is idle', async () => {
    const { jobs, parts } = openStore();
    const query = vi.spyOn(database, 'query');
    await Promise.all([parts.waiting(['tap', 'match']), jobs.underWay(), jobs.expireUnstarted(), jobs.expiredIds()]);
    const statements = query.mock.calls.map(([statement]) => statement);
    expect(statements).toHaveLength(4);
    await database.write(async (writer) => {
      if (engine === 'sqlite') {
        const plans = await Promise.all(statements.map((own) => writer.query(sql`EXPLAIN QUERY PLAN ${own}`)));
        const reads = plans.map((plan) =>
          plan.map((step) => textOf(step[3])).find((step) => step.includes('skygraph_jobs')),
        );
        expect(reads.map((read) => /^SEARCH .* \((.*)\)$/.exec(read!)?.[1])).toEqual([
          'state=?',
          'state=?',
          'state=? AND start_by<?',
          'expires<?',
        ]);
        return;
      }
      const rowsRead = async () =>
        (await writer.query(raw(`SHOW SESSION STATUS LIKE 'Handler_read%'`))).reduce(
          (sum, [, n]) => sum + Number(textOf(n)),
          0,
        );
      const before = await rowsRead();
      for (const statement of statements) await writer.query(statement);
      expect((await rowsRead()) - before).toBeLessThan(50);
    });
  });
});
