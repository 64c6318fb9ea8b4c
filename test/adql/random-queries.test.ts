// Push-downs and positional joins must not change an answer. A plain SQLite, which tries every pair of rows, is given
// the very same text.
import Sqlite from 'better-sqlite3';
import { beforeAll, expect, test } from 'vitest';
import { seededRandom } from '../support/random.js';
import { distance, near } from '../support/sky.js';
import { ENGINES, importRows, newDatabase, startGateway, type TestGateway } from '../support/stack.js';
import { tapRows, votable } from '../support/vo.js';

const QUERIES = Number(process.env.RANDOM_QUERIES ?? 200);
const CENTRES = [
  { ra: 0, dec: 0 },
  { ra: 0, dec: 89.7 },
];

const random = seededRandom(7);
const pick = <T>(...items: T[]): T => items[Math.floor(random() * items.length)];
const somewhere = () => near(pick(...CENTRES), 1, random);
const rowsOf = (count: number) =>
  Array.from({ length: count }, (_, id) => ({
    id,
    ...somewhere(),
    mag: pick(null, 1.5, 2.5, 3.5, 4),
    n: pick(null, 1, 2, 3),
    kind: pick(null, 'G', 'g', 'star'),
    r: pick(null, 0.1, 0.4, 0.9),
  }));
const tables = {
  small: rowsOf(14),
  large: rowsOf(24),
  'TAP_UPLOAD.mine': rowsOf(12).map((row) => (row.id < 2 ? { ...row, ra: null } : row)),
};
const types = { id: 'long', ra: 'double', dec: 'double', mag: 'double', n: 'int', kind: 'char', r: 'double' };
const uploads = { mine: votable(types, tables['TAP_UPLOAD.mine']) };

function proximity(a: string, b: string, radius: string): string {
  [a, b] = pick([a, b], [b, a]);
  return pick(
    `1 = CONTAINS(POINT(${a}), CIRCLE(${b}, ${radius}))`,
    `CONTAINS(POINT(${a}), CIRCLE(${b}, ${radius})) > 0`,
    `DISTANCE(${a}, ${b}) < ${radius}`,
    `${radius} >= DISTANCE(${a}, ${b})`,
    `DISTANCE(${a}, ${b}) * 60 BETWEEN 3 AND ${radius} * 60`,
  );
}

function match(a: string, b: string): string {
  const place = (t: string) =>
    random() < 0.85
      ? `${t}.ra, ${t}.dec`
      : pick(`${t}.ra + 0.1, ${t}.dec`, `COALESCE(${t}.ra, 0), COALESCE(${t}.dec, 0)`);
  const sums = [
    `(${a}.r + ${b}.r)`,
    pick(`(${a}.r * 2 + ${b}.n) / 4`, `SQRT(${a}.r * ${a}.r + ${b}.r)`, `(${a}.r - ${b}.r)`),
  ];
  return proximity(place(a), place(b), pick('0.3', '0.7', `${a}.r`, `${b}.r`, ...sums));
}

function condition(aliases: string[], depth = 0): string {
  const [t, other] = [pick(...aliases), pick(...aliases)];
  const inner = () => condition(aliases, depth + 1);
  const sign = pick('=', '<>', '<', '<=', '>', '>=');
  const not = pick('', 'NOT ');
  const { ra, dec } = somewhere();
  const leaves = [
    () => `${t}.mag ${sign} ${pick(2.5, 4)}`,
    () => `${pick(2, 1.5)} ${sign} ${t}.n`,
    () => `${t}.kind ${sign} 'G'`,
    () => `${t}.${pick('mag', 'id', 'kind')} IS ${not}NULL`,
    () => `${t}.${pick('n', 'id')} ${not}IN (1, ${pick('3', '2.0', '2.5', 'NULL')})`,
    () => `${t}.dec ${not}BETWEEN ${dec - 0.5} AND ${dec + 0.5}`,
    () => `${t}.ra ${sign} ${ra}`,
    () => `COALESCE(${t}.n, 0) ${sign} 1`,
    () => `${t}.n ${sign} ${other}.n`,
    () => `${t}.id = ${pick(1, 2, 5)}`,
    () => proximity(`${t}.ra, ${t}.dec`, `${ra}, ${dec}`, '0.9'),
    () => `0 = CONTAINS(POINT(${t}.ra, ${t}.dec), CIRCLE(${ra}, ${dec}, 0.9))`,
    () => match(t, other),
  ];
  const s = `s${depth}`;
  const branches = [
    () => `(${inner()} AND ${inner()})`,
    () => `(${inner()} OR ${inner()})`,
    () => `NOT (${inner()})`,
    () => `${not}EXISTS (SELECT 1 FROM ${table()} AS ${s} WHERE ${match(t, s)} AND ${condition([s, t], depth + 2)})`,
  ];
  return pick(...(depth < 2 && random() < 0.45 ? branches : leaves))();
}

