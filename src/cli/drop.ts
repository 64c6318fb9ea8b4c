import type { Command } from 'commander';
import { dropCatalog } from '../gateway/write-catalogs.js';
import { withSession } from './connect.js';
import { withExample, withSettings } from './options.js';

export function addDrop(program: Command): void {
  const command = program
    .command('drop')
    .description("Remove a catalog, with its neighbors. An attached catalog's own table is never touched.")
    .argument('<catalog>', "the catalog's name");
  withSettings(command, ['db']);
  withExample(command, 'skygraph drop gaia --db mysql://sky:secret@localhost/sky');
  command.action((name: string, flags: object) =>
    withSession(flags, async (session) => {
      const { label } = await dropCatalog(session, name);
      console.log(`Dropped ${name} from ${label}.`);
    }),
  );
}
