import { beforeAll, describe, expect, test } from 'vitest';
import {
  newDatabase,
  numbers,
  SERVER_ENGINES,
  skygraph,
  sqlOn,
  startGateway,
  type TestGateway,
} from '../support/stack.js';

describe.each(SERVER_ENGINES)('an attached table on %s', (engine) => {
  let url: string;
  let gateway: TestGateway;
  const run = (...args: string[]) => skygraph(...args, '--db', url);
  const ids = async (catalog: string, rest = '') =>
    (await gateway.data(`{ points(catalog: "${catalog}" ${rest}) { nodes { id } } }`)).points.nodes
      .map(({ id }: any) => id)
      .sort();
  const definition = () => sqlOn(url, 'SHOW CREATE TABLE `my``stars`; CHECKSUM TABLE `my``stars`');

  beforeAll(async () => {
    url = await newDatabase(engine);
    await sqlOn(
      url,
      `CREATE TABLE \`my\`\`stars\` (name VARCHAR(20) CHARACTER SET latin1 PRIMARY KEY, ra DOUBLE, \`dec\` DECIMAL(9, 6),
         mag FLOAT COMMENT 'V band', kind CHAR(3), big BIGINT UNSIGNED, seen DATE, flags BIT(9));
       INSERT INTO \`my\`\`stars\` VALUES ('é1', 10, 20, 15.46, 'G', 18446744073709551615, '2020-02-29', 257),
         ('b', 10.0001, 20, 9.1, 'g', 1, NULL, NULL), ('c', 10.0002, 20, NULL, NULL, NULL, NULL, 0), ('nowhere', NULL, NULL, 1, 'G', 1, NULL, 0);
       CREATE TABLE many (objid BIGINT PRIMARY KEY, ra DOUBLE, decl DOUBLE);
       INSERT INTO many SELECT 9007199254740992 + seq, seq / 10000, 5 FROM ${numbers(20_000)}`,
    );
    gateway = await startGateway([url]);
  });

  test('is searched with its own values, follows deletions at once and the rest at a refresh, and is never changed', async () => {
    const before = await definition();
    expect(await run('attach', 'my`stars', '--name', 't')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('1 row with no position'),
    });
    expect(await run('neighbors', 't', '--radius-arcsec', '5')).toMatchObject({ status: 0 });
    expect((await run('list')).stdout).toMatch(/t +3 +8 +attached to my`stars \(1 row not indexed\) +5 arcsec/);
    expect(await definition()).toEqual(before);
    expect((await gateway.data('{ point(catalog: "t", id: "é1") { values } }')).point.values).toEqual({
      name: 'é1',
      ra: 10,
      dec: 20,
      mag: 15.46,
      kind: 'G',
      big: '18446744073709551615',
      seen: '2020-02-29',
      flags: 257,
    });
    expect(await ids('t', 'where: { column: "mag", eq: 15.46 }')).toEqual(['é1']);
    expect(await ids('t', 'where: { column: "kind", eq: "g" }, index: HTM')).toEqual(['b']);

    await sqlOn(
      url,
      "DELETE FROM `my``stars` WHERE name = 'b'; INSERT INTO `my``stars` (name, ra, `dec`) VALUES ('B', 50, 50)",
    );
    expect(
      await gateway.data(`{
      catalog(name: "t") { unindexedRows }
      points(catalog: "t") { totalCount }
      point(catalog: "t", id: "b") { id }
      nearest(catalog: "t", to: { ra: 10.00011, dec: 20 }) { point { id neighbors(radiusArcsec: 5) { point { id } } } }
      neighbors(catalog: "t", radiusArcsec: 5) { totalCount isMaterialized }
      crossMatch(input: { members: [{ rows: [{ id: "x", ra: 10.0001, dec: 20 }] }, { catalog: "t", role: NOT }], by: { radiusArcsec: 0.1 } }) { totalCount }
    }`),
    ).toEqual({
      catalog: { unindexedRows: 2 },
      points: { totalCount: 2 },
      point: null,
      nearest: [{ point: { id: 'c', neighbors: [{ point: { id: 'é1' } }] } }],
      neighbors: { totalCount: 2, isMaterialized: true },
      crossMatch: { totalCount: 1 },
    });

    expect(await run('attach', '--refresh', '--name', 't')).toMatchObject({ status: 0 });
    expect(await ids('t')).toEqual(['B', 'c', 'é1']);
    const after = await definition();
    expect(await run('drop', 't')).toMatchObject({ status: 0 });
    expect(await definition()).toEqual(after);
    expect((await gateway.data('{ catalog(name: "t") { name } }')).catalog).toBeNull();
  });

  test('is swept without the rows deleted since', async () => {
    expect(await run('attach', 'many', '--name', 'many')).toMatchObject({ status: 0 });
    const match = async () =>
      (
        await gateway.data(
          '{ crossMatch(input: { members: [{ catalog: "many" }, { catalog: "many" }], by: { radiusArcsec: 0.1 } }) { totalCount plan { statements steps { methods } } } }',
        )
      ).crossMatch;
    const intact = await match();
    expect(intact).toMatchObject({
      totalCount: 20_000,
      plan: { steps: [{ methods: ['SWEEP'] }, { methods: ['SWEEP'] }] },
    });
    // As many rows come as go, so that their count alone would not show it.
    await sqlOn(url, `DELETE FROM many WHERE objid % 100 = 1; INSERT INTO many SELECT seq, 1, 1 FROM ${numbers(200)}`);
    const changed = await match();
    expect(changed.totalCount).toBe(19_800);
    expect(changed.plan.statements).toBeGreaterThan(intact.plan.statements);
  });

  test('with a composite key needs format 2, is refreshed by the same key, and is missed when it is gone', async () => {
    const format = async () => (await sqlOn(url, 'SELECT MAX(version) AS version FROM skygraph_format'))[0].version;
    const counts = async () =>
      Object.values(
        await gateway.data(`{ points(catalog: "tycho") { totalCount } neighbors(catalog: "tycho", radiusArcsec: 5) { totalCount }
          crossMatch(input: { members: [{ catalog: "tycho" }, { catalog: "tycho" }], by: { radiusArcsec: 0.1 } }) { totalCount } }`),
      ).map(({ totalCount }: any) => totalCount);
    await sqlOn(
      url,
      `CREATE TABLE tyc (tyc1 SMALLINT, tyc2 SMALLINT, tyc3 TINYINT, ra DOUBLE, decl DOUBLE, KEY (tyc1, tyc2, tyc3));
       INSERT INTO tyc SELECT seq DIV 100, seq % 100 DIV 2, seq % 2 + 1, seq DIV 2 / 100 + seq % 2 / 1000, 0 FROM ${numbers(4001)} WHERE seq > 1`,
    );
    expect(await format()).toBe(1);
    expect((await run('attach', 'tyc', '--name', 'tycho', '--id', 'tyc1,tyc2,tyc3')).stdout).toContain('4000 rows');
    expect(await format()).toBe(2);
    await run('neighbors', 'tycho', '--radius-arcsec', '5');
    expect((await gateway.data('{ point(catalog: "tycho", id: "1-8-1") { values } }')).point.values).toEqual({
      tyc1: 1,
      tyc2: 8,
      tyc3: 1,
      ra: 0.58,
      decl: 0,
    });
    expect(await counts()).toEqual([4000, 4000, 4000]);
    await sqlOn(url, 'UPDATE tyc SET tyc3 = 3 WHERE tyc1 = 1 AND tyc2 = 8 AND tyc3 = 1');
    expect(await counts()).toEqual([3999, 3998, 3999]);
    expect(await run('attach', '--refresh', '--name', 'tycho')).toMatchObject({ status: 0 });
    expect(await counts()).toEqual([4000, 4000, 4000]);

    await sqlOn(url, 'DROP TABLE tyc');
    const gone = '"tycho" is attached to the table "tyc", which is gone.';
    await expect(counts()).rejects.toThrow(gone);
    expect(await run('export', 'tycho')).toMatchObject({ status: 3, stderr: expect.stringContaining(gone) });
    expect((await run('list')).stdout).toContain('attached to tyc, which is gone');
  });

  test.each([
    [['attach', 'absent', '--name', 'x'], 'has no table "absent"'],
    [['attach', 'many', '--name', 'x', '--id', 'ra'], 'unique integers or text'],
    [['attach', '--refresh', '--name', 'x'], 'no attached catalog named "x"'],
    [['drop', 'x'], 'no catalog named "x"'],
  ])('%j is refused', async (args, message) => {
    expect(await run(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});
