// Queries in the styles of the Gaia archive, DaCHS and VizieR, on a small field with ids of Gaia's form.
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { healpixIndex } from '../../src/sphere/healpix.js';
import { seededRandom } from '../support/random.js';
import { distance, near } from '../support/sky.js';
import { ENGINES, importRows, newDatabase, startGateway, type TestGateway } from '../support/stack.js';
import { readAnswer, tap, tapForm, tapRows, votable } from '../support/vo.js';

const CELL = 2n ** 35n;
const CENTRE = { ra: 301, dec: -65 };
const GAIA = 'gaiadr3.gaia_source';
const ODD_NAMES = ['II/246/out', 'a.b.c', 'public.2mass', 'TAP_SCHEMA.tables', 'catalogs.x', 'x', 'GaiaDR3.other'];

const random = seededRandom(13);
const stars = Array.from({ length: 300 }, (_, k) => {
  const position = near(CENTRE, 0.05, random);
  // Half are at the very end of their cells, where a double rounds into the next.
  const serial = k % 2 === 0 ? BigInt(k) : CELL - BigInt(k);
  return {
    source_id: healpixIndex(position.ra, position.dec, 12) * CELL + serial,
    ...position,
    parallax: k % 10 === 0 ? null : (k % 17) / 4,
    n_obs: 1 + (k % 9),
    has_rvs: k % 7 === 0 ? null : k % 3 === 0,
    note: k % 11 === 0 ? null : ['Spiral galaxy, barred', 'Red star'][k % 2],
  };
});
type Star = (typeof stars)[number];
const [first, second] = stars.map(({ source_id }) => source_id);

let gateway: TestGateway;
beforeAll(async () => {
  const urls = [await newDatabase(ENGINES.at(-1)!), await newDatabase('sqlite')];
  const importOdd = async () => {
    // Each has as many rows as its place in the list, at a position of its own.
    for (const [k, name] of ODD_NAMES.entries()) {
      const rows = Array.from({ length: k + 1 }, (_, id) => ({ id, ra: 10 * k, dec: 40 }));
      await importRows(urls[1], name, k === 0 ? [{ id: 0, ra: lowest.ra, dec: lowest.dec }] : rows);
    }
  };
  const [lowest] = stars.toSorted((a, b) => a.dec - b.dec);
  await Promise.all([importRows(urls[0], GAIA, stars, '--id', 'source_id'), importOdd()]);
  gateway = await startGateway(urls, ['--max-first', '400']);
});

const lines = (rows: unknown[][]) => rows.map((row) => row.map((cell) => `${typeof cell} ${cell}`).join()).sort();
const rows = (query: string, uploads = {}) => tapRows(gateway, query, {}, uploads);
const column = async (query: string, uploads = {}) => lines(await rows(query, uploads));
const each = (value: (star: Star) => unknown) => lines(stars.map((star) => [value(star)]));
const cells = each(({ source_id }) => source_id / CELL);

