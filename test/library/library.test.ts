// The package as a program imports it, by its name.
import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { open, SkygraphError, valueAt, type Result, type Skygraph } from 'skygraph';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { packagePath } from '../../src/package-root.js';
import { seededRandom } from '../support/random.js';
import { distance, near, roundSeams } from '../support/sky.js';
import { afterFile, folder, newDatabase, startGateway, TOKEN, TWO_ENGINES, writeFile } from '../support/stack.js';

const random = seededRandom(15);
const stars = roundSeams(1500, 0.2, random).map((spot, k) => ({ id: k + 1, ...spot, mag: k % 9 ? k / 100 : null }));
const targets = stars.slice(0, 400).map((star, k) => ({ id: `t${k}`, ...near(star, 30 / 3600, random) }));
const files = { stars: writeFile('stars.csv', stars), targets: writeFile('targets.csv', targets) };
const arrays = { ra: Float64Array.from(targets, ({ ra }) => ra), dec: targets.map(({ dec }) => dec) };
const many = writeFile(
  'many.csv',
  Array.from({ length: 60_000 }, (_, id) => ({ id, ra: 10 * random(), dec: 10 * random() })),
);

async function rowsOf(result: Promise<Result> | Result): Promise<any[]> {
  const rows = [];
  for await (const row of (await result).rows()) rows.push(row);
  return rows;
}

async function opened(db: string, more = {}): Promise<Skygraph> {
  const sky = await open({ db: [db], ...more });
  afterFile(() => sky.close());
  return sky;
}

describe.each(TWO_ENGINES)('on %s', (engine) => {
  let url: string;
  let sky: Skygraph;
  beforeAll(async () => {
    sky = await opened((url = await newDatabase(engine)));
    expect(await sky.import(files.stars, { name: 'stars' })).toEqual({ rowCount: stars.length, notices: [] });
  });

  test('a search of a catalog or of its file gives the rows of brute force', async () => {
    const options = { within: { circle: { ra: stars[0].ra, dec: stars[0].dec, radiusArcsec: 500 } } };
    const wanted = stars.filter((star) => distance(star, stars[0]) <= 500 / 3600 && star.mag !== null && star.mag < 12);
    expect(wanted.length).toBeGreaterThan(20);
    for (const source of ['stars', { file: files.stars }]) {
      const rows = await rowsOf(sky.search(source, { ...options, where: { column: 'mag', lt: 12 } }));
      const found = rows.map(({ id, mag }) => [Number(id), mag]).sort(([a], [b]) => a - b);
      expect(found).toEqual(wanted.map(({ id, mag }) => [id, mag]));
    }
  });

  test.each([
    ['a file', { file: files.targets }, (k: number) => `t${k}`],
    ['arrays', arrays, (k: number) => `${k}`],
    ['arrays with text ids', { ...arrays, id: targets.map(({ id }) => id) }, (k: number) => `t${k}`],
    ['arrays with numbered ids', { ...arrays, id: targets.map((_, k) => 7 * k) }, (k: number) => `${7 * k}`],
  ])('a match of %s gives the pairs of brute force', async (_, source, idOf) => {
    const pairs = targets.flatMap((target, k) =>
      stars.filter((star) => distance(target, star) <= 20 / 3600).map(({ id }) => `${idOf(k)} ${id}`),
    );
    expect(pairs.length).toBeGreaterThan(100);
    const result = await sky.match([source, 'stars'], { radiusArcsec: 20, columns: ['id_1', 'id_2'] });
    expect(result.columns.map(({ name }) => name)).toEqual(['id_1', 'id_2']);
    const found = [];
    for await (const { length, vectors } of result)
      for (let row = 0; row < length; row++) found.push(`${valueAt(vectors[0], row)} ${valueAt(vectors[1], row)}`);
    expect(found.sort()).toEqual(pairs.sort());
  });

  test('GraphQL is answered as over HTTP', async () => {
    const server = await startGateway([url]);
    for (const [query, variables] of [
      ['query ($n: Int) { points(catalog: "stars", first: $n) { totalCount nodes { id ra values } } }', { n: 40 }],
      ['query ($n: Int) { points(catalog: "stars", first: $n) { totalCount } }', { n: 'x' }],
      ['{ points(catalog: "absent") { totalCount } }', {}],
      ['{ points(catalog: "stars") { nodes { nothing } } }', {}],
      ['{ points(', {}],
      [`{ ${Array.from({ length: 1001 }, (_, k) => `a${k}: __typename`).join(' ')} }`, {}],
      ['mutation { dropCollection(collection: "none") }', {}],
    ] as const)
      expect(await sky.graphql(query, variables)).toEqual(await server.ask(query, variables, TOKEN));
    await server.stop();
  });
});