function table(): string {
  const name = pick(...Object.keys(tables));
  return random() < 0.85 ? name : `(SELECT * FROM ${name} AS d WHERE d.id <> 3)`;
}

function query(): string {
  const aliases = ['a', 'b', 'c'].slice(0, pick(1, 2, 2, 3, 3));
  const join = (left: string, right: string, leftAliases: string[], rightAliases: string[]) => {
    const more = random() < 0.5 ? ` AND ${condition([...leftAliases, ...rightAliases], 1)}` : '';
    const [l, r] = [pick(...leftAliases), pick(...rightAliases)];
    const byId = pick(`${l}.id = ${r}.id`, `${l}.n = ${r}.id`, `${l}.id = ${r}.n + 1`, `${l}.id = COALESCE(${r}.n, 2)`);
    const on = `${random() < 0.8 ? match(l, r) : byId}${more}`;
    return `${left} ${pick('INNER', 'INNER', 'LEFT', 'LEFT', 'RIGHT', 'FULL')} JOIN ${right} ON ${on}`;
  };
  const [a, b, c] = aliases.map((alias) => `${table()} AS ${alias}`);
  const from = !b
    ? a
    : !c
      ? pick(join(a, b, ['a'], ['b']), join(a, b, ['a'], ['b']), `${a}, ${b}`)
      : pick(
          join(join(a, b, ['a'], ['b']), c, ['a', 'b'], ['c']),
          join(a, `(${join(b, c, ['b'], ['c'])})`, ['a'], ['b', 'c']),
        );
  const where = Array.from({ length: pick(0, 1, 1, 2) }, () => condition(aliases)).join(' AND ');
  const values = random() < 0.2 ? 'COUNT(*)' : aliases.map((alias) => `${alias}.id`).join(', ');
  return `SELECT ${values} FROM ${from}${where && ` WHERE ${where}`}`;
}

function bruteForce(): Sqlite.Database {
  const database = new Sqlite(':memory:').defaultSafeIntegers().exec(`ATTACH ':memory:' AS TAP_UPLOAD`);
  const between = (...args: any[]) =>
    args.includes(null)
      ? null
      : distance({ ra: Number(args[0]), dec: Number(args[1]) }, { ra: Number(args[2]), dec: Number(args[3]) });
  const shape = (...args: any[]) => (args.includes(null) ? null : args.join());
  database.function('DISTANCE', { varargs: true }, between);
  for (const name of ['POINT', 'CIRCLE']) database.function(name, { varargs: true }, shape);
  database.function('CONTAINS', (point: any, circle: any) => {
    const numbers = `${point},${circle}`.split(',').map(Number);
    return point && circle && Number(between(...numbers)! <= numbers[4]);
  });
  for (const [name, rows] of Object.entries(tables)) {
    database.exec(`CREATE TABLE ${name} (id INT, ra REAL, dec REAL, mag REAL, n INT, kind TEXT, r REAL)`);
    for (const row of rows)
      database.prepare(`INSERT INTO ${name} VALUES (?, ?, ?, ?, ?, ?, ?)`).run(Object.values(row));
  }
  return database;
}

let gateway: TestGateway;
beforeAll(async () => {
  const urls = [await newDatabase('sqlite'), await newDatabase(ENGINES.at(-1)!)];
  await Promise.all([importRows(urls[0], 'small', tables.small), importRows(urls[1], 'large', tables.large)]);
  gateway = await startGateway(urls);
});

test('random joins and conditions give the rows that brute force does', async () => {
  const oracle = bruteForce();
  const sorted = (rows: any[]) => rows.map((row) => row.join()).sort();
  let withRows = 0;
  for (let k = 0; k < QUERIES; k++) {
    const text = query();
    const expected = sorted(oracle.prepare(text).raw().all());
    expect(sorted(await tapRows(gateway, text, {}, uploads)), text).toEqual(expected);
    if (expected.length > 1) withRows++;
  }
  expect(withRows).toBeGreaterThan(QUERIES / 2);
}, 600_000);
