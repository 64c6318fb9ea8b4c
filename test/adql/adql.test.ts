import { describe, expect, test } from 'vitest';
import { checkAdql } from '../../src/adql/language/check-query.js';
import type { AdqlTable } from '../../src/adql/language/checked.js';
import { adqlName } from '../../src/adql/language/names.js';
import { makeLongPolygons, shapeMadeFor } from '../../src/adql/language/long-polygons.js';
import { parseAdql } from '../../src/adql/language/parse-query.js';
import { QueryContext } from '../../src/query-context.js';

const TABLES: AdqlTable[] = [
  {
    schema: 'catalogs',
    name: 'stars',
    columns: [
      { name: 'id', type: 'long' },
      { name: 'ra', type: 'double', unit: 'deg' },
      { name: 'dec', type: 'double', unit: 'deg' },
      { name: 'name', type: 'text' },
      { name: 'Bmag', type: 'float', unit: 'mag' },
      { name: 'bmag', type: 'double' },
      { name: 'spectrum', type: 'double', array: true },
      { name: '__proto__', type: 'text' },
      { name: 'say "hi"', type: 'text' },
    ],
  },
  { schema: 'TAP_UPLOAD', name: 'mine', columns: [{ name: 'id', type: 'long' }] },
];

const check = (query: string) => checkAdql(parseAdql(query).query, TABLES);

describe('a constant', () => {
  test.each([
    ['5 / 2', 2.5],
    ['1 + 2 * 3 - 4', 3n],
    ['10 - 4 - 3', 3n],
    ['- -2', 2n],
    ['1/0', null],
    ['9007199254740993 + 0', 9007199254740993n],
    ['-9223372036854775808', -(2n ** 63n)],
    ['.5e1', 5],
    ["'it''s' -- a comment\n ' here'", "it's here"],
    ["UPPER('é') || LOWER('Z')", 'Éz'],
    ['LOG(EXP(2))', 2],
    ['LOG10(1000)', 3],
    ['LOG(0)', null],
    ['SQRT(-1)', null],
    ['MOD(-7, 3)', -1n],
    ['MOD(7.5, 2)', 1.5],
    ['MOD(7, 0)', null],
    ['ROUND(2.5)', 3],
    ['ROUND(-2.5)', -3],
    ['ROUND(1.005, 2)', 1.01],
    ['ROUND(0.5)', 1],
    ['ROUND(5e-7, 6)', 0.000001],
    ['ROUND(9007199254740995, -1)', 9007199254741000n],
    ['ROUND(12, -999999999)', 0n],
    ['TRUNCATE(0.29, 2)', 0.29],
    ['TRUNCATE(-1.99)', -1],
    ['CEILING(-0.5)', 0],
    ['DEGREES(PI())', 180],
    ["CAST(' 9007199254740993' AS BIGINT)", 9007199254740993n],
    ["CAST('9007199254740993.0' AS BIGINT)", 9007199254740993n],
    ['MOD(9007199254740993, POWER(2, 35))', 1],
    ['CAST(2.5 AS INTEGER)', 3n],
    ['CAST(0.1 AS REAL)', 0.1],
    ['CAST(12345 AS VARCHAR(3))', '123'],
    ["POINT('ICRS GEOCENTER', -10, 5)", [350, 5]],
    ['CIRCLE(POINT(10, 20), 1)', [10, 20, 1]],
    ['POLYGON(POINT(0, 0), POINT(1, 0), POINT(0, 1))', [0, 0, 1, 0, 0, 1]],
    ['COORD2(POINT(NULL, 10, 20))', 20],
    ['ROUND(DISTANCE(359.5, 0, 0.5, 0), 9)', 1],
    ['CONTAINS(POINT(10, 21), CIRCLE(10, 20, 1))', 1n],
    ['CONTAINS(POINT(10, 20), CIRCLE(10, 20, 0))', 1n],
    ['CONTAINS(CIRCLE(10, 20.5, 1), CIRCLE(10, 20, 1))', 0n],
    ['CONTAINS(CIRCLE(0, 0, 1), BOX(0, 0, 3, 3))', 1n],
    ['INTERSECTS(CIRCLE(10, 21.9, 1), CIRCLE(10, 20, 1))', 1n],
    ['INTERSECTS(BOX(0, 0, 2, 2), CIRCLE(3, 0, 1))', 0n],
    // The northern side is a great circle, which falls away from the parallel at 70 degrees.
    ['CONTAINS(POINT(0, 69.9), BOX(0, 60, 20, 20))', 1n],
    ['CONTAINS(POINT(20, 69.9), BOX(0, 60, 20, 20))', 0n],
    ['AREA(POINT(1, 2))', 0],
    // An octant, and a hemisphere.
    ['AREA(POLYGON(0, 0, 90, 0, 0, 90))', expect.closeTo(360 ** 2 / Math.PI / 8, 8)],
    ['AREA(CIRCLE(10, 20, 90))', expect.closeTo(360 ** 2 / Math.PI / 2, 8)],
    ["IN_UNIT(2 * AREA(CIRCLE(10, 20, 90)), 'sr')", expect.closeTo(4 * Math.PI, 12)],
    ["IN_UNIT(DISTANCE(0, 0, 0, 90), 'arcsec')", expect.closeTo(324_000, 8)],
    // The cells and positions are those that the IVOA's Catalogue of ADQL User Defined Functions gives.
    ['ivo_healpix_index(17, 1, 1)', 81609757711n],
    ["ivo_healpix_index(17, POINT('ICRS', 359, -1))", 73009064944n],
    ["ivo_hasword('Miller and Urey have', 'urey, miller')", 1n],
    ["ivo_hasword('shown that a primordial', 'shown soup')", 0n],
    ["ivo_hasword('primordial', 'prim')", 0n],
    ["ivo_hasword(NULL, 'a')", 0n],
    ...[
      ['125, 300, -428.8, 52.51, 2016.0, 1992.25', 7.604061404627978, 11.7932703828279],
      ['125, 300, -428.8, 52.51, 2016.0, 1875.0', 7.594068213694308, 11.807251375203935],
      ['125, 300, NULL, NULL, 2016.0, 1875.0', 7.594080321498365, 11.790440798509207],
      ['NULL, 300, -428.8, 52.51, 2016.0, 1875.0', 7.594079587020846, 11.807235464339055],
      ['300, -428.8, 2016.0, 1875.0', 7.594079587029898, 11.807235464326332],
    ].map(([rest, ...position]): [string, unknown] => [
      `ivo_epoch_prop_pos(7.606083572, 11.79044105, ${rest})`,
      position.map((degrees) => expect.closeTo(Number(degrees), 10)),
    ]),
    ['GAIA_HEALPIX_INDEX(4, 2060294888487267584)', 914n],
  ])('%s', (text, value) => {
    expect(check(`SELECT ${text} FROM stars`).values[0]).toMatchObject({ kind: 'literal', value });
  });
});

