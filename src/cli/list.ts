import type { Command } from 'commander';
import { TABLE_FAULTS } from '../catalog/read-failures.js';
import type { Remote } from '../catalog/remote/remote.js';
import { inventory, type AttachedState, type InventoryEntry } from '../gateway/inventory.js';
import { printColumns } from './columns.js';
import { withSession } from './connect.js';
import { withExample, withSettings } from './options.js';

export function addList(program: Command): void {
  const command = program
    .command('list')
    .description('List the catalogs of every --db, and the remotes of the config file.');
  withSettings(command, ['db']);
  withExample(command, 'skygraph list --db mysql://sky:secret@localhost/sky');
  command.action((flags: object) =>
    withSession(flags, async (session) => {
      const stored = (await inventory(session)).map(storedLine);
      const remote = await Promise.all([...session.gateway.registry.remotes.values()].map(remoteLine));
      printColumns([['NAME', 'ROWS', 'COLUMNS', 'KIND', 'NEIGHBORS', 'DATABASE'], ...stored, ...remote]);
    }),
  );
}

function storedLine({ catalog: { name, database, shape }, isHidden, neighbors, attached }: InventoryEntry): string[] {
  const radii = neighbors.map(({ radiusArcsec, isWhole }) => `${radiusArcsec} arcsec${isWhole ? '' : ' (unfinished)'}`);
  const kind = attached ? `attached to ${shape.attached!.name}${stateText(attached)}` : 'imported';
  const width = shape.columns.filter(({ derived }) => !derived).length;
  const label = `${database.label}${isHidden ? ' (hidden by an earlier one)' : ''}`;
  return [name, String(shape.rowCount), String(width), kind, radii.join(', ') || '-', label];
}

function stateText(state: AttachedState): string {
  switch (state.kind) {
    case 'faulty':
      return `, which ${TABLE_FAULTS[state.fault]}`;
    case 'damaged':
      return ' (damaged)';
    case 'too large to count':
      return ' (too large to count now: `verify` tells of rows not indexed)';
    case 'counted': {
      const rows = state.unindexedRows;
      return rows === 0 ? '' : ` (${rows} ${rows === 1 ? 'row' : 'rows'} not indexed)`;
    }
  }
}

async function remoteLine(remote: Remote): Promise<string[]> {
  const { name, tap } = remote.config;
  const catalog = await remote.open().catch(({ message }: Error) => console.error(message));
  const kind = `remote ${tap ? 'TAP' : 'Cone Search'}${catalog ? '' : ' (unavailable)'}`;
  return [name, '-', String(catalog?.shape.columns.length ?? '-'), kind, '-', '-'];
}