describe('an id is divided as a whole number', () => {
  test.each([
    `SELECT source_id/34359738368 FROM ${GAIA}`,
    `SELECT ROUND(g.s/34359738368) FROM (SELECT source_id AS s FROM ${GAIA}) AS g`,
    `WITH g AS (SELECT * FROM ${GAIA}) SELECT FLOOR(source_id / (1024 * 33554432)) FROM g`,
    `SELECT CAST(source_id/1024/33554432 AS BIGINT) FROM ${GAIA}`,
    `SELECT part/33554432 FROM (SELECT source_id/1024 AS part FROM ${GAIA}) AS g`,
    `SELECT MAX(source_id)/34359738368 FROM ${GAIA} GROUP BY source_id`,
    `SELECT COALESCE(source_id, 0)/34359738368 FROM ${GAIA}`,
    `SELECT CASE WHEN ra > 0 THEN source_id END/34359738368 FROM ${GAIA}`,
    `SELECT (SELECT b.source_id FROM ${GAIA} b WHERE b.source_id = a.source_id)/34359738368 FROM ${GAIA} a`,
    `SELECT source_id/34359738368 FROM (SELECT source_id FROM ${GAIA} UNION SELECT source_id + 0 FROM ${GAIA}) u`,
    ...['INNER', 'LEFT', 'RIGHT', 'FULL'].map(
      (type) =>
        `SELECT source_id/34359738368 FROM (SELECT source_id + 0 AS source_id FROM ${GAIA}) a ${type} JOIN ${GAIA} USING (source_id)`,
    ),
    `SELECT GAIA_HEALPIX_INDEX(12, source_id) FROM ${GAIA}`,
    `SELECT ivo_healpix_index(12, POINT('ICRS', ra, dec)) FROM ${GAIA}`,
  ])('%s', async (query) => {
    expect(await column(query)).toEqual(cells);
  });

  test('in every clause', async () => {
    const cell = first / CELL;
    const counts = new Map<bigint, bigint>();
    for (const { source_id } of stars) counts.set(source_id / CELL, (counts.get(source_id / CELL) ?? 0n) + 1n);
    const count = counts.get(cell)!;
    const hpx = 'source_id/34359738368';
    expect(await rows(`SELECT ${hpx}, COUNT(*) FROM ${GAIA} GROUP BY ${hpx} ORDER BY ${hpx}`)).toEqual(
      [...counts].sort(([a], [b]) => Number(a - b)),
    );
    expect(await rows(`SELECT COUNT(*) FROM ${GAIA} WHERE ${hpx} = ${cell}`)).toEqual([[count]]);
    expect(
      await rows(`SELECT COUNT(*) FROM ${GAIA} a JOIN ${GAIA} b ON a.${hpx} = b.${hpx} WHERE a.source_id = ${first}`),
    ).toEqual([[count]]);
  });

  test('by a column, to the last digit', async () => {
    expect(await column(`SELECT source_id/n_obs FROM ${GAIA}`)).toEqual(each((s) => s.source_id / BigInt(s.n_obs)));
  });

  test('in an upload, if its UCD says so, and towards zero', async () => {
    const t = votable({ id: 'long" ucd="meta.id', n: 'int' }, [{ id: -(2n ** 53n) - 3n, n: -7 }]);
    expect(await rows('SELECT id/2, id/0, id/NULL, n/2, id/4.0, 5/2 FROM TAP_UPLOAD.t', { t })).toEqual([
      [-(2n ** 52n) - 1n, null, null, -3.5, -(2 ** 51) - 1, 2.5],
    ]);
  });
});

test.each([
  `SELECT COUNT(*) FROM ${GAIA} WHERE MOD(source_id * 16, 10) = 0`,
  `SELECT COUNT(*) FROM ${GAIA} WHERE source_id * 16 + 1 = source_id * 16`,
  `SELECT COUNT(DISTINCT source_id * 16) FROM ${GAIA}`,
  `SELECT CAST(source_id * 16 AS VARCHAR) FROM ${GAIA}`,
])('an integer that overflows is an error: %s', async (query) => {
  expect((await tap(gateway, query)).error).toContain('more than 64 bits');
});