describe('on one database', () => {
  let url: string;
  let sky: Skygraph;
  const warnings: string[] = [];
  beforeAll(async () => {
    sky = await opened((url = await newDatabase('sqlite')), { onWarning: (text: string) => warnings.push(text) });
    await sky.import(files.stars, { name: 'stars' });
    await sky.import(many, { name: 'many' });
  });

  test('roles, filters and errors of members are heeded, and notices are given', async () => {
    const sigmaArcsec = targets.map((_, k) => (k < 3 ? NaN : 10));
    const members = [
      { ...arrays, sigmaArcsec },
      { source: 'stars', role: 'MAY', sigmaArcsec: 5, where: { column: 'id', eq: 9n } },
    ];
    const result = await sky.match(members as any, { maxChiSquare: 50, find: 'BEST' });
    const rows = await rowsOf(result);
    expect(rows.filter(({ id_2 }) => id_2 !== null).map(({ id_1, id_2 }) => [id_1, id_2])).toContainEqual([8n, 9n]);
    expect(new Set(rows.map(({ id_2 }) => id_2))).toEqual(new Set([null, 9n]));
    expect(result.notices).toMatchObject([{ code: 'ROWS_WITHOUT_ERRORS', count: 3 }]);
    await expect(rowsOf(result)).rejects.toThrow('only once');
  });

  test('rows of a file that are set aside, and doubts about it, are among the notices', async () => {
    const start = process.cwd();
    process.chdir(folder);
    onTestFinished(() => process.chdir(start));
    const file = writeFile('gap.csv', 'id,ra,dec\n1,10,20\n2,,20\n3,11,21\n');
    const aside = (count: number) => [{ code: 'ROWS_SET_ASIDE', count, message: expect.stringContaining('set-aside') }];
    expect(await sky.import(file, { name: 'gap' })).toEqual({ rowCount: 2, notices: aside(1) });
    const result = await sky.match([{ file }, { file }], { radiusArcsec: 1 });
    expect(await rowsOf(result)).toHaveLength(2);
    expect(result.notices).toEqual(aside(2));

    const inRadians = Array.from({ length: 2000 }, (_, id) => ({
      id,
      ra: 6.28 * random(),
      dec: 3.14 * random() - 1.57,
    }));
    const doubtful = await sky.search({ file: writeFile('radians.csv', inRadians) });
    await rowsOf(doubtful);
    expect(doubtful.notices).toEqual([{ code: 'FILE_WARNINGS', message: expect.stringContaining('radians') }]);
  });

  test('arrays may be filled again as soon as a call has returned', async () => {
    const reused = { ra: Float64Array.of(10), dec: Float64Array.of(20) };
    const first = sky.match([reused, reused], { radiusArcsec: 1 });
    reused.ra[0] = 11;
    expect(await rowsOf(first)).toMatchObject([{ ra_1: 10, ra_2: 10 }]);
  });

  test('NaN in a variable is refused, and not taken for null', async () => {
    const query =
      'query ($most: Float) { nearest(catalog: "stars", to: { ra: 9, dec: 9 }, maxArcsec: $most) { point { id } } }';
    expect(await sky.graphql(query, { most: NaN })).toEqual({
      errors: [{ message: 'most must be finite, not NaN.', extensions: { code: 'BAD_USER_INPUT' } }],
    });
  });

  test('an import into a file that is no database fails as a search of it does', async () => {
    const own = await opened(`sqlite:${files.targets}`);
    for (const call of [() => own.import(files.stars, { name: 'stars' }), () => own.search('stars')])
      await expect(call()).rejects.toMatchObject({ name: 'SkygraphError', code: 'CATALOG_UNAVAILABLE' });
  });

  test('a job that is started through GraphQL is run', async () => {
    const { data } = await sky.graphql<any>('mutation { startPoints(catalog: "stars") { id } }');
    const job = () => sky.graphql<any>('query ($id: ID!) { job(id: $id) { state rowCount } }', data.startPoints);
    await expect.poll(job, { timeout: 30_000 }).toEqual({ data: { job: { state: 'DONE', rowCount: stars.length } } });
  });

  test.each<[string, () => Promise<unknown>]>([
    ['options: Unrecognized key: "withn"', () => sky.search('stars', { withn: {} } as any)],
    ['Field "lessThan" is not defined', () => sky.search('stars', { where: { column: 'mag', lessThan: 3 } as any })],
    ['options.within: ', () => sky.search('stars', { within: { circle: { ra: 1, dec: NaN, radiusArcsec: 1 } } })],
    ['There is no catalog named "absent".', () => sky.search('absent')],
    ['members[1] must be', () => sky.match(['stars', 5 as any], { radiusArcsec: 1 })],
    [
      'members[0].dec has 1 values, and ra has 2',
      () => sky.match([{ ra: [1, 2], dec: [1] }, 'stars'], { radiusArcsec: 1 }),
    ],
    ['members[0][1]', () => sky.match([{ ra: [1, 2], dec: [1, 91] }, 'stars'], { radiusArcsec: 1 })],
    ['members[0].ra[1]', () => sky.match([{ ra: [1, null as any], dec: [1, 2] }, 'stars'], { radiusArcsec: 1 })],
    ['members[0].id[0]', () => sky.match([{ ra: [1], dec: [1], id: [2 ** 60] }, 'stars'], { radiusArcsec: 1 })],
    ['lt must be finite', () => sky.search('stars', { where: { column: 'mag', lt: Infinity } })],
    ['{ source, sigmaArcsec }', () => sky.search({ ra: [1], dec: [1], sigmaArcsec: 1 as any })],
    ['The setting db: ', () => open({ db: [] })],
    ['duplicate id', () => sky.match([{ ra: [1, 2], dec: [1, 2], id: ['a', 'a'] }, 'stars'], { radiusArcsec: 1 })],
    ['exactly one of radiusArcsec', () => sky.match(['stars', 'stars'], {})],
    ['Give replace: true', () => sky.import(files.stars, { name: 'stars' })],
    ['ra: there is no column "x"', () => sky.import(files.stars, { name: 'other', ra: 'x' })],
  ])("a mistake is refused in the library's own words: %s", async (words, call) => {
    const error: any = await call().catch((error) => error);
    expect(error).toBeInstanceOf(SkygraphError);
    expect(error).toMatchObject({ code: 'BAD_USER_INPUT', message: expect.stringContaining(words) });
    expect(error.message).not.toMatch(/--[a-z]|skygraph [a-z]|\{ catalogs/);
  });

  test('every call fails with the reason of its signal, before it begins or while it runs', async () => {
    const reason = new Error('Enough.');
    const endless = { members: [{ catalog: 'many' }, { catalog: 'many' }], by: { radiusArcsec: 9000 }, find: 'BEST' };
    for (const call of [
      (signal: AbortSignal) => sky.import(many, { name: 'stopped', signal }),
      (signal: AbortSignal) => sky.search({ file: many }, { signal }),
      (signal: AbortSignal) => sky.match(['many', 'many'], { radiusArcsec: 9000, find: 'BEST', signal }),
      (signal: AbortSignal) =>
        sky.graphql(
          'query ($endless: CrossMatchInput!) { crossMatch(input: $endless) { totalCount } }',
          { endless },
          { signal },
        ),
    ]) {
      await expect(call(AbortSignal.abort(reason))).rejects.toBe(reason);
      const controller = new AbortController();
      const running = call(controller.signal);
      controller.abort(reason);
      await expect(running).rejects.toBe(reason);
    }
    expect(await sky.graphql('{ catalog(name: "stopped") { name } }')).toEqual({ data: { catalog: null } });
  });

  test('an import that is stopped after its file has been opened stores nothing', async () => {
    const controller = new AbortController();
    const own = await opened(url, { onWarning: () => controller.abort() });
    await expect(own.import(many, { name: 'stopped', signal: controller.signal })).rejects.toMatchObject({
      name: 'AbortError',
    });
    expect(await sky.graphql('{ catalog(name: "stopped") { name } }')).toEqual({ data: { catalog: null } });
  });

  test('a result that is stopped or closed part of the way fails, and never just ends', async () => {
    const own = await opened(url);
    const controller = new AbortController();
    for (const [stop, message] of [
      [() => controller.abort(new Error('Enough.')), 'Enough.'],
      [() => own.close(), 'closed'],
    ] as const) {
      const result = await own.search('many', controller.signal.aborted ? {} : { signal: controller.signal });
      const batches = result[Symbol.asyncIterator]();
      expect((await batches.next()).value.length).toBeLessThan(60_000);
      await stop();
      await expect(batches.next()).rejects.toThrow(message);
    }
    await expect(own.graphql('{ __typename }')).rejects.toThrow('closed');
  });

  test('a search that begins just after another process has replaced its catalog reads the new one', async () => {
    const other = await opened(url);
    await other.import(files.stars, { name: 'changing' });
    expect(await rowsOf(sky.search('changing'))).toHaveLength(stars.length);
    await other.import(files.targets, { name: 'changing', replace: true });
    expect(await rowsOf(sky.search('changing'))).toHaveLength(targets.length);
  });

  test('what a command would print goes to onWarning', async () => {
    await rowsOf(sky.match(['stars', 'stars'], { radiusArcsec: 0, epoch: 2020 }));
    await vi.waitFor(() => expect(warnings).toContain('epoch moves nothing, because no member has proper motions.'));
  });
});

test.each(TWO_ENGINES)(
  'on %s it has no side effect, and the process ends by itself once it is closed',
  async (engine) => {
    const temporary = join(folder, `temporary-${engine}`);
    mkdirSync(temporary);
    const program = `
    import { cachedDataVersionTag } from 'node:v8';
    const state = () => JSON.stringify([cachedDataVersionTag(), process.env, ['SIGINT', 'SIGTERM', 'exit',
      'uncaughtException', 'unhandledRejection'].map((name) => process.listenerCount(name))]);
    const before = state();
    const { open } = await import('skygraph');
    await import('skygraph/graphql');
    const whileReading = new Set();
    const sky = await open({ db: [process.argv[1]], onWarning: () => whileReading.add(state()) });
    await sky.import(process.argv[2], { name: 'many' });
    const polygon = Array.from({ length: 20000 }, (_, k) => ({ ra: 5 + Math.cos(k / 3184), dec: 5 + Math.sin(k / 3184) }));
    await sky.search('many', { within: { polygon } });
    await sky.match([{ file: process.argv[2] }, 'many'], { radiusArcsec: 1 });
    await sky.graphql('mutation { startPoints(catalog: "many") { id } }');
    const during = state();
    await sky.close();
    console.log(during === before && [...whileReading].join() === before);`;
    const packed = writeFile('many.csv.gz', gzipSync(readFileSync(many)));
    const args = ['--input-type=module', '-e', program, await newDatabase(engine), packed];
    const options = { cwd: packagePath('.'), env: { ...process.env, TMPDIR: temporary }, timeout: 25_000 };
    expect(await promisify(execFile)(process.execPath, args, options)).toEqual({ stdout: 'true\n', stderr: '' });
    expect(readdirSync(temporary)).toEqual([]);
  },
);
