// What the gateway works out by columns must equal what the scratch database gives. RAND() in a condition leaves the
// whole query to that.
import { beforeAll, expect, test, vi } from 'vitest';
import { openScratchPool } from '../../src/adql/engine/scratch-pool.js';
import { parseAdql } from '../../src/adql/language/parse-query.js';
import { checkAdqlQuery, runAdqlQuery } from '../../src/gateway/adql.js';
import { ScratchDatabase } from '../../src/store/scratch/database.js';
import { inProcess, objectsOf, type InProcess } from '../support/in-process.js';
import { seededRandom } from '../support/random.js';
import { afterFile, ENGINES, newDatabase } from '../support/stack.js';
import { surveyRows } from '../support/wide.js';

const QUERIES = Number(process.env.RANDOM_QUERIES ?? 250);
const ROWS = 4500;
const random = seededRandom(Number(process.env.RANDOM_SEED ?? 16));
const pick = <T>(...items: T[]): T => items[Math.floor(random() * items.length)];

function number(depth = 0): string {
  const inner = () => number(depth + 1);
  const leaf = () =>
    pick(
      't.g',
      't.r',
      't.n',
      't.n',
      't.dec',
      't.id',
      't.odd',
      '2',
      '0',
      '2.5',
      '-1',
      random() < 0.2 ? 't.big' : 'NULL',
    );
  if (depth > 2 || random() < 0.3) return leaf();
  return pick(
    () => `(${inner()} ${pick('+', '-', '*', '/')} ${inner()})`,
    () => `(t.id / ${pick('1000', '-700', 't.n')})`,
    () => `${pick('FLOOR', 'CEILING', 'ABS', 'SQRT', 'LOG10', 'ROUND')}(${inner()})`,
    () => `${pick('ROUND', 'TRUNCATE')}(${inner()}, ${pick(1, 2, -1)})`,
    () => `${pick('MOD', 'ATAN2', 'POWER', 'COALESCE')}(${inner()}, ${inner()})`,
    () => `CAST(${inner()} AS ${pick('BIGINT', 'REAL', 'DOUBLE PRECISION')})`,
    () => `CASE WHEN ${condition(depth + 1)} THEN ${inner()} WHEN ${condition(depth + 1)} THEN 1 ELSE ${inner()} END`,
    () => `CASE t.n WHEN 1 THEN ${inner()} WHEN ${inner()} THEN 7 END`,
    () => 'DISTANCE(t.ra, t.dec, 0, 20)',
  )();
}

function condition(depth = 0): string {
  const not = pick('', 'NOT ');
  const leaves = [
    () => `${number(depth + 1)} ${pick('=', '<>', '<', '<=', '>', '>=')} ${number(depth + 1)}`,
    () => `t.g - t.r > ${pick(0, 3)}`,
    () => `${number(depth + 1)} ${not}BETWEEN 1 AND ${number(depth + 1)}`,
    () => `t.n + 0 ${not}IN (1, ${pick('-2', '2.5', 'NULL', 't.odd')})`,
    () => `${pick('t.kind', 't.big', 't.g + t.r')} IS ${not}NULL`,
    () => `t.kind ${pick("= 'G'", "<> 'g'", `${not}IN ('star', ${pick("'étoile'", 'NULL')})`)}`,
    () => `${not}t.seen = 1`,
    () => 'DISTANCE(t.ra, t.dec, 0, 20) < 0.35',
  ];
  const branches = [
    () => `(${condition(depth + 1)} ${pick('AND', 'OR')} ${condition(depth + 1)})`,
    () => `NOT (${condition(depth + 1)})`,
  ];
  return pick(...(depth < 2 && random() < 0.35 ? branches : leaves))();
}

