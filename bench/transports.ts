// What TLS costs on loopback, beside plain TCP and a socket. After `npm run build`: npx tsx bench/transports.ts
import { join } from 'node:path';
import { saveTable } from '../src/formats/write-table.js';
import { openDatabase } from '../src/store/open-database.js';
import { sql } from '../src/store/sql.js';
import { scratchFolder, startMysql } from '../test/support/servers.js';
import { catalog, centres, field } from './peers/catalogs.js';
import {
  checkSame,
  duration,
  inTurns,
  mediansOver,
  printHeading,
  printRow,
  timed,
  type Timed,
} from './peers/measure.js';
import { importFile, skygraph, startGateway } from './peers/skygraph.js';

const ROWS = 500_000;
/** As dense as the field of `npm run bench`. */
const layout = field(ROWS / 2000);

const folder = scratchFolder();
const files = { a: join(folder, 'a.csv'), b: join(folder, 'b.csv') };
for (const side of ['a', 'b'] as const) await saveTable(catalog(layout, ROWS, side), files[side]);

const server = await startMysql('--innodb-buffer-pool-size=2G', '--innodb-log-file-size=512M');
await server.sql(`CREATE DATABASE sky; CREATE USER sky@localhost IDENTIFIED WITH sha256_password BY 'sky';
  GRANT ALL ON sky.* TO sky@localhost`);
const transports = { TLS: '', 'Plain TCP': '?ssl-mode=DISABLED', Socket: `?socket=${server.folder}/socket` };
const urls = Object.values(transports).map((rest) => `mysql://sky:sky@127.0.0.1:${server.port}/sky${rest}`);
for (const side of ['a', 'b'] as const) await importFile(files[side], side, urls[0]);
const gateways = await Promise.all(urls.map((url) => startGateway([url])));

function report(job: string, results: Timed[]): void {
  for (const { answer } of results) checkSame(job, answer, results[0].answer);
  printRow(job, ...results.map(({ seconds }) => duration(seconds)));
}

async function connect(url: string): Promise<unknown> {
  const database = await openDatabase(url);
  return database.query(sql`SELECT 1`).finally(() => database.close());
}

async function importOnce(url: string): Promise<Timed> {
  const result = await timed(() => importFile(files.a, 'again', url));
  await skygraph('drop', 'again', '--db', url);
  return result;
}

printHeading('Transports', 'Job', ...Object.keys(transports));
report('A new connection', await inTurns(101, ...urls.map((url) => () => timed(() => connect(url)))));
for (const [arcminutes, count] of [
  [1, 6000],
  [30, 600],
]) {
  const cones = gateways.map((gateway) => (centre: { ra: number; dec: number }) => gateway.cone(centre, arcminutes));
  report(`A ${arcminutes}′ cone`, await mediansOver(centres(layout, count), ...cones));
}
report(
  'Count the pairs',
  await inTurns(11, ...gateways.map((gateway) => () => timed(() => gateway.countPairs('a', 'b')))),
);
report('Import', await inTurns(3, ...urls.map((url) => () => importOnce(url))));

await Promise.all([...gateways.map((gateway) => gateway.kill()), server.stop()]);