describe('names', () => {
  const columns = (query: string) => check(query).columns.map(({ name, type }) => `${name}:${type}`);

  test('ignore case, unless they are quoted or two differ only in case', () => {
    expect(columns('select RA, Catalogs.STARS."dec", Bmag, bmag from STARS;')).toEqual([
      'ra:double',
      'dec:double',
      'Bmag:float',
      'bmag:double',
    ]);
  });

  test('of a result are unique', () => {
    expect(columns('SELECT a.id, b.id, 1 AS id_2, ABS(ra), ra + 1 FROM stars a, tap_upload.mine b')).toEqual([
      'id:long',
      'id_3:long',
      'id_2:long',
      'abs:double',
      'expr:double',
    ]);
  });

  test('read back as they are published', () => {
    for (const { name } of TABLES[0].columns) {
      expect(check(`SELECT ${adqlName(name)} FROM stars`).columns[0].name).toBe(name);
    }
    expect(['size', 'dec', '2mass'].map(adqlName)).toEqual(['"size"', 'dec', '"2mass"']);
  });

  test('that USING joins on come first, and once', () => {
    expect(columns('SELECT * FROM (SELECT ra, id FROM stars) s JOIN TAP_UPLOAD.mine USING (id)')).toEqual([
      'id:long',
      'ra:double',
    ]);
  });
});

test.each([
  'SELECT ((SELECT MAX(id) FROM stars) + 1) FROM stars',
  'SELECT * FROM ((SELECT id FROM stars) UNION (SELECT id FROM stars)) AS u',
  'SELECT * FROM ((SELECT id FROM stars) AS a JOIN stars AS b ON a.id = b.id)',
  'SELECT id FROM stars WHERE id IN ((SELECT MIN(id) FROM stars), 3)',
  'SELECT id FROM stars WHERE ((ra + 1) * 2 > 3 OR (NOT dec < 0))',
])('parentheses are told apart in %s', (query) => {
  expect(check(query).columns.length).toBeGreaterThan(0);
});

