import type { Command } from 'commander';
import { CatalogChanged } from '../catalog/catalog.js';
import { StoredCatalog } from '../catalog/stored-catalog.js';
import { badInput, quoted, SkygraphError } from '../errors.js';
import type { Session } from '../federation/session.js';
import { unindexedRows } from '../federation/unindexed-rows.js';
import { verifyCatalog } from '../federation/verify.js';
import type { Database } from '../store/database.js';
import { listVersions, readVersion } from '../store/directory.js';
import { Damage } from '../store/recorded-counts.js';
import { listCollections, verifyCollection } from '../store/regions/collections.js';
import { withSession } from './connect.js';
import { withExample, withSettings } from './options.js';

export function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .description('Read all that is stored, and fail if any of it is lost or damaged.')
    .argument('[catalog]', 'only this catalog (default: every catalog and region collection of every --db)');
  withSettings(command, ['db']);
  withExample(command, 'skygraph verify --db mysql://sky:secret@localhost/sky');
  command.action((name: string | undefined, flags: object) => withSession(flags, (session) => verify(name, session)));
}

async function verify(wanted: string | undefined, session: Session): Promise<void> {
  const verdicts: boolean[] = [];
  const check = async (what: string, { label }: Database, task: () => Promise<string>): Promise<void> => {
    let isWhole = true;
    const verdict = await task().catch((error: unknown) => {
      if (!(error instanceof SkygraphError)) throw error;
      isWhole = false;
      return faultText(error);
    });
    console.log(`${what} in ${label}: ${verdict}`);
    verdicts.push(isWhole);
  };
  // Each database is read for itself, as one's catalog may be hidden by another's.
  for (const database of session.gateway.databases) {
    for (const name of (await listVersions(database)).keys()) {
      const version = wanted === undefined || name === wanted ? await readVersion(database, name) : undefined;
      if (version)
        await check(name, database, () => catalogVerdict(new StoredCatalog(name, database, version), session));
    }
    for (const { name, regionCount } of wanted === undefined ? await listCollections(database) : []) {
      const task = (): Promise<string> =>
        verifyCollection(database, name).then(() => `whole, with ${regionCount} regions.`);
      await check(`The collection ${name}`, database, task);
    }
  }
  if (verdicts.length === 0) {
    const labels = session.gateway.databases.map(({ label }) => label).join(', ');
    throw badInput(`There is no ${wanted === undefined ? 'catalog' : `catalog named ${quoted(wanted)}`} in ${labels}.`);
  }
  const failed = verdicts.filter((isWhole) => !isWhole).length;
  if (failed > 0) throw new SkygraphError('CATALOG_UNAVAILABLE', `${failed} of ${verdicts.length} failed the check.`);
}

async function catalogVerdict(catalog: StoredCatalog, session: Session): Promise<string> {
  await verifyCatalog(catalog, session);
  const unindexed = await unindexedRows(catalog, session);
  return `whole, with ${catalog.shape.rowCount} rows.${unindexed ? ` Its table has ${unindexed} that are not indexed.` : ''}`;
}

function faultText(error: SkygraphError): string {
  if (error instanceof Damage) return `DAMAGED: ${error.finding}.`;
  if (error instanceof CatalogChanged) return 'DAMAGED: a table is missing, unless it was replaced just now.';
  return `FAILED: ${error.cause instanceof Error ? `${error.message} (${error.cause.message})` : error.message}`;
}
