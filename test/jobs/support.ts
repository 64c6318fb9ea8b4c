import { vi } from 'vitest';
import { openDatabase } from '../../src/store/open-database.js';
import { raw } from '../../src/store/sql.js';
import { seededRandom } from '../support/random.js';
import { afterFile, begin, importRows, newDatabase, TOKEN, type Engine, type TestGateway } from '../support/stack.js';

const JOB = `id state progress rowCount rowsWithoutErrors error { code message } downloadPath
  createdAt startedAt endedAt expiresAt`;
export const START_MATCH = `mutation ($input: CrossMatchInput!, $columns: [String!]) {
  job: startCrossMatch(input: $input, columns: $columns) { ${JOB} } }`;
export const START_POINTS = `mutation ($catalog: String!, $within: RegionInput, $where: Filter, $columns: [String!]) {
  job: startPoints(catalog: $catalog, within: $within, where: $where, columns: $columns) { ${JOB} } }`;
export const CANCEL = `mutation ($id: ID!) { job: cancelJob(id: $id) { ${JOB} } }`;
export const DELETE = `mutation ($id: ID!) { deleteJob(id: $id) }`;

export const members = [{ catalog: 'a' }, { catalog: 'b' }];
/** It weighs a million combinations for each anchor, and gives few rows. */
export const ENDLESS = { members: [...members, members[0]], by: { radiusArcsec: 2400 }, find: 'BEST' };

/** Over 30 zones, and across RA 0. One in ten is on the edge of a zone, and one in a hundred has no error. */
export function field(prefix: string, count: number, seed: number) {
  const random = seededRandom(seed);
  return Array.from({ length: count }, (_, k) => ({
    id: `${prefix}${k}`,
    ra: (359 + 2 * random()) % 360,
    dec: k % 10 ? 2 * random() - 1 : Math.floor(30 * random()) / 15 - 1,
    err: k % 100 ? 5 + 10 * random() : null,
    mag: Math.round(2000 * random()) / 100,
  }));
}

/** The catalogs a and b, in a database each. */
export async function twoCatalogs(engine: Engine): Promise<string[]> {
  const urls = [await newDatabase(engine), await newDatabase(engine, 1)];
  await Promise.all(['a', 'b'].map((name, k) => importRows(urls[k], name, field(name, 3000, k + 1), '--sigma', 'err')));
  return urls;
}

export const eventually = <T>(check: () => T | Promise<T>) => vi.waitUntil(check, { timeout: 90_000, interval: 50 });

export async function startMatch(gateway: TestGateway, input: object, columns?: string[]): Promise<string> {
  return (await gateway.data(START_MATCH, { input, columns }, TOKEN)).job.id;
}

export async function jobOf(gateway: TestGateway, id: string) {
  return (await gateway.data(`query ($id: ID!) { job(id: $id) { ${JOB} } }`, { id })).job;
}

export function ended(gateway: TestGateway, id: string): Promise<any> {
  return eventually(async () => {
    const job = await jobOf(gateway, id);
    return job.endedAt && job;
  });
}

/** The lines of a job's result, once it has one. */
export async function resultOf(gateway: TestGateway, id: string): Promise<string[]> {
  const job = await ended(gateway, id);
  if (job.state !== 'DONE') throw new Error(job.error?.message ?? job.state);
  return lines(await fetch(gateway.url + job.downloadPath));
}

/** The lines of the same answer, got in one request. */
export async function atOnce(gateway: TestGateway, path: string, args: object): Promise<string[]> {
  return lines(await fetch(`${gateway.url}/download/${path}`, { method: 'POST', body: JSON.stringify(args) }));
}

async function lines(reply: Response): Promise<string[]> {
  if (!reply.ok) throw new Error(await reply.text());
  return (await reply.text()).trimEnd().split(/\r?\n/);
}

/** Counts rows of the jobs' tables, on either engine: `from` is what follows FROM. */
export async function rowCounter(url: string): Promise<(from: string) => Promise<number>> {
  const database = await openDatabase(url);
  afterFile(() => database.close());
  return async (from) => Number((await database.query(raw(`SELECT COUNT(*) FROM ${from}`)))[0][0]);
}

export async function startWorker(databases: string[], flags: string[] = []) {
  const worker = begin('worker', ...databases.flatMap((url) => ['--db', url]), '--log-level', 'debug', ...flags);
  await eventually(() => worker.output().includes('waiting for jobs') || worker.hasEnded());
  if (worker.hasEnded()) throw new Error(worker.output());
  return worker;
}

/** The entries of a process's log that are about a job and have this message. */
export function logged({ output }: { output(): string }, id: string, message: string): any[] {
  const entries = output()
    .split('\n')
    .slice(0, -1)
    .filter((line) => line.startsWith('{'))
    .map((line) => JSON.parse(line));
  return entries.filter(({ job, msg }) => id.startsWith(job) && msg === message);
}
