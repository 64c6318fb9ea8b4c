import { expect, onTestFinished, test } from 'vitest';
import { workFor } from '../../src/caller.js';
import { openDatabase } from '../../src/store/open-database.js';
import { sql } from '../../src/store/sql.js';
import { QueryContext } from '../../src/query-context.js';
import { ENGINES, newDatabase } from '../support/stack.js';

test.each(ENGINES)("a light caller's read is sent ahead of a greedy one's queue on %s", async (engine) => {
  const database = await openDatabase(await newDatabase(engine), 4);
  onTestFinished(() => database.close());
  await database.write((writer) => writer.run(sql`CREATE TABLE t (n INT)`));
  const sent: string[] = [];
  const read = (name: string) => {
    const context = new QueryContext();
    workFor({ anonymous: true, name }, context.signal);
    Object.defineProperty(context, 'statements', { get: () => 0, set: () => sent.push(name) });
    return database.query(sql`SELECT COUNT(*) FROM t`, context);
  };
  await Promise.all([...Array<string>(100).fill('greedy'), 'light'].map(read));
  expect(sent.slice(0, 5)).toContain('light');
  expect([sent.length, database.poolUse()]).toMatchObject([101, { busy: 0, waiting: 0 }]);
});