describe('a condition', () => {
  test.each<[string, (star: Star) => unknown]>([
    ["has_rvs = 'True'", (s) => s.has_rvs],
    ["'FALSE' = has_rvs", (s) => s.has_rvs === false],
    ["has_rvs != 't'", (s) => s.has_rvs === false],
    ["has_rvs IN ('1', 'no')", (s) => s.has_rvs !== null],
    ["COALESCE(has_rvs, 'false') = 'false'", (s) => !s.has_rvs],
    ["CASE has_rvs WHEN 'True' THEN 0 ELSE 1 END = 1", (s) => !s.has_rvs],
    ['has_rvs IS TRUE', (s) => s.has_rvs],
    ['has_rvs IS NOT TRUE', (s) => !s.has_rvs],
    ['NOT has_rvs IS FALSE', (s) => s.has_rvs !== false],
    ['(parallax > 2) IS NOT FALSE', (s) => s.parallax === null || s.parallax > 2],
    [`'Gaia DR3 ' || source_id = 'Gaia DR3 ${second}'`, (s) => s.source_id === second],
    ["n_obs || '-' || n_obs * 2 = '3-6'", (s) => s.n_obs === 3],
    ["n_obs + 0 IN (SELECT '3' FROM x WHERE x.id < n_obs)", (s) => s.n_obs === 3],
    [`source_id = '${second}'`, (s) => s.source_id === second],
    [`source_id = ${second}.0`, (s) => s.source_id === second],
    [`source_id IN ('${first}', '${second + 1n}')`, (s) => s.source_id === first],
    [`source_id BETWEEN '${first + 1n}' AND '9223372036854775807'`, (s) => s.source_id > first],
    [`'${first}' IN (SELECT source_id FROM ${GAIA}) AND n_obs = '3'`, (s) => s.n_obs === 3],
    ["parallax > '2.5'", (s) => s.parallax! > 2.5],
    ['source_id * 16 > 1e19', () => true],
    ['MOD(source_id, POWER(2, 35)) < 11', (s) => s.source_id % CELL < 11],
    ["1 = ivo_hasword(note, 'BARRED spiral')", (s) => s.note?.startsWith('S')],
    ["ivo_nocasematch(note, 'red_s%') = 0", (s) => s.note !== 'Red star'],
    ["IN_UNIT(DISTANCE(ra, dec, 301, -65), 'arcsec') < 90", (s) => distance(s, CENTRE) < 0.025],
    [
      // In 16 years the centre moves 0.02 degrees north.
      `CONTAINS(POINT('ICRS', ${GAIA}.ra, ${GAIA}.dec), CIRCLE('ICRS',
        COORD1(EPOCH_PROP_POS(301, -65.02, 0, 0, 4500, NULL, 2000, 2016.0)),
        COORD2(EPOCH_PROP_POS(301, -65.02, 0, 0, 4500, NULL, 2000, 2016.0)), 0.025)) = 1`,
      (s) => distance(s, CENTRE) < 0.025,
    ],
  ])('%s', async (condition, holds) => {
    const expected = stars.filter(holds).map(({ source_id }) => [source_id]);
    expect(await column(`SELECT source_id FROM ${GAIA} WHERE ${condition}`)).toEqual(lines(expected));
    expect(expected.length).toBeGreaterThan(0);
  });

  test('on a quoted id reads only that row', async () => {
    const examined = async () => {
      const metrics = await (await fetch(`${gateway.url}/metrics`)).text();
      return Number(/^skygraph_rows_examined_total\S* (\d+)/m.exec(metrics)![1]);
    };
    const before = await examined();
    await rows(`SELECT ra FROM ${GAIA} WHERE source_id = '${second}'`);
    await expect.poll(examined).toBeGreaterThan(before);
    expect((await examined()) - before).toBeLessThan(10);
  });
});

