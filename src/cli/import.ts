import type { Command } from 'commander';
import { checkNewName, importCatalog } from '../import/import-catalog.js';
import type { ColumnFlags } from '../import/source/catalog-source.js';
import { openSource } from '../import/source/open-source.js';
import type { Database } from '../store/database.js';
import { checkShards } from '../store/mysql/shards.js';
import { favorThroughput } from './tune-engine.js';
import { withDatabase } from './connect.js';
import { repeated, withColumnFlags, withExample, withSettings } from './options.js';
import { withProgress } from './progress.js';

export interface ImportFlags extends ColumnFlags {
  readonly name: string;
  readonly replace?: boolean;
  readonly skipBadRows?: boolean;
  readonly sideFile?: string;
  readonly shard?: readonly string[];
}

/** In the working directory, whatever characters the name has. */
export function sideFileFor(name: string): string {
  return `${name.replace(/[^\w.-]+/g, '_').slice(0, 100)}.set-aside.csv`;
}

export function importFiles(paths: string[], database: Database, flags: ImportFlags): Promise<number> {
  return withProgress(async ({ notify, update }) => {
    const options = {
      name: flags.name,
      replace: flags.replace ?? false,
      shards: flags.shard,
      notify,
      onProgress: update,
    };
    await checkNewName(database, options);
    if (flags.shard) await checkShards(database, flags.shard);
    update('reading', 0);
    const sideFile = flags.sideFile ?? sideFileFor(flags.name);
    const source = await openSource(paths, { flags, skipBadRows: flags.skipBadRows ?? false, sideFile, notify });
    try {
      return await importCatalog(source, database, options);
    } finally {
      await source.close();
    }
  });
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
    .option('--skip-bad-rows', 'set aside the rows that cannot be read, rather than stop')
    .option('--side-file <file>', 'where rows are set aside (default NAME.set-aside.csv)');
  withSettings(withColumnFlags(command), ['db']);
  withExample(command, 'skygraph import gaia.fits --name gaia --db mysql://sky:secret@localhost/sky');
  command.action((paths: string[], flags: ImportFlags & { db?: string[] }) =>
    withDatabase(flags, async (database) => {
      favorThroughput();
      const rows = await importFiles(paths, database, flags);
      console.log(`Imported ${rows} ${rows === 1 ? 'row' : 'rows'} as ${flags.name} into ${database.label}.`);
    }),
  );
}