/** A query, as a function of a further condition. */
function query(): (more: string) => string {
  const from = pick(
    'packed t',
    'packed t',
    'plain t',
    'packed t JOIN plain u ON DISTANCE(t.ra, t.dec, u.ra, u.dec) < 0.001',
  );
  const where = random() < 0.6 ? condition() : '1 = 1';
  const aggregate = () =>
    pick(
      'COUNT(*)',
      'COUNT(t.kind)',
      `${pick('COUNT', 'SUM', 'AVG', 'MIN', 'MAX', 'STDDEV')}(t.n + ${number(1)})`,
      `MAX(t.g) - MIN(${number(2)})`,
    );
  const key = () => pick('t.kind', 't.n', 't.seen', 't.odd', `FLOOR(t.g + ${number(2)})`);
  const [head, tail] = pick(
    () => [`${aggregate()}, ${aggregate()}, IVO_HISTOGRAM(${number(1)}, 0, 20, 4)`, ''],
    () => [
      `${key()} AS k, ${aggregate()}, ${aggregate()}`,
      `GROUP BY k ${pick('', 'ORDER BY k DESC', 'HAVING COUNT(t.r) > 300')}`,
    ],
    () => [`TOP 7 ${key()} AS k, ${key()} AS l, COUNT(*) AS c, ${aggregate()}`, 'GROUP BY k, l ORDER BY c DESC, k, l'],
    () => [
      `TOP ${pick(1, 10, 900)} t.id, t.kind`,
      `ORDER BY t.n + ${number()} ${pick('', 'DESC')}, t.id ${pick('', 'OFFSET 5')}`,
    ],
    () => [`TOP ${pick(20, 4000)} t.*`, `ORDER BY ${pick('t.n', 't.g DESC', 't.odd', 't.big')}, t.id`],
    () => ['TOP 300 t.id, t.note', ''],
  )();
  return (more) => `SELECT ${head} FROM ${from} WHERE ${where}${more} ${tail}`;
}

let gateway: InProcess;
let pool: ReturnType<typeof openScratchPool>;
beforeAll(async () => {
  gateway = await inProcess([await newDatabase('sqlite'), await newDatabase(ENGINES.at(-1)!)]);
  pool = openScratchPool(gateway.limits);
  afterFile(() => pool.close());
  const rows = surveyRows(ROWS, 2).map((row) => ({
    ...row,
    odd: pick('', 'inf', '-inf', '-0.0', '0.0', '1e300', '0.5', '-2.5'),
  }));
  await gateway.load('packed', rows, { into: 1 });
  await gateway.load('plain', rows, { rowsOnly: true });
});

/** Its rows or its refusal, with how many rows went to the scratch database and how many were read. */
async function ask(text: string) {
  const { insert } = ScratchDatabase.prototype;
  let copied = 0;
  const spy = vi.spyOn(ScratchDatabase.prototype, 'insert').mockImplementation(function (
    this: ScratchDatabase,
    table,
    batches,
  ) {
    async function* counted() {
      for await (const batch of batches) yield ((copied += batch.length), batch);
    }
    return insert.call(this, table, counted());
  });
  const session = gateway.session();
  try {
    const select = await checkAdqlQuery(session, parseAdql(text), { uploads: [], describe: () => [] });
    const rows = (await objectsOf(runAdqlQuery(session, select, pool))).map(Object.values);
    return { rows, copied, read: session.contexts.reduce((sum, { rowsExamined }) => sum + rowsExamined, 0) };
  } catch (error: any) {
    if (error.code !== 'BAD_USER_INPUT') throw error;
    return { refusal: error.message as string, copied };
  } finally {
    spy.mockRestore();
  }
}

/** Sums may be taken in another order, and the scratch database keeps no zero's sign. */
const rounded = (rows: unknown[][]) =>
  rows.map((row) =>
    row
      .map((value) => (typeof value === 'number' ? Number(value.toPrecision(11)) + 0 : `${typeof value} ${value}`))
      .join(),
  );

test('random summaries, first rows and conditions equal those of the scratch database', async () => {
  let spared = 0;
  for (let k = 0; k < QUERIES; k++) {
    const text = query();
    const [ours, scratch] = [await ask(text('')), await ask(text(' AND RAND() < 2'))];
    // A row that cannot be in the result may spoil the query only where it is looked at.
    if (scratch.refusal && /TOP \d+ t\./.test(text(''))) continue;
    expect(ours.refusal === undefined, `${text('')}: ${ours.refusal ?? scratch.refusal}`).toBe(
      scratch.refusal === undefined,
    );
    if (ours.rows) expect(rounded(ours.rows), text('')).toEqual(rounded(scratch.rows!));
    if (ours.copied < scratch.copied / 2) spared++;
  }
  expect(spared).toBeGreaterThan(QUERIES / 3);
}, 600_000);

