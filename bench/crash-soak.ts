// Kills imports, replaces, neighbors builds, region saves and jobs with SIGKILL, on SQLite and MariaDB side by side.
// After `npm run build`: npx tsx bench/crash-soak.ts [--kills 200] [--seed 1]
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { openCrashes, WRITES } from '../test/support/crashes.js';
import { scratchFolder, startMariaDb } from '../test/support/servers.js';

const { values } = parseArgs({
  options: { kills: { type: 'string', default: '200' }, seed: { type: 'string', default: '1' } },
});
const started = performance.now();
const mariaDb = await startMariaDb();
const counts: Record<string, { kills: number; old: number; new: number }> = {};
let begun = 0;

async function soak(engine: string): Promise<void> {
  const folder = scratchFolder();
  const url = engine === 'SQLite' ? `sqlite:${join(folder, 'sky.sqlite')}` : await mariaDb.createDatabase();
  const crashes = await openCrashes(url, folder, Number(values.seed));
  try {
    for (let turn = 0; begun++ < Number(values.kills); turn++) {
      const write = WRITES[turn % WRITES.length];
      const seen = await crashes.crash(write);
      const count = (counts[`${engine} ${write}`] ??= { kills: 0, old: 0, new: 0 });
      count.kills++;
      count[seen]++;
    }
  } catch (error) {
    begun = Infinity;
    console.error(`${engine} broke a promise:`, error);
    process.exitCode = 1;
  } finally {
    await crashes.close();
  }
}

await Promise.all(['SQLite', 'MariaDB'].map(soak));
await mariaDb.stop();
console.log('The state that readers saw after each kill:');
console.table(Object.fromEntries(Object.entries(counts).sort()));
const kills = Object.values(counts).reduce((sum, count) => sum + count.kills, 0);
const seconds = Math.round((performance.now() - started) / 1000);
console.log(`${kills} kills in ${seconds} s: ${process.exitCode ? 'FAILED' : 'no mixture, and no leftovers'}.`);
// Processes that wait for another command would keep this one alive.
process.exit();
