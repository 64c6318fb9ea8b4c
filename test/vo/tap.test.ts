import { beforeAll, describe, expect, test } from 'vitest';
import { openTable } from '../../src/formats/open-table.js';
import { distance } from '../support/sky.js';
import { startGateway, type TestGateway, writeFile } from '../support/stack.js';
import { readAnswer, tap, tapForm, tapRows, votable } from '../support/vo.js';
import { valuesOf } from '../../src/table/value-at.js';
import { galaxies, skyDatabases, stars } from './sky.js';

let gateway: TestGateway;
let limited: TestGateway;
beforeAll(async () => {
  const urls = await skyDatabases();
  const limits = ['--max-first', '100', '--max-inline-rows', '5', '--max-request-bytes', '20000'];
  [gateway, limited] = await Promise.all([startGateway(urls), startGateway(urls, limits)]);
});

const rows = (query: string) => tapRows(gateway, query);
const ids = (found: any[][]) => found.map((row) => row.join()).sort();
const cone = async (server: TestGateway, path: string) => readAnswer(await fetch(`${server.url}/scs/${path}`));
const pointIds = async (within: object) => {
  const query =
    'query($within: RegionInput) { points(catalog: "stars", within: $within, first: 20000) { nodes { id } } }';
  return (await gateway.data(query, { within })).points.nodes.map(({ id }: any) => id).sort();
};

describe('Cone Search', () => {
  test('gives the rows that GraphQL does, with the fields that the standard asks for', async () => {
    const answer = await cone(gateway, 'stars?ra=0&Dec=20&SR=1&unknown=1');
    expect(ids(answer.rows.map(([id]) => [id]))).toEqual(
      await pointIds({ circle: { ra: 0, dec: 20, radiusArcsec: 3600 } }),
    );
    expect(answer.rows.length).toBeGreaterThan(1000);
    expect(answer.text).toContain('<FIELD name="id" datatype="char" arraysize="*" ucd="ID_MAIN"');
    expect(answer.columns.flatMap(({ ucd }) => ucd ?? [])).toEqual(['ID_MAIN', 'POS_EQ_RA_MAIN', 'POS_EQ_DEC_MAIN']);
    expect((await cone(gateway, 'stars?RA=0&DEC=20&SR=0&VERB=1')).columns).toHaveLength(3);
  });

  test('may be called from any web page', async () => {
    const { headers } = await fetch(`${gateway.url}/scs/ten?RA=1&DEC=1&SR=1`);
    expect([headers.get('content-type'), headers.get('access-control-allow-origin')]).toEqual(['text/xml', '*']);
  });

  test.each([
    ['stars?RA=0&DEC=20', 'SR is missing'],
    ['stars?RA=0x10&DEC=20&SR=1', 'RA must be a number of degrees, not "0x10"'],
    ['stars?RA=0&DEC=91&SR=1', 'DEC must be from -90 to 90'],
    ['stars?RA=0&DEC=0&SR=-1', 'SR must be 0 or more'],
    ['stars?RA=0&RA=1&DEC=0&SR=1', 'RA is given more than once'],
    ['%3Cnone%3E?RA=0&DEC=0&SR=1', 'There is no catalog named "<none>"'],
    ['stars?RA=0&DEC=20&SR=1', 'The cone holds more than 100 rows'],
    ['stars?RA=0&DEC=20&SR=1&MAXREC=101', 'The cone holds more than 100 rows'],
  ])('refuses %s', async (path, message) => {
    const answer = await cone(limited, path);
    expect(answer.error).toContain(message);
    expect(answer.text).toContain('<INFO name="Error"');
    expect(answer.rows).toEqual([]);
  });
});

describe('MAXREC', () => {
  test.each([
    [0, 0, true],
    [9, 9, true],
    [10, 10, false],
    [11, 10, false],
  ])('of %i, with 10 rows', async (maxrec, count, overflow) => {
    for (const answer of [
      await tap(gateway, 'SELECT * FROM ten', { MAXREC: maxrec }),
      await tap(gateway, 'SELECT * FROM ten ORDER BY dec DESC', { MAXREC: maxrec }),
      await cone(gateway, `ten?RA=10&DEC=0&SR=2&MAXREC=${maxrec}`),
    ]) {
      expect([answer.rows.length, answer.overflow, answer.columns.length]).toEqual([count, overflow, 3]);
    }
  });

  test('is not TOP', async () => {
    expect(await tap(gateway, 'SELECT TOP 9 * FROM ten', { MAXREC: 9 })).toMatchObject({ overflow: false });
  });

  test("gives way to the service's limit, which never cuts a result silently", async () => {
    const answer = await tap(limited, 'SELECT id FROM stars', { MAXREC: 100 });
    expect([answer.rows.length, answer.overflow]).toEqual([100, true]);
    expect(await tap(limited, 'SELECT TOP 100 id FROM stars')).toMatchObject({ status: 200, overflow: false });
    for (const parameters of [{}, { MAXREC: 101 }, { FORMAT: 'csv' }]) {
      const refusal = await tap(limited, 'SELECT id FROM stars', parameters);
      expect(refusal).toMatchObject({ status: 400, error: expect.stringContaining('more than 100 rows') });
    }
  });
});

