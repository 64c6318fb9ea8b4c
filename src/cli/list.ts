import type { Command } from 'commander';
import { TABLE_FAULTS } from '../catalog/read-failures.js';
import type { Remote } from '../catalog/remote/remote.js';
import { listEditions, readEdition } from '../store/directory.js';
import { tableFault } from '../store/mysql/attached-table.js';
import { isWhole, listBuilds } from '../store/neighbor-table.js';
import { withSession } from './connect.js';
import { withExample, withSettings } from './options.js';

export function addList(program: Command): void {
  const command = program
    .command('list')
    .description('List the catalogs of every --db, and the remotes of the config file.');
  withSettings(command, ['db']);
  withExample(command, 'skygraph list --db mysql://sky:secret@localhost/sky');
  command.action((flags: object) =>
    withSession(flags, async ({ gateway }) => {
      const lines = [['NAME', 'ROWS', 'COLUMNS', 'KIND', 'NEIGHBORS', 'DATABASE']];
      for (const database of gateway.databases) {
        for (const name of (await listEditions(database)).keys()) {
          const edition = await readEdition(database, name);
          if (!edition) continue;
          const { rowCount, columns, attached } = edition.descriptor;
          const builds = await listBuilds(database, edition.id);
          const neighbors = builds.map(
            (build) => `${build.radiusArcsec} arcsec${isWhole(build) ? '' : ' (unfinished)'}`,
          );
          const fault = attached && (await tableFault(database, attached));
          const kind = attached
            ? `attached to ${attached.name}${fault ? `, which ${TABLE_FAULTS[fault]}` : ''}`
            : 'imported';
          const width = columns.filter(({ derived }) => !derived).length;
          lines.push([name, String(rowCount), String(width), kind, neighbors.join(', ') || '-', database.label]);
        }
      }
      lines.push(...(await Promise.all([...gateway.registry.remotes.values()].map(remoteLine))));
      const widths = lines[0].map((_, k) => Math.max(...lines.map((line) => line[k].length)));
      for (const line of lines)
        console.log(
          line
            .map((cell, k) => cell.padEnd(widths[k]))
            .join('  ')
            .trimEnd(),
        );
    }),
  );
}

async function remoteLine(remote: Remote): Promise<string[]> {
  const { name, tap } = remote.config;
  const catalog = await remote.open().catch(({ message }: Error) => console.error(message));
  const kind = `remote ${tap ? 'TAP' : 'Cone Search'}${catalog ? '' : ' (unavailable)'}`;
  return [name, '-', String(catalog?.shape.columns.length ?? '-'), kind, '-', '-'];
}
