import { existsSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { seededRandom } from '../support/random.js';
import { startMariaDb, type SqlServer } from '../support/servers.js';
import { anywhere, roundSeams } from '../support/sky.js';
import {
  afterFile,
  allPages,
  importRows,
  newDatabase,
  servers,
  skygraph,
  startGateway,
  type TestGateway,
} from '../support/stack.js';

const SPIDER = [
  '--plugin-load-add=ha_spider',
  '--spider-direct-aggregate=0',
  '--spider-multi-split-read=0',
  '--spider-disable-group-by-handler=1',
];
const READS = "FROM mysql.general_log WHERE argument RLIKE 'select .* from `sky`.`[a-z0-9_]*_(rows|blocks)`'";
const random = seededRandom(31);
const stars = [...roundSeams(1000, 0.01, random), ...Array.from({ length: 3000 }, () => anywhere(random))].map(
  (spot, k) => ({
    id: 2n ** 62n + BigInt(k),
    ...spot,
    mag: k % 9 ? random() : null,
    name: `o'b\\${k % 3}é`,
  }),
);

describe.skipIf(!servers || !existsSync('/usr/lib/mysql/plugin/ha_spider.so'))('a catalog on two shards', () => {
  let head: SqlServer;
  let shards: SqlServer[];
  let url: string;
  let gateway: TestGateway;
  beforeAll(async () => {
    [head, ...shards] = await Promise.all([startMariaDb(...SPIDER), startMariaDb(), startMariaDb()]);
    afterFile(() => Promise.all([head, ...shards].map((server) => server.stop())));
    url = await head.createDatabase();
    for (const [k, shard] of shards.entries()) {
      await shard.createDatabase('sky');
      await head.sql(
        `CREATE SERVER shard${k} FOREIGN DATA WRAPPER mysql OPTIONS (HOST '127.0.0.1', PORT ${shard.port}, DATABASE 'sky', USER 'root')`,
      );
    }
    const plain = await newDatabase('sqlite');
    await Promise.all([
      importRows(url, 'spread', stars, '--shard', 'shard0', '--shard', 'shard1'),
      importRows(plain, 'plain', stars),
    ]);
    gateway = await startGateway([url, plain]);
  });

  const PAGE = 'totalCount pageInfo { hasNextPage endCursor }';

  test.each([
    ...['ZONES', 'HTM'].flatMap((index) => [
      `points(catalog: $c, index: ${index}, first: 40, after: $after, within: { text: "CIRCLE J2000 1 1 200" }) { nodes { values } ${PAGE} }`,
      `points(catalog: $c, index: ${index}, first: 40, after: $after, within: { text: "CIRCLE J2000 0 0 600" }, where: { column: "mag", lt: 0.6, not: { column: "name", eq: "o'b\\\\1é" } }) { nodes { id } ${PAGE} }`,
    ]),
    `points(catalog: $c, first: 700, after: $after) { nodes { values } ${PAGE} }`,
    `points(catalog: $c, first: 700, after: $after) { nodes { id ra dec } ${PAGE} }`,
    `neighbors(catalog: $c, radiusArcsec: 4, after: $after) { nodes { point { id } neighbor { values } } ${PAGE} }`,
    `crossMatch(after: $after, input: { members: [{ catalog: "plain", where: { column: "mag", lt: 0.01 } }, { catalog: $c }], by: { radiusArcsec: 9 } }) { nodes { members { values } } ${PAGE} }`,
    `crossMatch(after: $after, input: { members: [{ catalog: $c }, { catalog: $c }], by: { radiusArcsec: 3 }, within: { text: "CIRCLE J2000 0 0 1" } }) { nodes { members { id } } ${PAGE} }`,
  ])('%s has the answer of one database', async (field) => {
    const query = `query ($c: String!, $after: String) { result: ${field} }`;
    const [spread, plain] = await Promise.all(['spread', 'plain'].map((c) => allPages(gateway, query, { c })));
    expect(plain.length).toBeGreaterThan(20);
    expect(spread).toEqual(plain);
    expect((await gateway.data(query, { c: 'spread' })).result.totalCount).toBe(plain.length);
  });

  test('a cone touches only the shard that it needs', async () => {
    for (const [k, dec] of [-60, 60].entries()) {
      for (const shard of shards)
        await shard.sql("SET GLOBAL log_output = 'TABLE', general_log = 1; TRUNCATE mysql.general_log");
      const { points } = await gateway.data(
        `{ points(catalog: "spread", index: ZONES, within: { text: "CIRCLE J2000 9 ${dec} 400" }) { nodes { id } } }`,
      );
      expect(points.nodes).not.toEqual([]);
      const reads = `SELECT COUNT(*) > 0 ${READS}`;
      expect(await Promise.all(shards.map((shard) => shard.sql(reads)))).toEqual(k === 0 ? ['1', '0'] : ['0', '1']);
    }
  });

  test('an id is looked up in the one shard that has it, by its key', async () => {
    const star = stars.findLast(({ dec }) => dec > 60)!;
    for (const shard of shards)
      await shard.sql("SET GLOBAL log_output = 'TABLE', general_log = 1; TRUNCATE mysql.general_log");
    const { point } = await gateway.data(
      `{ point(catalog: "spread", id: "${star.id}") { ra string(column: "name") } }`,
    );
    expect(point).toEqual({ ra: star.ra, string: star.name });
    const [south, north] = await Promise.all(shards.map((shard) => shard.sql(`SELECT argument ${READS}`)));
    expect(south).toBe('');
    for (const statement of north.split('\n')) expect(statement).toMatch(/where.*`zone` = \d+/);
  });

  test('an unknown shard is refused, and a drop clears every shard', async () => {
    await expect(importRows(url, 'other', stars.slice(0, 5), '--shard', 'absent')).rejects.toThrow(/absent/);
    expect(await shards[1].sql('SHOW TABLES FROM sky')).toMatch(/_blocks\n.*_rows/);
    expect(await skygraph('drop', 'spread', '--db', url)).toMatchObject({ status: 0 });
    expect(await Promise.all(shards.map((shard) => shard.sql('SHOW TABLES FROM sky')))).toEqual(['', '']);
  });
});