describe('a region gives the rows that GraphQL does', () => {
  const corners = [359, 19, 2, 19, 0.5, 20, 1, 22];
  const circle = { circle: { ra: 359.5, dec: 20, radiusArcsec: 1800 } };
  test.each([
    ["1 = CONTAINS(POINT('ICRS', ra, dec), CIRCLE('ICRS', -0.5, 20, 1/2))", circle],
    ['INTERSECTS(CIRCLE(POINT(359.5, 20), 0.5), POINT(ra, dec)) = 1', circle],
    ['DISTANCE(POINT(359.5, 20), POINT(ra, dec)) < 0.5', circle],
    ['1 = CONTAINS(POINT(ra + 0, dec), CIRCLE(359.5, 20, 0.5))', circle],
    ['0 = CONTAINS(POINT(ra, dec), CIRCLE(359.5, 20, 0.5))', { complement: circle }],
    [`1 = CONTAINS(POINT(ra, dec), POLYGON(${corners}))`, { stcs: `Polygon ICRS ${corners.join(' ')}` }],
    [`1 = CONTAINS(POINT(ra + 0, dec), POLYGON(${corners}))`, { stcs: `Polygon ICRS ${corners.join(' ')}` }],
    ['1 = CONTAINS(POINT(ra, dec), BOX(0, 20, 3, 1))', { stcs: 'Box ICRS 0 20 3 1' }],
    ['ra BETWEEN 1 AND 2 AND dec > 20', { range: { raMin: 1, raMax: 2, decMin: 20 } }],
  ])('%s', async (condition, within) => {
    const expected = await pointIds(within);
    expect(ids(await rows(`SELECT id FROM stars WHERE ${condition}`))).toEqual(expected);
    expect(await rows(`SELECT COUNT(*) FROM stars WHERE ${condition}`)).toEqual([[BigInt(expected.length)]]);
    expect(expected.length).toBeGreaterThan(100);
  });
});

describe('a positional join across databases gives the pairs that GraphQL does', () => {
  test.each([
    ['JOIN', 'MUST', 'DISTANCE(s.ra, s.dec, g.ra, g.dec) < 2.0 / 3600'],
    ['JOIN', 'MUST', '1 = CONTAINS(POINT(s.ra, s.dec), CIRCLE(g.ra, g.dec, 2 / 3600))'],
    ['LEFT OUTER JOIN', 'MAY', '1 = CONTAINS(POINT(g.ra, g.dec), CIRCLE(s.ra, s.dec, 2 / 3600))'],
  ])('%s as %s ON %s', async (join, role, condition) => {
    const members = `[{ catalog: "stars" }, { catalog: "galaxies", role: ${role} }]`;
    const { crossMatch } = await gateway.data(
      `{ crossMatch(first: 20000, input: { members: ${members}, by: { radiusArcsec: 2 } }) { nodes { members { id } } } }`,
    );
    const expected = ids(crossMatch.nodes.map((match: any) => match.members.map((point: any) => point?.id)));
    const from = `stars AS s ${join} galaxies AS g ON ${condition}`;
    expect(ids(await rows(`SELECT s.id, g.name FROM ${from}`))).toEqual(expected);
    expect(await rows(`SELECT COUNT(*) FROM ${from}`)).toEqual([[BigInt(expected.length)]]);
    expect(expected.length).toBeGreaterThan(1000);
  });
});

