// Kills each kind of write at a random moment, and checks what readers see and what the next run leaves behind.
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { gzipSync } from 'node:zlib';
import { textOf, type Database } from '../../src/store/database.js';
import { listVersions } from '../../src/store/directory.js';
import { openDatabase } from '../../src/store/open-database.js';
import { raw } from '../../src/store/sql.js';
import { bruteForceMatch } from './brute-force-match.js';
import { csvOf, launchGateway, TOKEN, type TestGateway } from './commands.js';
import { seededRandom } from './random.js';
import { KILLED, runCommand, type Run } from './reused.js';
import { distance, near } from './sky.js';

export const WRITES = ['import', 'replace', 'neighbors', 'regions', 'job'] as const;
export type Write = (typeof WRITES)[number];

/** A command, with what a reader may see before it and after it. */
interface Change {
  args: string[];
  /** Added for the run after the killed one, which may have got as far as its name. */
  again?: string[];
  read(): Promise<unknown>;
  before: unknown;
  after: unknown;
}

const CENTRE = { ra: 0, dec: 40 };
const RADII_ARCSEC = [60, 70];
const WORKER = ['worker', '--job-lease-seconds', '1', '--log-level', 'silent'];
/** About as long as the job runs on an idle machine. */
const JOB_MS = 300;
const MOST_MISSES = 20;

const VERSIONS = [2000, 1600].map((length, version) => {
  const random = seededRandom(version + 1);
  return Array.from({ length }, (_, k) => ({ id: `v${version}-${k}`, ...near(CENTRE, 0.7, random), size: 0.1 }));
});
const IDS = VERSIONS.map((rows) => rows.map(({ id }) => id).sort());
const idsOf = ({ nodes }: any) => nodes.map((node: any) => (node.members?.[1] ?? node).id).sort();

/** The tables of versions that have no name, and of Neighbors tables that another has replaced. */
export async function strayTables(database: Database): Promise<string[]> {
  const named = new Set((await listVersions(database)).values());
  const tables = (await database.query(database.dialect.listTables)).map(([name]) => textOf(name));
  const unnamed = tables.filter((table) => /^skygraph_[0-9a-f]{16}_/.test(table) && !named.has(table.split('_')[1]));
  return [...unnamed, ...tables.filter((table) => table.includes('_pairs_')).slice(1)];
}

