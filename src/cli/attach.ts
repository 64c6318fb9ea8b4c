import type { Command } from 'commander';
import { attachTable } from '../gateway/write-catalogs.js';
import { withOneDatabase } from './connect.js';
import type { ImportFlags } from './import.js';
import { withColumnFlags, withExample, withSettings } from './options.js';
import { withProgress } from './progress.js';

export function addAttach(program: Command): void {
  const command = program
    .command('attach')
    .description('Make a table that is already in MySQL a catalog, without altering or copying it.')
    .argument('[table]', 'a table or view of the database, or DATABASE.TABLE on the same server')
    .requiredOption('--name <name>', "the catalog's name")
    .option('--refresh', 'index the rows as they are now, with the table and flags that it was attached with')
    .option('--replace', 'replace a catalog of that name, switching over at once')
    .option('--skip-bad-rows', 'leave out the rows whose position cannot be read, rather than stop')
    .option('--side-file <file>', 'where rows that are left out are listed (default NAME.set-aside.csv)');
  withColumnFlags(command, 'the ids, or the columns of a composite key with commas between (default the primary key)');
  withSettings(command, ['db']);
  withExample(
    command,
    'skygraph attach photoobj --name sdss --db mysql://sky:secret@localhost/dr17',
    'skygraph attach tycho2 --name tycho --id tyc1,tyc2,tyc3 --db mysql://sky:secret@localhost/stars',
    'skygraph attach --refresh --name sdss --db mysql://sky:secret@localhost/dr17',
  );
  command.action((table: string | undefined, flags: ImportFlags & { refresh?: boolean }) =>
    withOneDatabase(flags, async (session, label) => {
      const { name, refresh = false, replace = false, skipBadRows = false, sideFile: rejectedRowsFile } = flags;
      const rows = await withProgress(({ notify, update: onProgress }) =>
        attachTable(session, table, {
          name,
          flags,
          refresh,
          replace,
          skipBadRows,
          rejectedRowsFile,
          notify,
          onProgress,
        }),
      );
      console.log(`Attached ${rows} ${rows === 1 ? 'row' : 'rows'} as ${name} in ${label}.`);
    }),
  );
}