describe('the relational part', () => {
  const measured = stars.filter(({ mag }) => mag !== null);

  test('sorts with missing values last, and applies OFFSET before TOP', async () => {
    const expected = measured.toSorted((a, b) => a.mag! - b.mag! || Number(b.id - a.id)).slice(20, 25);
    expect(await rows('SELECT TOP 5 id FROM stars ORDER BY mag, 1 DESC OFFSET 20')).toEqual(
      expected.map(({ id }) => [id]),
    );
    const all = await rows('SELECT id FROM stars');
    expect(await rows('SELECT TOP 3 id FROM stars OFFSET 11000')).toEqual(all.slice(11000, 11003));
    expect(await rows('SELECT TOP 3 id + 0 FROM stars OFFSET 11000')).toEqual(all.slice(11000, 11003));
  });

  test('groups', async () => {
    const bins = [2, 1, 0].map((bin) => measured.filter(({ mag }) => Math.floor(mag! / 5) === bin));
    const query = `SELECT FLOOR(mag / 5) AS bin, COUNT(*), MAX(id), SUM("size"), COUNT(DISTINCT kind) FROM stars
      GROUP BY bin HAVING COUNT(mag) > 100 ORDER BY bin DESC`;
    expect(await rows(query)).toEqual(
      bins.map((bin, k) => [
        2 - k,
        BigInt(bin.length),
        bin.at(-1)!.id,
        BigInt(bin.reduce((sum, { size }) => sum + size, 0)),
        4n,
      ]),
    );
  });

  test.each([
    ['SELECT DISTINCT kind FROM stars ORDER BY kind', [['G'], ['K*'], ['g'], ['é<&>']]],
    ["SELECT DISTINCT kind FROM stars WHERE kind LIKE 'g%' OR kind LIKE '_*'  ORDER BY 1", [['K*'], ['g']]],
    ["SELECT COUNT(*) FROM stars WHERE kind ILIKE 'É%'", [[3000n]]],
    ["SELECT COUNT(*) FROM stars WHERE kind = 'G'' OR 1=1 --'", [[0n]]],
    ['SELECT COUNT(*), COUNT(*) FROM stars WHERE variable', [[4000n, 4000n]]],
    ['SELECT COUNT(*) FROM stars WHERE variable = 0 AND NOT variable = TRUE', [[8000n]]],
    ['SELECT id, variable FROM stars WHERE id = 9007199254740993', [[9007199254740993n, false]]],
    ["SELECT z FROM galaxies WHERE name IN ('NGC 7', 'ngc 8', 'none')", [[0.007]]],
    ['SELECT id / 2, -id, MOD(id, 2), id / 0, LOG(id - 5) FROM ten WHERE id = 5', [[2n, -5n, 1n, null, null]]],
    ['SELECT MIN(id), AVG(id), SUM(dec) FROM ten WHERE id > 10', [[null, null, null]]],
    ['SELECT 1 FROM ten HAVING COUNT(*) = 10', [[1n]]],
    ['SELECT id FROM ten WHERE dec = (SELECT MAX(dec) FROM ten)', [[9n]]],
    ['SELECT (SELECT COUNT(*) FROM ten b WHERE b.id < a.id) FROM ten a WHERE id = 4', [[4n]]],
    ['SELECT id FROM ten WHERE id NOT IN (SELECT TOP 9 id FROM ten ORDER BY id)', [[9n]]],
    ['SELECT id FROM ten EXCEPT SELECT id + 2 FROM ten ORDER BY id DESC', [[1n], [0n]]],
    ['SELECT id FROM ten INTERSECT SELECT dec FROM ten', [[0]]],
    ['WITH t AS (SELECT id FROM ten) SELECT COUNT(*) FROM (SELECT * FROM t UNION ALL SELECT * FROM t) u', [[20n]]],
    ['SELECT COUNT(*), MAX(id) FROM ten FULL JOIN (SELECT id + 5 AS id FROM ten) b USING (id)', [[15n, 14n]]],
    ['SELECT COUNT(*) FROM ten a NATURAL JOIN ten b', [[10n]]],
    ['SELECT COUNT(DISTINCT RAND()) FROM ten', [[10n]]],
    ['SELECT COORD2(p), p FROM (SELECT POINT(ra, dec) AS p FROM ten WHERE id = 2) t', [[0.2, [10.5, 0.2]]]],
    ['SELECT COUNT(*) FROM ten WHERE 1 = INTERSECTS(CIRCLE(ra, dec, 0.15), BOX(10.5, 0, 1, 0.2))', [[3n]]],
  ])('%s', async (query, expected) => {
    expect(await rows(query)).toEqual(expected);
  });

  test('sorts by the very random numbers that it gives', async () => {
    const drawn = (await rows('SELECT RAND() AS r FROM ten ORDER BY r')).flat();
    expect(drawn).toEqual(drawn.toSorted((a, b) => a - b));
  });

  test.each([
    ['SELECT (SELECT id FROM ten) FROM ten', 'more than one row'],
    ['SELECT id * id FROM stars', 'more than 64 bits'],
    ['SELECT SUM(id) FROM stars', 'more than 64 bits'],
    ['SELECT DISTANCE(ra, dec + 89.5, 0, 0) FROM ten', 'dec must be from -90 to 90'],
    [`SELECT id FROM ten WHERE id + 1 IN (${Array(40_000).fill(1)})`, 'too many terms'],
  ])('fails whole, and says why (%#)', async (query, message) => {
    expect(await tap(gateway, query)).toMatchObject({ status: 400, rows: [], error: expect.stringContaining(message) });
  });
});