test.each([
  ['SELECT FLOOR(g) AS bin, COUNT(*) FROM packed GROUP BY bin', 12],
  ['SELECT TOP 10 * FROM packed ORDER BY r', 30],
  ['SELECT COUNT(*) FROM plain WHERE g - r > 2', 1],
  ['SELECT COUNT(*) FROM packed a JOIN plain b ON DISTANCE(a.ra, a.dec, b.ra, b.dec) < 0.001', 1],
])('%s copies at most %d rows', async (text, most) => {
  const { rows, copied } = await ask(text);
  expect(rows!.length).toBeGreaterThan(0);
  expect(copied).toBeLessThanOrEqual(most);
});

test('the first rows by a column come from few of its pages, and equal those of the scratch database', async () => {
  const count = 60_000;
  const rows = Array.from({ length: count }, (_, id) => ({
    id,
    ra: random(),
    dec: 20 + id / count,
    // Each page has its own range of these, and ties with others at its ends.
    step: (Math.floor(id / 3000) * 7) % 11,
    wave: id === 50_000 ? '-inf' : id === 41_000 ? 'inf' : id > 54_000 ? '' : Math.sin(id / 5000) + random() / 10,
    rare: id % 20_000 === 19_000 ? id : '',
  }));
  for (const into of [0, 1]) {
    await gateway.load(`paged${into}`, rows, { into });
    const reads = [];
    for (const order of ['step', 'step DESC', 'wave', 'wave DESC', 'rare']) {
      for (const where of ['1 = 1', 'step <> 3', 'MOD(id, 7) = 0']) {
        const text = (more: string) =>
          `SELECT TOP 9 id, step, wave FROM paged${into} WHERE ${where}${more} ORDER BY ${order}, id`;
        const ours = await ask(text(''));
        expect(ours.rows, text('')).toEqual((await ask(text(' AND RAND() < 2'))).rows);
        reads.push(ours.read!);
      }
    }
    expect(reads.filter((read) => read < 0.7 * count).length).toBeGreaterThan(5);
  }
}, 120_000);

test.each([
  ['SELECT a.r, b.r FROM packed a JOIN plain b ON a.id = b.id WHERE a.id = 5', 1, 10],
  ['SELECT a.r, b.r FROM plain b RIGHT JOIN packed a ON a.id + 1 = b.id WHERE a.id IN (5, 6, 4499)', 3, 20],
  [
    'SELECT a.r, b.r FROM packed a JOIN plain b ON DISTANCE(a.ra, a.dec, b.ra, b.dec) < 1e-9 AND a.id = b.id',
    ROWS,
    2.2 * ROWS,
  ],
])('%s gives %d rows and reads at most %d', async (text, count, most) => {
  const { rows, read } = await ask(text);
  expect(rows).toHaveLength(count);
  expect(read).toBeLessThanOrEqual(most);
});

test.each([
  ['FULL', 'DISTANCE(a.ra, a.dec, b.ra, b.dec) < 0.001'],
  ['INNER', 'DISTANCE(a.ra, a.dec, b.ra, b.dec) * 3600 < (a.g + b.r) / 10'],
  ['LEFT', 'DISTANCE(a.ra, a.dec, b.ra, b.dec) < SQRT(a.g * a.g + b.r * b.r) / 36000'],
])('a %s JOIN ON %s does not try every pair', async (type, on) => {
  const select = vi.spyOn(ScratchDatabase.prototype, 'select');
  const { rows } = await ask(`SELECT COUNT(a.id + b.id) FROM packed a ${type} JOIN plain b ON ${on}`);
  const { text } = select.mock.calls.at(-1)![0];
  select.mockRestore();
  expect(rows![0][0]).toBeGreaterThan(ROWS / 2);
  expect(text).toMatch(/anchor = t\d+\.n/);
});

test.each(['COUNT(*)', 'COUNT(DISTINCT id)'])('no angle depends on the sign of a zero, under %s', async (count) => {
  const { rows } = await ask(
    `SELECT ${count} FROM packed WHERE ATAN2(-0.0 * dec, -1) > 0 AND ATAN2(0.0 * dec, -1) > 0`,
  );
  expect(Number(rows![0][0])).toBe(ROWS);
});
