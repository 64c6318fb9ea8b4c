import type { Command } from 'commander';
import { searchTable } from '../gateway/search.js';
import { withSession } from './connect.js';
import { readWhereFlag, readWithinFlag, WITHIN_HELP } from './json-flags.js';
import { withExample, withSettings } from './options.js';
import { withProgress } from './progress.js';
import { type OutputFlags, outputOf, withOutputFlags, writeResult } from './write-result.js';

interface ExportFlags extends OutputFlags {
  readonly within?: string;
  readonly where?: string;
  readonly columns?: string;
}

export function addExport(program: Command): void {
  const command = program
    .command('export')
    .description('Write a catalog, or part of one, to a file.')
    .argument('<catalog>', "the catalog's name")
    .option('--within <region>', `only the rows in ${WITHIN_HELP}`)
    .option('--where <json>', 'a filter as in GraphQL, such as {"column":"mag","lt":15}')
    .option('--columns <names>', 'only these columns, separated by commas');
  withOutputFlags(command).optionsGroup('Settings:');
  withSettings(command, ['db']);
  withExample(
    command,
    'skygraph export hipparcos --out hipparcos.parquet',
    'skygraph export hipparcos --within "CIRCLE J2000 56.75 24.12 60" --columns id,ra,dec --out pleiades.vot',
  );
  command.action(exportCatalog);
}

async function exportCatalog(name: string, flags: ExportFlags): Promise<void> {
  const output = outputOf(flags);
  const where = await readWhereFlag(flags.where);
  const within = await readWithinFlag(flags.within);
  await withSession(flags, (session) =>
    withProgress(async (progress) => {
      const columns = flags.columns?.split(',');
      const table = session.withNotices(await searchTable(session, { catalog: name, within, where, columns }));
      // Only a terminal shows the bar, and only the bar needs the count.
      const total = process.stderr.isTTY && output.path !== undefined ? await table.count() : Infinity;
      const count = await writeResult(table, output, (rows) => progress.update('writing', rows / total));
      progress.notify(`Wrote ${count} ${count === 1 ? 'row' : 'rows'}${output.path ? ` to ${output.path}` : ''}.`);
    }),
  );
}
