import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { badInput } from '../../errors.js';
import type { FileBatch, FileTable, InputFile, ReadOptions } from '../file-table.js';
import type { Column } from '../../table/table.js';
import { readParquetFiles } from './read.js';

/** A partition is a file, or a directory of files. */
const PARTITION = /^(?:dataset\/)?Norder=(\d+)\/Dir=\d+\/Npix=(\d+)(?:\.[\w.]+|\/[^._/][^/]*)?$/;
const POSITION_UCDS = { hats_col_ra: 'pos.eq.ra;meta.main', hats_col_dec: 'pos.eq.dec;meta.main' };

interface Partition extends InputFile {
  readonly order: number;
  readonly pixel: number;
}

/** A HATS catalog, or a collection's main one, as one table. The position columns that it declares get the main UCDs. */
export async function readHats(directory: string, options: ReadOptions): Promise<FileTable> {
  const collection = await readProperties(directory, 'collection.properties');
  // Only a directory that is there is followed, never an address or a path that leads elsewhere.
  const main = (await readdir(directory)).find((entry) => entry === collection.get('hats_primary_table_url'));
  const root = main ? join(directory, main) : directory;

  const properties = new Map([
    ...(await readProperties(root, 'properties')),
    ...(await readProperties(root, 'hats.properties')),
  ]);
  const partitions = await findPartitions(root);
  if (partitions.length === 0) {
    throw badInput(
      `${directory} is a directory, but not a HATS catalog: it has no dataset/Norder=*/Dir=*/Npix=* files.`,
    );
  }
  await checkComplete(root, partitions);
  const table = await readParquetFiles(partitions, options);

  async function* batches(): AsyncGenerator<FileBatch> {
    let rows = 0;
    for await (const batch of table.batches) {
      rows += batch.length;
      yield batch;
    }
    const declared = Number(properties.get('hats_nrows') ?? rows);
    if (declared !== rows) options.warn(`${root} declares ${declared} rows, but its files hold ${rows}.`);
  }
  return { ...table, columns: table.columns.map((column) => withPositionUcd(column, properties)), batches: batches() };
}

function withPositionUcd(column: Column, properties: ReadonlyMap<string, string>): Column {
  for (const [key, ucd] of Object.entries(POSITION_UCDS)) {
    if (properties.get(key) === column.name) return { ...column, ucd };
  }
  return column;
}

async function findPartitions(root: string): Promise<Partition[]> {
  const partitions: Partition[] = [];
  const visit = async (relative: string): Promise<void> => {
    for (const entry of await readdir(join(root, relative))) {
      const inner = relative ? `${relative}/${entry}` : entry;
      if (!/^(dataset$|(dataset\/)?Norder=)/.test(inner)) continue;
      const path = join(root, inner);
      const found = await stat(path);
      const [, order, pixel] = PARTITION.exec(inner) ?? [];
      if (found.isDirectory()) {
        if (!relative.includes('Npix=')) await visit(inner);
      } else if (order) {
        partitions.push({ path, name: path, size: found.size, order: Number(order), pixel: Number(pixel) });
      }
    }
  };
  await visit('');
  return partitions.sort((a, b) => a.order - b.order || a.pixel - b.pixel || (a.path < b.path ? -1 : 1));
}

/** A download that stopped early must not pass for the whole catalog. */
async function checkComplete(root: string, partitions: readonly Partition[]): Promise<void> {
  const [header, ...rows] = (await readLines(root, 'partition_info.csv')).map((line) => line.split(','));
  if (!header?.includes('Norder') || !header.includes('Npix')) return;
  const present = new Set(partitions.map(({ order, pixel }) => `Norder=${order} Npix=${pixel}`));
  const missing = rows
    .map((row) => `Norder=${row[header.indexOf('Norder')]} Npix=${row[header.indexOf('Npix')]}`)
    .filter((partition) => !present.has(partition));
  if (missing.length === 0) return;
  throw badInput(
    `${root} lacks ${missing.length} of the ${rows.length} partitions that it lists, such as ${missing[0]}. ` +
      'Fetch them, or name the Parquet files themselves to read a part.',
  );
}

async function readProperties(directory: string, name: string): Promise<Map<string, string>> {
  const entries = (await readLines(directory, name)).flatMap((line) => {
    const [, key, value] = /^(\w+)\s*[=:]\s*(.*)$/.exec(line) ?? [];
    return key ? [[key, value.replace(/\\(.)/g, '$1')] as const] : [];
  });
  return new Map(entries);
}

/** None where the file is absent. */
async function readLines(directory: string, name: string): Promise<string[]> {
  const text = await readFile(join(directory, name), 'utf8').catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT') return '';
    throw error;
  });
  return text
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter(Boolean);
}