describe('a value', () => {
  test('of CASE has the type of all its branches', async () => {
    const query = `SELECT CASE WHEN parallax > 2 THEN n_obs WHEN parallax > 1 THEN 0.5 END FROM ${GAIA}`;
    expect(await column(query)).toEqual(each((s) => (s.parallax! > 2 ? s.n_obs : s.parallax! > 1 ? 0.5 : null)));
  });

  test('may still be called by a word of CASE', async () => {
    expect(await rows('SELECT CASE end WHEN 1 THEN else END FROM (SELECT TOP 1 1 AS end, 2 AS else FROM x) t')).toEqual(
      [[2n]],
    );
  });

  test('of STDDEV is that of a sample, however far from zero', async () => {
    const t = votable(
      { x: 'double', id: 'long' },
      [1, 2, 6, null].map((x) => ({ x, id: x && 2n ** 62n + BigInt(x) })),
    );
    const [spreads] = await rows('SELECT STDDEV(x), STDDEV(x + 1e12), STDDEV(id) FROM TAP_UPLOAD.t', { t });
    expect(spreads).toEqual(Array(3).fill(expect.closeTo(Math.sqrt(7), 12)));
    expect(await rows('SELECT STDDEV(x) FROM TAP_UPLOAD.t WHERE x = 1', { t })).toEqual([[null]]);
  });

  test('of ivo_histogram has a bin at each end for what is beyond it', async () => {
    const count = (odd: number, low: number, high: number) =>
      BigInt(stars.filter(({ n_obs, parallax: p }) => n_obs % 2 === odd && p !== null && p >= low && p < high).length);
    const edges = [-Infinity, 1, 2, 3, Infinity];
    const query = `SELECT ivo_histogram(parallax, 1, 3, 2) FROM ${GAIA} GROUP BY MOD(n_obs, 2) ORDER BY MOD(n_obs, 2)`;
    expect(await rows(query)).toEqual(
      [0, 1].map((odd) => [edges.slice(1).map((high, k) => count(odd, edges[k], high))]),
    );
    expect((await tap(gateway, `SELECT ivo_histogram(ra, 3, 1, 2) FROM ${GAIA}`)).error).toContain('lower bound below');
  });

  test('of IN_UNIT declares its unit, and may come from a formula in a subquery', async () => {
    const t = votable({ pmra: 'double" unit="mas.yr**-1', pmdec: 'float" unit="mas/yr' }, [
      { pmra: 3000, pmdec: 4000 },
    ]);
    const query =
      "SELECT IN_UNIT(pm, 'arcsec/yr') FROM (SELECT SQRT(pmra*pmra + POWER(pmdec, 2)) AS pm FROM TAP_UPLOAD.t) s";
    expect(await tap(gateway, query, {}, { t })).toMatchObject({ rows: [[5]], columns: [{ unit: 'arcsec/yr' }] });
  });

  test('of AREA may differ by row', async () => {
    const areas = await rows(`SELECT n_obs, AREA(CIRCLE(ra, dec, n_obs / 1000)) FROM ${GAIA}`);
    expect(areas).toHaveLength(stars.length);
    for (const [n, area] of areas) expect(area / (Math.PI * (Number(n) / 1000) ** 2)).toBeCloseTo(1, 7);
  });

  test('that is propagated is matched where it arrives, and stays put without a motion', async () => {
    const [a, b] = stars;
    const t = votable({ ra: 'double', dec: 'double', pmdec: 'double' }, [{ ...a, dec: a.dec - 0.02, pmdec: 4500 }, b]);
    const query = `SELECT g.source_id FROM TAP_UPLOAD.t JOIN ${GAIA} AS g
      ON DISTANCE(ivo_epoch_prop_pos(t.ra, t.dec, 0, t.pmdec, 2000, 2016), POINT(g.ra, g.dec)) < 1e-6`;
    expect(await column(query, { t })).toEqual(lines([[first], [second]]));
  });
});

