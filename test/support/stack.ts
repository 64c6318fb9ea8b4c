// Databases, the built command and gateways for one test file. All are removed when the file ends.
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import mysql from 'mysql2/promise';
import { afterAll, inject } from 'vitest';
import { USUAL_SESSION } from './awkward.js';
import { asGateway, csvOf, MAIN, serverFlags, TOKEN, type TestGateway } from './commands.js';
import { runCommand, type Outcome, type Run } from './reused.js';
import { freePort, removeFolder, scratchFolder, untilListening } from './servers.js';

export { MAIN, TOKEN, type TestGateway };

export type Engine = 'sqlite' | 'mysql' | 'mariadb';

export const servers = inject('servers');
/** Those of Oracle's MySQL and MariaDB that can be run here. */
export const SERVER_ENGINES = (['mysql', 'mariadb'] as const).filter((engine) => servers?.[engine].length);
export const ENGINES: Engine[] = ['sqlite', ...SERVER_ENGINES];
/** For tests that start many processes, and whose point is not their SQL. */
export const TWO_ENGINES = ENGINES.filter((engine) => engine !== 'mysql');
/** The working directory and the user's data directory of every command. */
export const folder = scratchFolder();

const variables = { SKYGRAPH_TOKEN: TOKEN, XDG_DATA_HOME: folder };
const cleanUps: (() => unknown)[] = [];
afterAll(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
  removeFolder(folder);
});

export function afterFile(cleanUp: () => unknown): void {
  cleanUps.push(cleanUp);
}

/** Runs SQL on a server's database without going through the product. */
export async function sqlOn(url: string, text: string, values?: unknown[]): Promise<any[]> {
  const options = { multipleStatements: true, supportBigNumbers: true, allowPublicKeyRetrieval: true };
  const connection = await mysql.createConnection({ uri: url, ...options });
  try {
    await connection.query(USUAL_SESSION);
    return (await connection.query(text, values))[0] as any[];
  } finally {
    await connection.end();
  }
}

/** For a FROM clause: a table whose column `seq` runs from 1 to `count`. */
export function numbers(count: number): string {
  const digit = `(${Array.from({ length: 10 }, (_, k) => `SELECT ${k} AS d`).join(' UNION ')})`;
  const places = Array.from(String(count), (_, k) => k);
  const sum = `1 + ${places.map((k) => `${10 ** k} * p${k}.d`).join(' + ')}`;
  return `(SELECT ${sum} AS seq FROM ${places.map((k) => `${digit} p${k}`)} WHERE ${sum} <= ${count}) numbers`;
}

/** The URL of an empty database. Of MariaDB's two servers, 0 has awkward defaults and 1 has the usual. */
export async function newDatabase(engine: Engine, server = 0): Promise<string> {
  const name = `sky_${randomBytes(6).toString('hex')}`;
  if (engine === 'sqlite') return `sqlite:${join(folder, `${name}.sqlite`)}`;
  const root = servers![engine][server] ?? servers![engine][0];
  await sqlOn(root, `CREATE DATABASE ${name}`);
  return root + name;
}

/** Writes a file of text, or of objects as CSV, and gives its path. */
export function writeFile(name: string, content: string | Uint8Array | object[]): string {
  writeFileSync(join(folder, name), Array.isArray(content) ? csvOf(content) : content);
  return join(folder, name);
}

/** Begins the built command. If it serves, it is stopped when the file ends. */
export function begin(...args: string[]): Run {
  const run = runCommand(args, folder, variables);
  afterFile(() => run.stop(1500));
  return run;
}

export function skygraph(...args: string[]): Promise<Outcome> {
  return begin(...args).ended;
}

export async function importRows(url: string, name: string, rows: object[], ...flags: string[]): Promise<void> {
  const file = writeFile(`${randomBytes(6).toString('hex')}.csv`, rows);
  const { status, stderr } = await skygraph('import', file, '--name', name, '--db', url, ...flags);
  if (status !== 0) throw new Error(stderr);
}

/** Runs `skygraph serve`, or another command that serves, on a free port. */
export async function startGateway(databases: string[], flags: string[] = [], command = 'serve') {
  const port = await freePort();
  const gateway = asGateway({ ...begin(command, ...serverFlags(port, databases), ...flags), port });
  await untilListening(gateway, gateway.hasEnded);
  return gateway;
}

/** The nodes of every page of a query that takes `$after` and calls its page `result`. */
export async function allPages(gateway: TestGateway, query: string, variables: object): Promise<any[]> {
  const nodes = [];
  for (let after = null; ;) {
    const { result } = await gateway.data(query, { ...variables, after });
    nodes.push(...result.nodes);
    if (!result.pageInfo.hasNextPage) return nodes;
    after = result.pageInfo.endCursor;
  }
}
