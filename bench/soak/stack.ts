// The soak's servers, and the harm that can be done to them.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { getPriority, setPriority } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { csvOf, launchGateway, runAlone } from '../../test/support/commands.js';
import { scratchFolder, startMariaDb, startRedis, type Server } from '../../test/support/servers.js';
import { GREEDY_CATALOGS } from './greedy.js';
import { CATALOGS, GAPPY, MOVING, REGIONS } from './questions.js';

/** Longer than a gateway takes to give a silent server up. */
const OUTAGE_MS = 5000;
/**
 * Little is cached in memory, so that Redis is leant on. The rate limit is never reached, but holds callers on loopback
 * to their shares. Jobs expire soon, so that the greedy caller can go on making them.
 */
const FLAGS = '--cache-memory-bytes 100000 --rate-limit 1000000 --job-expiry-seconds 90 --log-level error'.split(' ');
/** Between the loss of a table and its return, half filled. */
const RESTORE_GAP_MS = 500;

export interface Fault {
  name: string;
  /** The catalogs that may be refused while it lasts. */
  takesAway?: string[];
  /** Does the harm, and undoes it. */
  inject(): Promise<unknown>;
}

async function freeze({ process: child }: Server): Promise<void> {
  child.kill('SIGSTOP');
  await sleep(OUTAGE_MS);
  child.kill('SIGCONT');
}

async function kill(server: Server): Promise<void> {
  await server.kill();
  await sleep(OUTAGE_MS / 2);
  // A child takes its parent's priority, which the soak has lowered. Only root may raise it again.
  const lowered = getPriority();
  if (process.getuid?.() === 0) setPriority(0);
  const restarting = server.restart();
  setPriority(lowered);
  await restarting;
}

export async function startStack() {
  const folder = scratchFolder();
  const [redis, first, second] = await Promise.all([startRedis(), startMariaDb(), startMariaDb()]);
  const urls = [await first.createDatabase(), await second.createDatabase(), `sqlite:${join(folder, 'sky.sqlite')}`];
  const run = (url: string, words: string, rows?: object[]) => {
    const file = join(folder, 'input.csv');
    if (rows) writeFileSync(file, csvOf(rows));
    return runAlone(...words.split(' '), ...(rows ? [file, '--id', 'id'] : []), '--db', url);
  };
  let replaces = 0;
  const replace = () => run(urls[1], 'import --name moving --replace', MOVING[replaces++ % 2]);
  for (const [k, [name, rows]] of Object.entries(CATALOGS).entries()) await run(urls[k], `import --name ${name}`, rows);
  await replace();
  await run(urls[1], 'import --name gappy', GAPPY);
  for (const [name, rows] of Object.entries(GREEDY_CATALOGS)) await run(urls[2], `import --name ${name}`, rows);
  await run(urls[1], 'neighbors b --radius-arcsec 60');
  await run(urls[0], 'import-regions --collection fields --radius size', REGIONS);
  const gateway = await launchGateway(urls, ['--redis', redis.url, ...FLAGS]);

  async function inRedis(task: (client: Redis) => Promise<unknown>): Promise<void> {
    const client = new Redis(redis.url);
    await task(client).finally(() => client.disconnect());
  }
  async function corrupt(client: Redis): Promise<void> {
    const batch = client.pipeline();
    for (const key of await client.keys('skygraph:1:*')) batch.setrange(key, 60, '7');
    await batch.exec();
  }
  async function killReplace(): Promise<void> {
    const command = replace();
    const ended = command.catch((error) => assert.equal(error.signal, 'SIGKILL', error));
    await sleep(2000 * Math.random());
    command.child.kill('SIGKILL');
    await ended;
  }
  async function hangUp(): Promise<void> {
    const input = '{ members: [{ catalog: "a" }, { catalog: "b" }], by: { radiusArcsec: 300 } }';
    const address = `${gateway.url}/download/match?input=${encodeURIComponent(input.replace(/(\w+):/g, '"$1":'))}`;
    for (let k = 1; k <= 10; k++) {
      await fetch(address, { signal: AbortSignal.timeout(30 * k) })
        .then((reply) => reply.arrayBuffer())
        .catch(() => undefined);
    }
  }

  const inSecond = (text: string) => second.sql(`USE ${new URL(urls[1]).pathname.slice(1)}; ${text}`);
  const tableOf = async (name: string, role: string) =>
    `skygraph_${await inSecond(`SELECT edition FROM skygraph_catalogs WHERE name = '${name}'`)}_${role}`;
  async function stopRestore(role: string): Promise<void> {
    const table = await tableOf('b', role);
    await inSecond(`RENAME TABLE ${table} TO dumped`);
    await sleep(RESTORE_GAP_MS);
    await inSecond(`CREATE TABLE ${table} LIKE dumped; INSERT INTO ${table} SELECT * FROM dumped WHERE zone < 1350`);
    await sleep(OUTAGE_MS);
    await inSecond(`INSERT INTO ${table} SELECT * FROM dumped WHERE zone >= 1350; DROP TABLE dumped`);
  }
  async function loseRow(): Promise<void> {
    const table = await tableOf('gappy', 'rows');
    const where = `WHERE id = '${GAPPY[Math.floor(Math.random() * GAPPY.length)].id}'`;
    await inSecond(`CREATE TABLE lost AS SELECT * FROM ${table} ${where}; DELETE FROM ${table} ${where}`);
    await sleep(OUTAGE_MS);
    await inSecond(`INSERT INTO ${table} SELECT * FROM lost; DROP TABLE lost`);
  }

  const faults: Fault[] = [
    { name: 'a restore stopped in the rows', takesAway: ['b'], inject: () => stopRestore('rows') },
    { name: 'second MariaDB frozen', takesAway: ['b', 'moving', 'gappy'], inject: () => freeze(second) },
    { name: 'Redis corrupted', inject: () => inRedis(corrupt) },
    { name: 'first MariaDB killed', takesAway: ['a'], inject: () => kill(first) },
    { name: 'a catalog replaced', inject: () => replace() },
    { name: 'a row lost', takesAway: ['gappy'], inject: loseRow },
    { name: 'Redis frozen', inject: () => freeze(redis) },
    { name: 'callers hang up', inject: hangUp },
    { name: 'second MariaDB killed', takesAway: ['b', 'moving', 'gappy'], inject: () => kill(second) },
    { name: 'a restore stopped in the blocks', takesAway: ['b'], inject: () => stopRestore('blocks') },
    { name: 'Redis flushed', inject: () => inRedis((client) => client.flushall()) },
    { name: 'a replace killed', inject: killReplace },
    { name: 'first MariaDB frozen', takesAway: ['a'], inject: () => freeze(first) },
    { name: 'Redis killed', inject: () => kill(redis) },
  ];
  const stop = () => Promise.all([gateway.kill(), redis.kill(), first.stop(), second.stop()]);
  return { gateway, faults, stop };
}
