import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readRegions } from '../../src/import/regions/read-regions.js';
import { compilePredicate, pointTest } from '../../src/region/predicate.js';
import type { Region } from '../../src/region/region.js';
import { asCommand, throwAsCommand } from './words.js';
import { removeFolder, scratchFolder } from './servers.js';
import type { Spot } from './sky.js';

export async function readRegionFiles(paths: string[], flags = {}, skipBadRows = false) {
  const notes: string[] = [];
  const regions = [];
  try {
    for await (const each of readRegions(paths, { flags, skipBadRows, notify: (note) => notes.push(asCommand(note)) }))
      regions.push(each);
  } catch (error) {
    throwAsCommand(error);
  }
  return { regions, names: regions.map(({ name }) => name), notes: notes.join('\n') };
}

/** Reads `content` from a file named `sample.txt`. */
export async function readRegionText(content: string | Buffer, flags = {}, skipBadRows = false) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'sample.txt'), content);
  return readRegionFiles([join(folder, 'sample.txt')], flags, skipBadRows).finally(() => removeFolder(folder));
}

export function holds(region: Region, { ra, dec }: Spot): boolean {
  return pointTest(compilePredicate(region))(ra, dec);
}
