import type { Command } from 'commander';
import { importFiles } from '../gateway/write-catalogs.js';
import type { ColumnFlags } from '../import/source/catalog-source.js';
import { withOneDatabase } from './connect.js';
import { repeated, withColumnFlags, withExample, withSettings } from './options.js';
import { withProgress } from './progress.js';
import { favorThroughput } from './tune-engine.js';

export interface ImportFlags extends ColumnFlags {
  readonly name: string;
  readonly replace?: boolean;
  readonly skipBadRows?: boolean;
  readonly sideFile?: string;
  readonly rowsOnly?: boolean;
  readonly shard?: readonly string[];
  readonly db?: string[];
}

export function addImport(program: Command): void {
  const command = program
    .command('import')
    .description('Load a table as a catalog: all of it, or nothing.')
    .argument('<files...>', 'files of one shape in any known format, a HATS directory, or - for standard input')
    .requiredOption('--name <name>', "the catalog's name")
    .option('--replace', 'replace a catalog of that name, switching over at once')
    .option(
      '--shard <server>',
      'a Spider server of --db to hold a range of zones; repeat it, from south to north',
      repeated,
    )
    .option('--rows-only', 'store no packed copy of the columns: half the disk, but slower to read in bulk')
    .option('--skip-bad-rows', 'set aside the rows that cannot be read, rather than stop')
    .option('--side-file <file>', 'where rows are set aside (default NAME.set-aside.csv)');
  withSettings(withColumnFlags(command), ['db']);
  withExample(command, 'skygraph import gaia.fits --name gaia --db mysql://sky:secret@localhost/sky');
  command.action((paths: string[], flags: ImportFlags) =>
    withOneDatabase(flags, async (session, label) => {
      favorThroughput();
      const { name, replace = false, skipBadRows = false, sideFile: rejectedRowsFile, shard: shards } = flags;
      const rows = await withProgress(({ notify, update: onProgress }) =>
        importFiles(session, paths, {
          name,
          flags,
          replace,
          shards,
          rowsOnly: flags.rowsOnly,
          skipBadRows,
          rejectedRowsFile,
          notify,
          onProgress,
        }),
      );
      console.log(`Imported ${rows} ${rows === 1 ? 'row' : 'rows'} as ${name} into ${label}.`);
    }),
  );
}
