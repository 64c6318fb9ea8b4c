import type { Command } from 'commander';
import { CatalogChanged } from '../catalog/catalog.js';
import { TABLE_FAULTS } from '../catalog/read-failures.js';
import type { Remote } from '../catalog/remote/remote.js';
import { StoredCatalog } from '../catalog/stored-catalog.js';
import { listVersions, readVersion } from '../store/directory.js';
import { tableFault } from '../store/mysql/attached-table.js';
import { isWhole, listBuilds } from '../store/neighbor-table.js';
import { Damage } from '../store/recorded-counts.js';
import { QueryContext } from '../query-context.js';
import { printColumns } from './columns.js';
import { withSession } from './connect.js';
import { withExample, withSettings } from './options.js';

/** How long the rows of one attached table may take to count. */
const COUNT_MS = 10_000;

export function addList(program: Command): void {
  const command = program
    .command('list')
    .description('List the catalogs of every --db, and the remotes of the config file.');
  withSettings(command, ['db']);
  withExample(command, 'skygraph list --db mysql://sky:secret@localhost/sky');
  command.action((flags: object) =>
    withSession(flags, async ({ gateway }) => {
      const lines = [['NAME', 'ROWS', 'COLUMNS', 'KIND', 'NEIGHBORS', 'DATABASE']];
      const served = new Set(gateway.registry.remotes.keys());
      for (const database of gateway.databases) {
        for (const name of (await listVersions(database)).keys()) {
          const version = await readVersion(database, name);
          if (version) lines.push(await storedLine(new StoredCatalog(name, database, version), served.has(name)));
          served.add(name);
        }
      }
      lines.push(...(await Promise.all([...gateway.registry.remotes.values()].map(remoteLine))));
      printColumns(lines);
    }),
  );
}

async function storedLine(catalog: StoredCatalog, isHidden: boolean): Promise<string[]> {
  const { name, database, version, shape } = catalog;
  const builds = await listBuilds(database, version);
  const neighbors = builds.map((build) => `${build.radiusArcsec} arcsec${isWhole(build) ? '' : ' (unfinished)'}`);
  const kind = shape.attached ? `attached to ${shape.attached.name}${await tableState(catalog)}` : 'imported';
  const width = shape.columns.filter(({ derived }) => !derived).length;
  const label = `${database.label}${isHidden ? ' (hidden by an earlier one)' : ''}`;
  return [name, String(shape.rowCount), String(width), kind, neighbors.join(', ') || '-', label];
}

async function tableState(catalog: StoredCatalog): Promise<string> {
  const fault = await tableFault(catalog.database, catalog.shape.attached!);
  if (fault) return `, which ${TABLE_FAULTS[fault]}`;
  const context = new QueryContext(AbortSignal.timeout(COUNT_MS));
  try {
    const rows = await catalog.unindexedRows(context);
    return rows === 0 ? '' : ` (${rows} ${rows === 1 ? 'row' : 'rows'} not indexed)`;
  } catch (error) {
    if (error instanceof Damage || error instanceof CatalogChanged) return ' (damaged)';
    if (context.signal.aborted) return ' (too large to count now: `verify` tells of rows not indexed)';
    throw error;
  }
}

async function remoteLine(remote: Remote): Promise<string[]> {
  const { name, tap } = remote.config;
  const catalog = await remote.open().catch(({ message }: Error) => console.error(message));
  const kind = `remote ${tap ? 'TAP' : 'Cone Search'}${catalog ? '' : ' (unavailable)'}`;
  return [name, '-', String(catalog?.shape.columns.length ?? '-'), kind, '-', '-'];
}