describe('a name', () => {
  test.each([
    [`gaia_source.ra FROM ${GAIA}`, 300],
    [`${GAIA}.*, "${GAIA}".ra FROM GAIADR3."gaia_source"`, 300],
    [`catalogs."${GAIA}".ra, gaia_source.* FROM "${GAIA}"`, 300],
    [`${GAIA}.ra FROM catalogs."${GAIA}"`, 300],
    ['* FROM gaia_source', 300],
    ['a.b.c.*, c.id FROM a.b.c', 2],
    ['* FROM "a.b".c', 2],
    ['* FROM public."2mass"', 3],
    ['* FROM "TAP_SCHEMA.tables"', 4],
    ['* FROM TAP_SCHEMA.tables', 13],
    ['* FROM "catalogs.x"', 5],
    ['* FROM catalogs.x', 6],
    ['* FROM gaiadr3.other', 7],
    // The last part of a name in quotes does not hide an alias.
    [`* FROM x AS gaia_source WHERE EXISTS (SELECT * FROM "${GAIA}" WHERE gaia_source.dec > 0)`, 6],
  ])('SELECT %s', async (rest, count) => {
    expect(await rows(`SELECT ${rest}`)).toHaveLength(count);
  });

  test.each(['"GAIADR3".gaia_source', 'gaiadr2.gaia_source', 'catalogs.gaia_source'])(
    '%s is no table',
    async (name) => {
      expect((await tap(gateway, `SELECT * FROM ${name}`)).error).toContain('there is no table');
    },
  );

  test('is listed under its schema, and reads back', async () => {
    const listed = await rows(
      "SELECT schema_name, table_name FROM TAP_SCHEMA.tables WHERE schema_name <> 'TAP_SCHEMA'",
    );
    expect(listed).toEqual([
      ['catalogs', '"II/246/out"'],
      ['catalogs', '"TAP_SCHEMA.tables"'],
      ['catalogs', '"a.b.c"'],
      ['catalogs', '"catalogs.x"'],
      ['catalogs', 'x'],
      ['GaiaDR3', 'GaiaDR3.other'],
      ['gaiadr3', GAIA],
      ['"public"', '"public"."2mass"'],
    ]);
    for (const [, name] of listed) expect(await rows(`SELECT TOP 1 ra FROM ${name}`)).toHaveLength(1);
    for (const name of [...listed.map((row) => row[1]), `"${GAIA}"`]) {
      expect(await (await fetch(`${gateway.url}/tap/tables/${name}`)).text()).toContain('<name>dec</name>');
    }
  });

  test.each(['II/246/out', 'II%2F246%2Fout'])('is found at /scs/%s', async (name) => {
    expect((await readAnswer(await fetch(`${gateway.url}/scs/${name}?RA=301&DEC=-65&SR=1`))).rows).toHaveLength(1);
  });
});

test('each example finds rows, and the match is between two catalogs', async () => {
  const page = await (await fetch(`${gateway.url}/tap/examples`)).text();
  const queries = [...page.matchAll(/property="query">([^<]*)/g)].map(([, text]) =>
    text.replaceAll('&#10;', '\n').replaceAll('&quot;', '"').replaceAll('&lt;', '<'),
  );
  expect(queries).toHaveLength(ODD_NAMES.length + 3);
  for (const query of queries) expect((await rows(query)).length, query).toBeGreaterThan(0);
  expect(queries.filter((query) => query.includes(GAIA) && query.includes('II/246/out'))).toHaveLength(1);
});

describe('a result', () => {
  const ask = (query: string, FORMAT: string) =>
    fetch(`${gateway.url}/tap/sync`, { method: 'POST', body: tapForm(query, { FORMAT }) });

  test('in JSON has every digit of an id, and every key that astroquery reads', async () => {
    const query = `SELECT source_id, ra, note, has_rvs, EXP(1000), POINT(1, 2) FROM ${GAIA} WHERE source_id = `;
    const text = await (await ask(query + first, 'json')).text();
    const { metadata, data } = JSON.parse(text);
    expect(text).toContain(`[${first},`);
    expect(data).toEqual([[Number(first), stars[0].ra, null, null, Infinity, [1, 2]]]);
    expect(metadata[1]).toMatchObject({ name: 'ra', datatype: 'double', unit: 'deg', description: null });
    expect(await (await ask(`${query}0`, 'json')).json()).toEqual({ metadata, data: [] });
  });

  test('in votable_gzip is the VOTable, or else an error', async () => {
    const query = `SELECT * FROM ${GAIA}`;
    const packed = await (await ask(query, 'votable_gzip')).arrayBuffer();
    expect(gunzipSync(packed).toString()).toBe(await (await ask(query, 'votable')).text());
    const failed = await readAnswer(await ask(`SELECT source_id * 16 FROM ${GAIA}`, 'votable_gzip'));
    expect(failed).toMatchObject({ status: 400, error: expect.stringContaining('more than 64 bits') });
  });
});