describe('a faulty query is refused with its place', () => {
  test.each([
    ['', 'Line 1, column 1: expected SELECT, but found the end of the query.'],
    ['DROP TABLE stars', 'Line 1, column 1: expected SELECT, but found "DROP".'],
    ['SELECT id FROM stars; SELECT 1', 'Line 1, column 23: expected the end of the query, but found "SELECT".'],
    ['SELECT id,\r\n  FROM stars', 'Line 2, column 3: expected a column or a value, but found "FROM".'],
    ["SELECT 'a\nb', 'open FROM stars", "Line 2, column 5: this ' is never closed."],
    ['SELECT `id` FROM stars', 'Line 1, column 8: unexpected character "`".'],
    ['SELECT * FROM 2mass', 'Line 1, column 15: "2mass" is not a number. If it is a name, put it in double quotes.'],
    ['SELECT TOP -1 id FROM stars', 'Line 1, column 12: expected a whole number, but found "-".'],
    ['SELECT id FROM stars LIMIT 5', 'Line 1, column 22: LIMIT is not supported. Write SELECT TOP n.'],
    ['SELECT id % 2 FROM stars', 'Line 1, column 11: the operator % is not supported. Write MOD(a, b).'],
    ['SELECT CASE WHEN id = 1 THEN 2 FROM stars', 'Line 1, column 32: expected END, but found "FROM".'],
    [
      'SELECT CASE WHEN id THEN 2 END FROM stars',
      'Line 1, column 18: WHEN needs a condition, but this is a whole number.',
    ],
    [
      'SELECT CASE id WHEN 1 THEN 2 ELSE name END FROM stars',
      'Line 1, column 35: CASE cannot mix a whole number with text.',
    ],
    ["SELECT IN_UNIT(ra, 'km') FROM stars", 'Line 1, column 8: IN_UNIT cannot convert "deg" to "km".'],
    ["SELECT IN_UNIT(ra, 'furlong') FROM stars", 'Line 1, column 20: IN_UNIT does not know the unit "furlong".'],
    [
      "SELECT IN_UNIT(bmag, 'mmag') FROM stars",
      'Line 1, column 16: IN_UNIT does not know the unit of this value. TAP_SCHEMA.columns gives those of columns.',
    ],
    [
      "SELECT IN_UNIT(ra + IN_UNIT(dec, 'mas'), 'rad') FROM stars",
      'Line 1, column 19: IN_UNIT does not know the unit of this value. TAP_SCHEMA.columns gives those of columns.',
    ],
    [
      'SELECT gaia_healpix_index(13, 1) FROM stars',
      'Line 1, column 8: GAIA_HEALPIX_INDEX: the order must be from 0 to 12, not 13.',
    ],
    [
      'SELECT ivo_healpix_index(30, 1, 1) FROM stars',
      'Line 1, column 8: IVO_HEALPIX_INDEX: the order must be from 0 to 29, not 30.',
    ],
    [
      'SELECT ivo_histogram(ra, 0, 1, id) FROM stars',
      'Line 1, column 32: IVO_HISTOGRAM: the number of bins must be a constant from 1 to 100000.',
    ],
    [
      "SELECT id FROM stars WHERE (ra > 1) = 'maybe'",
      `Line 1, column 39: "maybe" stands for a boolean here. Write 'True' or 'False'.`,
    ],
    ["SELECT id FROM stars WHERE name IN ('1', 2)", 'Line 1, column 42: IN cannot mix text with a whole number.'],
    ['SELECT SUM(id) OVER () FROM stars', 'Line 1, column 16: a window function (OVER) is not supported.'],
    ['SELECT CENTROID(CIRCLE(1, 2, 3)) FROM stars', 'Line 1, column 8: the function "CENTROID" is not supported.'],
    ['SELECT constructor(1) FROM stars', 'Line 1, column 8: the function "CONSTRUCTOR" is not supported.'],
    ['SELECT CAST(name AS TIMESTAMP) FROM stars', 'Line 1, column 8: CAST to "TIMESTAMP" is not supported.'],
    ['SELECT id FROM stars EXCEPT ALL SELECT id FROM stars', 'Line 1, column 22: EXCEPT ALL is not supported.'],
    [
      "SELECT POINT('GALACTIC', ra, dec) FROM stars",
      'Line 1, column 14: the coordinate system "GALACTIC" is not supported. Give ICRS positions.',
    ],
    [
      'SELECT * FROM sqlite_master',
      'Line 1, column 15: there is no table "sqlite_master". TAP_SCHEMA.tables lists them; an upload is TAP_UPLOAD.name.',
    ],
    ['SELECT "RA" FROM stars', 'Line 1, column 8: there is no column "RA". Text goes in single quotes.'],
    ['SELECT s.nope FROM stars s', 'Line 1, column 10: "s" has no column "nope".'],
    ['SELECT stars.id FROM stars s', 'Line 1, column 8: there is no table "stars" here, only "s".'],
    [
      'SELECT BMAG FROM stars',
      'Line 1, column 8: more than one column is called "BMAG". Spell it in its own letter case.',
    ],
    [
      'SELECT id FROM stars a, stars b',
      'Line 1, column 8: more than one column is called "id". Put its table before it.',
    ],
    ['SELECT 1 FROM stars, stars', 'Line 1, column 20: "stars" is in FROM twice. Give each an alias of its own.'],
    ['SELECT name + 1 FROM stars', 'Line 1, column 8: + needs a number, but this is text.'],
    [
      "SELECT id FROM stars WHERE id = '3.1e18'",
      'Line 1, column 33: "3.1e18" stands for an integer of 64 bits here, but is not one.',
    ],
    ['SELECT id FROM stars WHERE spectrum > 1', 'Line 1, column 28: > needs a number or text, but this is an array.'],
    [
      'SELECT id FROM stars WHERE CONTAINS(POINT(ra, dec), CIRCLE(1, 2, 3))',
      'Line 1, column 28: WHERE needs a condition, but this is a whole number. Write 1 = before it.',
    ],
    ['SELECT ROUND() FROM stars', 'Line 1, column 8: ROUND takes 1 or 2 arguments, not 0.'],
    ['SELECT CIRCLE(ra, dec) FROM stars', 'Line 1, column 8: CIRCLE takes a centre and a radius.'],
    ['SELECT POINT(ra, 91) FROM stars', 'Line 1, column 8: POINT: dec must be from -90 to 90 degrees, not 91.'],
    ['SELECT CIRCLE(ra, dec, -1) FROM stars', 'Line 1, column 8: CIRCLE: a size must be 0 or more, not -1 degrees.'],
    ["SELECT CAST('x' AS REAL) FROM stars", 'Line 1, column 8: CAST: "x" is not a number.'],
    ['SELECT id FROM stars WHERE MAX(id) > 1', 'Line 1, column 36: MAX cannot be used in WHERE.'],
    [
      'SELECT ra, COUNT(*) FROM stars GROUP BY dec',
      'Line 1, column 8: "ra" must be in GROUP BY, or inside a function such as MIN.',
    ],
    [
      'SELECT DISTINCT ra FROM stars ORDER BY dec',
      'Line 1, column 40: with DISTINCT, ORDER BY can use only what is selected.',
    ],
    ['SELECT ra FROM stars ORDER BY 2', 'Line 1, column 31: there is no column number 2: the query selects 1.'],
    ['SELECT (SELECT ra, dec FROM stars) FROM stars', 'Line 1, column 9: this subquery must select one column.'],
    [
      'SELECT id FROM stars UNION SELECT name FROM stars',
      'Line 1, column 22: column 1 of UNION cannot mix a whole number with text.',
    ],
    [
      'SELECT 1 FROM stars s WHERE EXISTS (SELECT * FROM (SELECT s.id FROM TAP_UPLOAD.mine) t)',
      'Line 1, column 59: a column of the outer query ("s.id") in a nested FROM or UNION is not supported.',
    ],
  ])('%s', (query, message) => {
    expect(() => check(query)).toThrow(expect.objectContaining({ code: 'BAD_USER_INPUT', message }));
  });

  test('as is a flat polygon', () => {
    expect(() => check('SELECT POLYGON(0, 0, 1, 0, 2, 0) FROM stars')).toThrow(/^Line 1, column 8: .*polygon/);
  });
});

