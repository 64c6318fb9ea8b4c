import { join } from 'node:path';
import type { Command } from 'commander';
import { dataDirectory, loadSettings } from '../gateway/settings.js';
import { importFiles } from '../gateway/write-catalogs.js';
import { packagePath } from '../package-root.js';
import { listVersions } from '../store/directory.js';
import { withOneDatabase } from './connect.js';
import { showDemoQueries } from './demo-queries.js';
import { withExample, withSettings } from './options.js';
import { withProgress } from './progress.js';
import { serve } from './serve.js';

/** scripts/demo-data.ts makes their files. The first goes to the first database, and the second to the last. */
const CATALOGS = ['hipparcos', 'deep_sky'];

const CREDIT =
  "Hipparcos stars (ESA 1997; XHIP, Anderson and Francis 2012), deep-sky objects and IAU constellation boundaries, from Olaf Frohn's d3-celestial (BSD licence).";

export function addDemo(program: Command): void {
  const command = program
    .command('demo')
    .description('Load real stars and deep-sky objects into two databases, query them, and go on serving.')
    .addHelpText('after', `\nWithout --db it uses two SQLite files of its own, in ${join(dataDirectory(), 'demo')}.`);
  withSettings(command, ['port', 'host', 'db', 'redis']);
  withExample(command, 'skygraph demo --port 4000');
  command.action(async (flags: { db?: string[] }) => {
    // The demo goes into no database that the user did not name on its own command line.
    const db = flags.db ?? CATALOGS.map((name) => `sqlite:${join(dataDirectory(), 'demo', `${name}.sqlite`)}`);
    console.log(CREDIT);
    for (const [k, name] of CATALOGS.entries()) await load(name, db.at(-k)!);
    await loadConstellations(db[0]);
    const server = await serve(loadSettings({ logLevel: 'warn', anonymousJobs: true, ...flags, db }));
    await showDemoQueries(server.url).catch(async (error: unknown) => {
      await server.close();
      throw error;
    });
    // The user's own URLs may hold passwords.
    if (!flags.db) {
      const urls = db.join(' ').replaceAll("'", `'\\''`);
      console.log(`\nFor other commands to see these catalogs:\nexport SKYGRAPH_DB='${urls}'`);
    }
    console.log(`\nSkygraph is serving at ${server.url}, with GraphiQL at ${server.url}/graphiql. Ctrl-C stops it.`);
  });
}

function load(name: string, url: string): Promise<void> {
  return withOneDatabase({ db: [url] }, async (session, label) => {
    if ((await listVersions(session.gateway.databases[0])).has(name)) return;
    const options = { name, flags: { id: 'id' }, replace: false, skipBadRows: false };
    const rows = await withProgress(({ notify, update: onProgress }) =>
      importFiles(session, [packagePath(`dist/demo/${name}.ecsv`)], { ...options, notify, onProgress }),
    );
    console.log(`Loaded ${rows} rows as ${name} into ${label}.`);
  });
}

function loadConstellations(url: string): Promise<void> {
  const collection = 'constellations';
  return withOneDatabase({ db: [url] }, async (session, label) => {
    const { collections, importRegionFiles } = await import('../gateway/collections.js');
    if ((await collections(session)).some(({ name }) => name === collection)) return;
    const count = await withProgress(({ notify }) =>
      importRegionFiles(session, [packagePath(`dist/demo/${collection}.ecsv`)], {
        collection,
        flags: { id: 'id' },
        notify,
      }),
    );
    console.log(`Loaded ${count} regions as ${collection} into ${label}.`);
  });
}