/** A SQLite file must be in `folder`. Each `crash` throws if a promise was broken. */
export async function openCrashes(url: string, folder: string, seed: number) {
  const temporary = join(folder, 'tmp');
  mkdirSync(temporary);
  const random = seededRandom(seed);
  const start = (args: string[]) => runCommand([...args, '--db', url], folder, { TMPDIR: temporary });
  // A compressed file is copied to a temporary one.
  const files = VERSIONS.map((_, version) => join(folder, `${version}.csv.gz`));
  files.forEach((file, version) => writeFileSync(file, gzipSync(csvOf(VERSIONS[version]))));
  const members = [0, 0].map((version) => ({ stars: VERSIONS[version], role: 'MUST' }));
  const pairs = RADII_ARCSEC.map((radiusArcsec) =>
    bruteForceMatch({ members, by: { radiusArcsec }, find: 'ALL', widest: radiusArcsec / 3600 }),
  );
  const gateway = await launchGateway([url], ['--job-concurrency', '0', '--job-part-rows', '150']);
  const database = await openDatabase(url);
  let worker: Run | undefined;

  const changes: Record<Exclude<Write, 'job'>, (turn: number) => Change> = {
    import: (turn) => ({
      args: ['import', files[1], '--name', `new${turn}`],
      again: ['--replace'],
      read: () => readCatalog(gateway, `new${turn}`),
      before: null,
      after: catalogState(1),
    }),
    replace: (turn) => ({
      args: ['import', files[turn % 2], '--name', 'replaced', '--replace'],
      read: () => readCatalog(gateway, 'replaced'),
      before: catalogState(1 - (turn % 2)),
      after: catalogState(turn % 2),
    }),
    neighbors(turn) {
      const whole = pairs[turn % 2].filter((pair) => new Set(pair.split('|')).size === 2);
      return {
        args: ['neighbors', 'stars', '--radius-arcsec', `${RADII_ARCSEC[turn % 2]}`],
        read: () => readNeighbors(gateway, RADII_ARCSEC[turn % 2]),
        before: { pairs: whole, isMaterialized: turn > 0 && turn % 2 === 0 },
        after: { pairs: whole, isMaterialized: true },
      };
    },
    regions: (turn) => ({
      args: ['import-regions', files[turn % 2], ...'--collection masks --replace --id id --radius size'.split(' ')],
      read: () => readRegions(gateway),
      before: regionState(1 - (turn % 2)),
      after: regionState(turn % 2),
    }),
  };

  const timed = async (args: string[]) => {
    const command = start(args);
    await command.begun;
    const started = performance.now();
    assert.equal((await command.ended).status, 0, command.output());
    return performance.now() - started;
  };
  const turns = { import: 0, replace: 0, neighbors: 0, regions: 0 };
  const wholeRunMs = { ...turns };
  await timed(['import', files[0], '--name', 'stars']);

  /** Undefined if the command ended before the kill. The first run of each kind is only timed. */
  async function crashCommand(write: keyof typeof changes): Promise<'old' | 'new' | undefined> {
    const { args, again = [], read, before, after } = changes[write](turns[write]++);
    const look = async () => {
      const state = await read();
      assert(
        isDeepStrictEqual(state, before) || isDeepStrictEqual(state, after),
        `A reader saw a mixture in ${write}.`,
      );
      return isDeepStrictEqual(state, before) ? 'old' : 'new';
    };
    let outcome: 'old' | 'new' | undefined;
    if (wholeRunMs[write] === 0) wholeRunMs[write] = await timed(args);
    else {
      const command = start(args);
      await command.begun;
      // Later moments are likelier, since a command reads and sorts before it writes.
      const moment = Math.sqrt(random()) * wholeRunMs[write];
      await Promise.all([sleep(moment).then(command.kill), sleep(random() * moment).then(look)]);
      const { status } = await command.ended;
      assert(status === KILLED || status === 0, command.output());
      if (status === KILLED) {
        outcome = await look();
        const ms = await timed([...args, ...again]);
        if (outcome === 'old') wholeRunMs[write] = ms;
      } else wholeRunMs[write] = 0.9 * moment;
    }
    assert.deepEqual(await read(), after);
    assert.deepEqual(await strayTables(database), []);
    assert.deepEqual([...readdirSync(temporary), ...readdirSync(folder).filter((name) => /-lock-/.test(name))], []);
    return outcome;
  }

  async function crashJob(misses: number): Promise<'old' | undefined> {
    worker ??= start(WORKER);
    const input = `{ members: [{ catalog: "stars" }, { catalog: "stars" }], by: { radiusArcsec: ${RADII_ARCSEC[0]} } }`;
    const mutation = `mutation { job: startCrossMatch(input: ${input}, columns: ["id_1", "id_2"]) { id } }`;
    const { id } = (await gateway.data(mutation, {}, TOKEN)).job;
    const read = async () => (await gateway.data(`{ job(id: "${id}") { state downloadPath } }`)).job;
    while ((await read()).state === 'QUEUED') await sleep(20);
    await sleep((random() * JOB_MS) / 4 ** misses);
    await worker.kill();
    assert.equal((await worker.ended).status, KILLED);
    let job = await read();
    const interrupted = job.state === 'RUNNING';
    assert.equal(job.downloadPath === null, interrupted);
    worker = start(WORKER);
    while ((job = await read()).state === 'RUNNING') await sleep(50);
    assert.equal(job.state, 'DONE');
    const lines = (await (await fetch(gateway.url + job.downloadPath)).text()).trimEnd().split(/\r?\n/);
    assert.deepEqual(
      lines
        .slice(1)
        .map((line) => line.replace(',', '|'))
        .sort(),
      pairs[0],
    );
    const stale = 'skygraph_job_chunks c JOIN skygraph_job_parts p USING (job, part) WHERE c.attempt <> p.attempt';
    assert.deepEqual(await database.query(raw(`SELECT job, part FROM ${stale}`)), []);
    return interrupted ? 'old' : undefined;
  }

  return {
    /** Tries until a kill lands before the write has ended, and tells which state readers saw then. */
    async crash(write: Write): Promise<'old' | 'new'> {
      for (let misses = 0; misses < MOST_MISSES; misses++) {
        const outcome = await (write === 'job' ? crashJob(misses) : crashCommand(write));
        if (outcome) return outcome;
      }
      throw new Error(`The ${write} always ended before it could be killed.`);
    },
    close: () => Promise.all([worker?.kill(), gateway.kill(), database.close()]),
  };
}

function catalogState(version: number) {
  return { rowCount: IDS[version].length, rows: IDS[version], htm: IDS[version], swept: IDS[version] };
}

/** Through each table and index of its version, in one query. */
async function readCatalog(gateway: TestGateway, name: string) {
  const { data, errors } = await gateway.ask(`{
    catalog(name: "${name}") { rowCount }
    rows: points(catalog: "${name}", first: 9999) { nodes { id } }
    htm: points(catalog: "${name}", first: 9999, index: HTM, within: { circle: { ra: 0, dec: 40, radiusArcsec: 3600 } }) { nodes { id } }
    swept: crossMatch(first: 9999, input: { members: [{ catalog: "${name}" }, { catalog: "${name}" }], by: { radiusArcsec: 0.001 } }) { nodes { members { id } } }
  }`);
  if (errors?.[0].message.startsWith('There is no catalog')) return null;
  assert.equal(errors, undefined);
  return { rowCount: data.catalog.rowCount, rows: idsOf(data.rows), htm: idsOf(data.htm), swept: idsOf(data.swept) };
}

async function readNeighbors(gateway: TestGateway, radiusArcsec: number) {
  const { neighbors } = await gateway.data(`{ neighbors(catalog: "stars", radiusArcsec: ${radiusArcsec}, first: 99999) {
    isMaterialized nodes { point { id } neighbor { id } } } }`);
  const pairs = neighbors.nodes.map(({ point, neighbor }: any) => `${point.id}|${neighbor.id}`).sort();
  return { pairs, isMaterialized: neighbors.isMaterialized };
}

function regionState(version: number) {
  return VERSIONS[version].flatMap((row) => (distance(row, CENTRE) <= 0.5 + row.size ? [row.id] : [])).sort();
}

async function readRegions(gateway: TestGateway) {
  const { data, errors } = await gateway.ask(`{ regions(collection: "masks", first: 9999,
    overlapping: { circle: { ra: 0, dec: 40, radiusArcsec: 1800 } }) { nodes { id: name } } }`);
  assert.equal(errors, undefined);
  return idsOf(data.regions);
}
