import type { Command } from 'commander';
import { badInput, quoted } from '../errors.js';
import { dropVersion, listVersions } from '../store/directory.js';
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
    withSession(flags, async ({ gateway: { databases } }) => {
      const listings = await Promise.all(databases.map(listVersions));
      const homes = databases.filter((_, k) => listings[k].has(name));
      if (homes.length > 1)
        throw badInput(`Several databases have a catalog named ${quoted(name)}. Give just one --db.`);
      if (homes.length === 0 || !(await dropVersion(homes[0], name))) {
        throw badInput(
          `There is no catalog named ${quoted(name)} in ${databases.map(({ label }) => label).join(', ')}.`,
        );
      }
      console.log(`Dropped ${name} from ${homes[0].label}.`);
    }),
  );
}
