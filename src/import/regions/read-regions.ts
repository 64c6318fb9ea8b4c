import { basename } from 'node:path';
import { badInput, quoted } from '../../errors.js';
import { Inputs } from '../../formats/input-file.js';
import { openTable } from '../../formats/open-table.js';
import { chooseRegionReader } from '../../formats/regions/choose-reader.js';
import type { FileRegion, NamedRegion } from '../../formats/regions/file-region.js';
import { type RegionOptions, tableRegions } from './table-regions.js';

/**
 * The regions of files in any format, each with a name of its own. One that has no name is called after its file,
 * as `masks-12`, or `masks` if it is alone there. A name that comes again gets `#2`, `#3` and so on.
 */
export async function* readRegions(paths: readonly string[], options: RegionOptions): AsyncGenerator<NamedRegion> {
  const uses = new Map<string, number>();
  const repeats = { count: 0, first: '' };
  const unique = (wanted: string): string => {
    let name = wanted;
    for (let use = uses.get(wanted) ?? 1; uses.has(name); uses.set(wanted, use)) name = `${wanted}#${++use}`;
    uses.set(name, 1);
    if (name !== wanted && repeats.count++ === 0) repeats.first = name;
    return name;
  };

  for (const path of paths) {
    const stem = path === '-' ? 'region' : basename(path).replace(/(?<=.)(\.\w+)?(\.gz)?$/, '');
    let count = 0;
    let last: FileRegion | undefined;
    for await (const next of regionsOf(path, options)) {
      if (last) yield { ...last, name: unique(last.name || `${stem}-${count}`) };
      last = next;
      count++;
    }
    if (!last) throw badInput(`${path} holds no region.`);
    yield { ...last, name: unique(last.name || (count === 1 ? stem : `${stem}-${count}`)) };
  }
  if (repeats.count > 0) {
    options.notify(`Names that came again were numbered: ${repeats.count}, such as ${quoted(repeats.first)}.`);
  }
}

async function* regionsOf(path: string, options: RegionOptions): AsyncGenerator<FileRegion> {
  const inputs = new Inputs();
  const warn = options.notify;
  try {
    const file = await inputs.open(path);
    const forTables = Object.values(options.flags).some((flag) => flag !== undefined && flag !== false);
    const read = await chooseRegionReader(file);
    if (read && forTables) warn(`${file.name} is not a table, so it has no columns to choose.`);
    if (read) return yield* read(file, { warn });
    const table = await openTable([file], { warn });
    try {
      yield* tableRegions(table, options);
    } finally {
      await table.close();
    }
  } finally {
    await inputs.close();
  }
}