describe('a query too large', () => {
  const doubling = Array.from({ length: 40 }, (_, k) => `t${k + 1} AS (SELECT a.id FROM t${k} a, t${k} b)`);
  test.each([
    ['in parentheses', `SELECT ${'('.repeat(1e5)}1${')'.repeat(1e5)} FROM stars`],
    ['in a sum', `SELECT ${'ra + '.repeat(1e5)}1 FROM stars`],
    ['in NOTs', `SELECT 1 FROM stars WHERE ${'NOT '.repeat(1e5)} ra > 1`],
    ['in ORs', `SELECT 1 FROM stars WHERE ${'ra > 1 OR '.repeat(3e4)} ra > 1`],
    [
      'in copies of a point',
      `SELECT ${'DISTANCE(0, 0, EPOCH_PROP_POS(0, 0, 1, 1, 0, '.repeat(40)}ra${'))'.repeat(40)} FROM stars`,
    ],
    ['in copies of WITH', `WITH t0 AS (SELECT id FROM stars), ${doubling.join(', ')} SELECT * FROM t40`],
  ])('%s is over a limit', (_, query) => {
    expect(() => check(query)).toThrow(expect.objectContaining({ code: 'LIMIT_EXCEEDED' }));
  });
});

test.each(['', "'ICRS', "])(
  'a long polygon that is made in advance is the one that the checker makes (%s)',
  async (frame) => {
    const corners = Array.from({ length: 120 }, (_, k) => [5 * Math.cos(k / 20), 5 * Math.sin(k / 20)]);
    const text = `SELECT POLYGON(${frame}${corners.join()}) FROM ${TABLES[0].name}`;
    const statement = parseAdql(text);
    await makeLongPolygons(statement, new QueryContext());
    expect(shapeMadeFor(statement.polygons[0])).toHaveLength(240);
    expect(checkAdql(statement.query, TABLES).values).toEqual(check(text).values);
  },
);
