// Skygraph beside Q3C, STILTS, DuckDB, astropy and scipy, on the same data: see docs/performance.md.
//   npm run bench -- [--rows N] [--layout field|all-sky|crowded]... [--part PART]...
// The parts are wide-files, wide-stored and wide-scale, with a quarter of the rows; and peers, responsiveness, scale and paper.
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
import { wideFiles, wideScale, writeWideFiles } from './wide-files.js';
import { loadMagnitudes, targets, wholeCatalog, wideCones, wideImports, wideMatch } from './wide-stored.js';

/** Catalog `a` is on the first server, and `b` on the second. */
export interface Stack {
  folder: string;
  servers: SqlServer[];
  urls: string[];
  gateway: Gateway;
}

export interface Bench extends Stack {
  rows: number;
  layout: Layout;
  files: Record<'a' | 'b', { csv: string; fits: string }>;
}

const WIDE_PARTS = ['wide-files', 'wide-stored', 'wide-scale'];
const NARROW_PARTS = ['peers', 'responsiveness', 'scale', 'paper'];
const COLUMNS = ['Job', 'Skygraph', 'Peer', 'Its time', 'Times as fast', 'Must reach'];

const { values } = parseArgs({
  options: {
    rows: { type: 'string', default: '2000000' },
    layout: { type: 'string', multiple: true, default: Object.keys(LAYOUTS) },
    part: { type: 'string', multiple: true, default: [...WIDE_PARTS, ...NARROW_PARTS] },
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
const wants = (...parts: string[]) => parts.some((part) => values.part.includes(part));
const q3c = wants('peers', 'wide-stored') ? await startQ3c(folder) : undefined;
console.log(
  `${cpus().length} cores (${cpus()[0].model}), ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}, MariaDB ${await servers[0].sql('SELECT VERSION()')}`,
);

async function wide(stack: Stack, wideRows: number): Promise<void> {
  if (wants('wide-files', 'wide-stored')) {
    await writeWideFiles(folder, wideRows, wants('wide-files') ? ['fits', 'csv', 'parquet'] : ['csv']);
    printHeading(`Wide: two catalogs of ${wideRows} rows and 60 columns, and one of ${rows} rows and 4`, ...COLUMNS);
  }
  if (wants('wide-files')) await wideFiles(folder);
  if (q3c && wants('wide-stored')) {
    await wideImports(stack, q3c);
    await wideMatch(stack, q3c);
    await wideCones(stack, q3c, wideRows);
    await loadMagnitudes(stack, q3c, rows);
    await targets(stack, q3c);
    await wholeCatalog(stack, q3c);
  }
  if (wants('wide-scale')) await wideScale(folder, wideRows);
}

try {
  await wide({ folder, servers, urls, gateway }, rows / 4);
  for (const name of wants(...NARROW_PARTS) ? values.layout : []) {
    const bench = { rows, layout: LAYOUTS[name], folder, files, servers, urls, gateway };
    for (const side of ['a', 'b'] as const) {
      for (const path of Object.values(files[side])) await saveTable(catalog(bench.layout, rows, side), path);
    }
    if (q3c && wants('peers')) {
      printHeading(`${name}: two catalogs of ${rows} rows`, ...COLUMNS);
      await imports(bench, q3c);
      await cones(bench, q3c);
      await matches(bench, q3c);
    } else await importBoth(bench);
    // The paper's part goes last, because it stores the neighbors.
    for (const [part, measure] of Object.entries({ responsiveness, scale, paper })) {
      if (name === 'field' && wants(part)) await measure(bench);
    }
  }
} catch (error) {
  console.error(error);
  process.exitCode = 1;
}
await q3c?.stop();
process.exit();
