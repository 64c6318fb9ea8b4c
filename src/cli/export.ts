import type { Command } from 'commander';
import { checkFilter, type FilterInput } from '../catalog/check-filter.js';
import { chosenColumns } from '../catalog/columns.js';
import { PointSearch } from '../federation/point-search.js';
import { withSession } from './connect.js';
import { readJsonFlag, readWithinFlag, WITHIN_HELP } from './input-flags.js';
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
  const where =
    flags.where === undefined ? undefined : await readJsonFlag<FilterInput>('--where', flags.where, 'Filter');
  await withSession(flags, (session) =>
    withProgress(async (progress) => {
      const catalog = await session.catalog(name);
      const filter = checkFilter(where, catalog, session.gateway.limits.maxDepth);
      const search = new PointSearch(session, { catalog, filter, region: await readWithinFlag(flags.within, session) });
      const table = session.withNotices(search.table(chosenColumns(catalog, flags.columns?.split(','))));
      // Only a terminal shows the bar, and only the bar needs the count.
      const total = process.stderr.isTTY && output.path !== undefined ? await search.count() : Infinity;
      const count = await writeResult(table, output, (rows) => progress.update('writing', rows / total));
      progress.notify(`Wrote ${count} ${count === 1 ? 'row' : 'rows'}${output.path ? ` to ${output.path}` : ''}.`);
    }),
  );
}
