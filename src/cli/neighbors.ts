import type { Command } from 'commander';
import { storeNeighbors } from '../gateway/neighbors.js';
import { withSession } from './connect.js';
import { finiteNumber, withExample, withSettings } from './options.js';
import { withProgress } from './progress.js';

export function addNeighbors(program: Command): void {
  const command = program
    .command('neighbors')
    .description("Store a catalog's neighbors, for every query at or below a radius. Run it again to resume it.")
    .argument('<catalog>', "the catalog's name")
    .requiredOption('--radius-arcsec <radius>', 'the largest separation', finiteNumber);
  withSettings(command, ['db']);
  withExample(command, 'skygraph neighbors gaia --radius-arcsec 30');
  command.action((name: string, flags: { radiusArcsec: number }) =>
    withSession(flags, async (session) => {
      const { radiusArcsec } = flags;
      await withProgress(({ update }) =>
        storeNeighbors(session, { catalog: name, radiusArcsec }, (share) => update('pairing', share)),
      );
      console.log(`Stored the neighbors of ${name} within ${radiusArcsec} arcseconds.`);
    }),
  );
}
