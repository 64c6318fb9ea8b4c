import { beforeAll, describe, expect, test, vi } from 'vitest';
import type { Catalog } from '../../src/catalog/catalog.js';
import { checkFilter } from '../../src/catalog/check-filter.js';
import { PointSearch } from '../../src/federation/point-search.js';
import { circle, polygon, range } from '../../src/region/shapes.js';
import { textOf, type Row } from '../../src/store/database.js';
import { sql } from '../../src/store/sql.js';
import { QueryContext } from '../../src/query-context.js';
import { inProcess, type InProcess } from '../support/in-process.js';
import { seededRandom } from '../support/random.js';
import { near } from '../support/sky.js';
import { ENGINES, newDatabase } from '../support/stack.js';

const random = seededRandom(2);
const stars = Array.from({ length: 20_000 }, (_, id) => ({
  id,
  ...near({ ra: 50, dec: 30 }, 1, random),
  mag: id % 10,
  other: 1,
}));

/** The statements that check a version against its counts. */
const COUNTING = /^SELECT (COUNT|SUM|\(SELECT MAX)/;

describe.each(ENGINES)('%s', (engine) => {
  let gateway: InProcess;
  let catalog: Catalog;
  beforeAll(async () => {
    gateway = await inProcess([await newDatabase(engine)]);
    catalog = await gateway.load('stars', stars);
  });

  /** The statements that `task` sends, each with how the engine runs it. */
  async function explained(task: () => Promise<unknown>) {
    const [database] = gateway.databases;
    const spy = vi.spyOn(database, 'query');
    await task();
    const statements = spy.mock.calls.map(([statement]) => statement).filter(({ text }) => !COUNTING.test(text));
    spy.mockRestore();
    expect(statements).not.toEqual([]);
    const explain = engine === 'sqlite' ? sql`EXPLAIN QUERY PLAN` : sql`EXPLAIN`;
    const plans = await Promise.all(statements.map((statement) => database.query(sql`${explain} ${statement}`)));
    // MySQL has a column for partitions, which MariaDB lacks.
    const common = (row: Row) => (engine === 'mysql' ? row.toSpliced(3, 1) : row);
    return statements.map(({ text }, k) => ({
      text,
      rows: plans[k].map((row) => common(row).map((cell) => textOf(cell ?? ''))),
    }));
  }

  test.each([
    ['ZONES', 'PRIMARY', 'PRIMARY KEY (zone=? AND ra>? AND ra<?)'],
    ['HTM', 'htm', '_htm (htm>? AND htm<?)'],
  ] as const)(
    '%s is a range scan in index order, with the filter and only the selected columns',
    async (index, key, search) => {
      const query = {
        catalog,
        region: circle(50, 30, 0.1),
        index,
        filter: checkFilter({ column: 'mag', lt: 5 }, catalog, 32),
      };
      const { endCursor } = await new PointSearch(gateway.session(), query).page(5, []);
      for (const after of [undefined, endCursor]) {
        for (const { text, rows } of await explained(() =>
          new PointSearch(gateway.session(), query, after).page(1000, [3]),
        )) {
          expect(text).toMatch(/SELECT.* r\.c3\b.* FROM .*r\.c3 < /);
          expect(text).not.toContain('r.c4');
          expect(rows.join()).not.toMatch(/filesort|TEMP B-TREE/);
          if (engine === 'sqlite') expect(rows.join()).toContain(search);
          else {
            const [[, , , type, , used, , , estimate]] = rows;
            expect([type, used]).toEqual(['range', key]);
            expect(Number(estimate)).toBeLessThan(stars.length / 40);
          }
        }
      }
    },
  );

  test('a polygon of many zones is still a range scan, which reads few rows beyond it', async () => {
    const corners = [
      [50, 29],
      [50.03, 29],
      [50.23, 31],
      [50.2, 31],
    ].map(([ra, dec]) => ({ ra, dec }));
    const query = { catalog, region: polygon(corners), index: 'ZONES' } as const;
    const [{ text, rows }] = await explained(() => new PointSearch(gateway.session(), query).page(1000, [3]));
    expect(rows.join()).not.toMatch(/filesort|TEMP B-TREE/);
    if (engine === 'sqlite') return expect(rows.join()).toContain('PRIMARY KEY (zone=? AND ra>? AND ra<?)');
    expect(text).toContain('IS TRUE');
    const [[, , , type, , used, , , estimate]] = rows;
    expect([type, used]).toEqual(['range', 'PRIMARY']);
    expect(Number(estimate)).toBeLessThan(stars.length / 20);
  });

  test('ranges that are all in one zone need no sorting either', async () => {
    for (const region of [range(49.5, 50.5, 30.01, 30.02), range(50.1, 49.9, 30.01, 30.02)]) {
      const query = { catalog, region, index: 'ZONES' } as const;
      const [{ rows }] = await explained(() => new PointSearch(gateway.session(), query).page(5, [3]));
      expect(rows.join()).not.toMatch(/filesort|TEMP B-TREE/);
    }
  });

  test('the first page of a whole catalog is one range, however many empty zones come before it', async () => {
    const statements = await explained(() => new PointSearch(gateway.session(), { catalog }).page(10, [3]));
    expect(statements).toHaveLength(1);
    expect(statements[0].rows.join()).not.toMatch(/filesort|TEMP B-TREE/);
    expect(statements[0].rows.join()).toMatch(
      engine === 'sqlite' ? /PRIMARY KEY \(zone>\? AND zone<\?\)/ : /range,PRIMARY/,
    );
  });

  test('a large cone of ids and positions is read from blocks, and a small one from rows', async () => {
    for (const [radius, table] of [
      [0.5, '_blocks'],
      [0.02, '_rows'],
    ] as const) {
      const query = { catalog, region: circle(50, 30, radius) };
      const statements = await explained(() => new PointSearch(gateway.session(), query).page(100_000, []));
      expect(statements.map(({ text }) => text.includes(table))).toEqual([true]);
    }
  });

  test.each(['long', 'text'])('%s ids are looked up by their buckets, and then by whole keys', async (type) => {
    const named = stars.slice(0, 5000).map((star) => ({ ...star, id: `s${star.id}` }));
    const own = type === 'long' ? catalog : await gateway.load('named', named);
    const ids = ['5', '77', '1234', '4000', '4001'].map((id) => (type === 'long' ? id : `s${id}`));
    const [buckets, keys] = (await explained(() => own.find(ids, new QueryContext()))).map(({ rows }) => rows.join());
    expect(buckets).toMatch(engine === 'sqlite' ? /PRIMARY KEY \(bucket=\?\)/ : /range,PRIMARY/);
    expect(keys).toMatch(
      engine === 'sqlite' ? /PRIMARY KEY \(zone=\? AND ra=\? AND id=\?\)/ : /range,PRIMARY,PRIMARY,\d\d,,\d,/,
    );
  });
});
