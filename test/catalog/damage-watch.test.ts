import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { CatalogChanged } from '../../src/catalog/catalog.js';
import { DamageWatch } from '../../src/catalog/damage-watch.js';
import { failingAs } from '../../src/catalog/read-failures.js';
import type { Queryable } from '../../src/store/database.js';
import { LISTING_LEASE_MS, readVersion } from '../../src/store/directory.js';
import { RecordedCounts } from '../../src/store/recorded-counts.js';
import { raw } from '../../src/store/sql.js';
import { inProcess } from '../support/in-process.js';
import { newDatabase } from '../support/stack.js';

test('a read is not refused because another met a dropped table, as when neighbors are rebuilt', async () => {
  const gateway = await inProcess([await newDatabase('sqlite')]);
  await gateway.load('t', [{ id: 1, ra: 10, dec: 0 }]);
  const database = failingAs('t', gateway.databases[0], undefined);
  const counts = new RecordedCounts('t', database, (await readVersion(gateway.databases[0], 't'))!);
  const slow = raw('SELECT 2');
  const overtaken: Queryable = {
    dialect: database.dialect,
    async query(statement) {
      if (statement === slow) {
        await expect(guarded.query(raw('SELECT 1 FROM dropped'))).rejects.toThrow(CatalogChanged);
        await sleep(LISTING_LEASE_MS + 10);
      }
      return database.query(statement);
    },
  };
  const guarded = new DamageWatch(counts, true).guard(overtaken);
  expect(Number((await guarded.query(slow))[0][0])).toBe(2);
});
