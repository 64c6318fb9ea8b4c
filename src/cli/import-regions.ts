import type { Command } from 'commander';
import type { RegionFlags } from '../import/regions/region-columns.js';
import { withOneDatabase } from './connect.js';
import { withExample, withSettings } from './options.js';
import { withProgress } from './progress.js';

interface ImportRegionsFlags extends RegionFlags {
  readonly collection: string;
  readonly replace?: boolean;
  readonly skipBadRows?: boolean;
}

export function addImportRegions(program: Command): void {
  const command = program
    .command('import-regions')
    .description('Add the regions of files to a collection: all of them, or none.')
    .argument('<files...>', 'DS9 or mangle files, MOCs, tables of STC-S or circles, or - for standard input')
    .requiredOption('--collection <name>', "the collection's name")
    .option('--replace', 'replace all that the collection holds, switching over at once')
    .option('--id <column>', "the regions' names; without any, they are numbered after their file")
    .option('--region <column>', 'the shapes, as STC-S')
    .option('--ra <column>', 'right ascension')
    .option('--dec <column>', 'declination')
    .option('--radius <column|arcsec>', "the circles' radii; a column is in degrees unless it has a unit")
    .option('--corners', 'read the rows as the corners of a polygon, or of one for each run of equal ids')
    .option('--skip-bad-rows', 'list and leave out the rows of a table that cannot be read, rather than stop');
  withSettings(command, ['db']);
  withExample(command, 'skygraph import-regions masks.reg --collection masks');
  command.action((paths: string[], flags: ImportRegionsFlags & { db?: string[] }) =>
    withOneDatabase(flags, async (session, label) => {
      const { importRegionFiles } = await import('../gateway/collections.js');
      const { collection, replace, skipBadRows } = flags;
      const count = await withProgress(({ notify }) =>
        importRegionFiles(session, paths, { collection, replace, skipBadRows, flags, notify }),
      );
      console.log(`Imported ${count} ${count === 1 ? 'region' : 'regions'} as ${collection} into ${label}.`);
    }),
  );
}
