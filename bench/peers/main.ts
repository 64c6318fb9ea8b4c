// Skygraph beside Q3C, STILTS, astropy and scipy, on the same data: see docs/performance.md.
//   npm run bench -- [--rows N] [--layout field|all-sky|crowded]... [--part peers|responsiveness|paper|scale]...
import { cpus, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { saveTable } from '../../src/formats/write-table.js';
import { scratchFolder, startRedis, type SqlServer } from '../../test/support/servers.js';
import { cones, importBoth, imports, matches } from './against-peers.js';
import { catalog, LAYOUTS, type Layout } from './catalogs.js';
import { printHeading } from './measure.js';
import { paper } from './paper.js';
import { startQ3c } from './q3c.js';
import { responsiveness } from './responsiveness.js';
import { scale } from './scale.js';
import { startGateway, startServer, type Gateway } from './skygraph.js';

/** Catalog `a` is on the first server, and `b` on the second. */
export interface Bench {
  rows: number;
  layout: Layout;
  folder: string;
  files: Record<'a' | 'b', { csv: string; fits: string }>;
  servers: SqlServer[];
  urls: string[];
  gateway: Gateway;
}

const { values } = parseArgs({
  options: {
    rows: { type: 'string', default: '2000000' },
    layout: { type: 'string', multiple: true, default: Object.keys(LAYOUTS) },
    part: { type: 'string', multiple: true, default: ['peers', 'responsiveness', 'scale', 'paper'] },
  },
});
// Exiting stops the servers and removes the files.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));
const rows = Number(values.rows);
const folder = scratchFolder();
const paths = (side: string) => ({ csv: join(folder, `${side}.csv`), fits: join(folder, `${side}.fits`) });
const files = { a: paths('a'), b: paths('b') };
const [redis, ...servers] = await Promise.all([startRedis(), startServer(), startServer()]);
const urls = await Promise.all(servers.map((server) => server.createDatabase('sky')));
const gateway = await startGateway(urls, '--redis', redis.url);
const q3c = values.part.includes('peers') ? await startQ3c(folder) : undefined;
console.log(
  `${cpus().length} cores (${cpus()[0].model}), ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}, MariaDB ${await servers[0].sql('SELECT VERSION()')}`,
);

try {
  for (const name of values.layout) {
    const bench = { rows, layout: LAYOUTS[name], folder, files, servers, urls, gateway };
    for (const side of ['a', 'b'] as const) {
      for (const path of Object.values(files[side])) await saveTable(catalog(bench.layout, rows, side), path);
    }
    if (q3c) {
      printHeading(
        `${name}: two catalogs of ${rows} rows`,
        'Job',
        'Skygraph',
        'Peer',
        'Its time',
        'Times as fast',
        'Must reach',
      );
      await imports(bench, q3c);
      await cones(bench, q3c);
      await matches(bench, q3c);
    } else await importBoth(bench);
    // The paper's part goes last, because it stores the neighbors.
    for (const [part, measure] of Object.entries({ responsiveness, scale, paper })) {
      if (name === 'field' && values.part.includes(part)) await measure(bench);
    }
  }
} catch (error) {
  console.error(error);
  process.exitCode = 1;
}
await q3c?.stop();
process.exit();