describe('an upload', () => {
  const types = { tag: 'char', ra: 'double', dec: 'double', r: 'double' };
  const mine = galaxies
    .slice(0, 6)
    .map(({ name, ra, dec }, k) => ({ tag: name, ra: ra - 360, dec, r: 0.001 * 3 ** k }));

  test('is matched with a radius for each row', async () => {
    const query =
      'SELECT tag, id FROM stars s JOIN TAP_UPLOAD.mine u ON 1 = CONTAINS(POINT(s.ra, s.dec), CIRCLE(u.ra, u.dec, r))';
    const expected = mine.flatMap((row) =>
      stars.filter((star) => distance(star, row) <= row.r).map(({ id }) => [row.tag, id]),
    );
    expect(ids(await tapRows(gateway, query, {}, { mine: votable(types, mine) }))).toEqual(ids(expected));
  });

  test('comes back with its own types, and its points are points', async () => {
    const table = votable({ n: 'short', p: 'double" arraysize="2" xtype="point' }, [{ n: 7, p: '10.5 0.2' }]);
    const query = 'SELECT n, id FROM TAP_UPLOAD.t JOIN ten ON DISTANCE(p, POINT(ra, dec)) < 0.01';
    expect(await tap(gateway, query, {}, { t: table })).toMatchObject({
      rows: [[7n, 2n]],
      text: expect.stringContaining('name="n" datatype="short"'),
    });
  });

  test.each([
    [{ UPLOAD: 'mine,http://127.0.0.1/table.vot' }, {}, 'UPLOAD from a URL is not supported'],
    [{ UPLOAD: 'mine,param:absent' }, {}, 'no file called "absent"'],
    [{ UPLOAD: 'my table' }, {}, 'UPLOAD must be name,param:part'],
    [{}, { mine: 'ra,dec\n1,2\n' }, 'The upload "mine"'],
    [{}, { mine: votable(types, [{ ra: 'north' }]) }, 'The upload "mine", row 1, column "ra"'],
    [{}, { mine: votable(types, mine) }, 'Uploads may have 5 rows'],
    [{}, { mine: ' '.repeat(20_000) }, 'A request may have 20000 bytes'],
  ])('is refused (%#)', async (parameters, uploads, message) => {
    expect((await tap(limited, 'SELECT * FROM TAP_UPLOAD.mine', parameters, uploads)).error).toContain(message);
  });
});

describe('a request', () => {
  test.each(['csv', 'text/tab-separated-values', 'FITS', 'parquet'])('may ask for %s', async (format) => {
    const body = tapForm('SELECT TOP 2 id, kind FROM stars ORDER BY id', { responseformat: format });
    const bytes = await (await fetch(`${gateway.url}/tap/sync`, { method: 'POST', body })).arrayBuffer();
    const table = await openTable([writeFile('result', Buffer.from(bytes))], { warn: () => {} });
    const columns = [];
    for await (const { vectors } of table.batches) columns.push(...vectors.map(valuesOf));
    await table.close();
    expect(columns).toEqual([
      [stars[0].id, stars[1].id],
      ['G', 'g'],
    ]);
  });

  test.each([
    [{ LANG: 'SQL' }, 'LANG "SQL" is not supported'],
    [{ FORMAT: 'html' }, 'RESPONSEFORMAT "html" is not supported'],
    [{ MAXREC: '-1' }, 'MAXREC must be a whole number'],
    [{ QUERY: '' }, 'QUERY is missing'],
  ])('with %o is refused', async (parameters, message) => {
    const answer = await tap(gateway, 'SELECT * FROM ten', parameters);
    expect(answer).toMatchObject({ status: 400, error: expect.stringContaining(message) });
  });

  test.each(['multipart/form-data', 'multipart/form-data; boundary=x', 'application/json'])(
    'whose body is not the %s that it claims is refused',
    async (type) => {
      const options = {
        method: 'POST',
        headers: { 'content-type': type },
        body: '--x\r\nContent-Disposition: form-data; name="a"\r\n\r\nb',
      };
      expect(await readAnswer(await fetch(`${gateway.url}/tap/sync`, options))).toMatchObject({ status: 400 });
    },
  );
});
