import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { badInput, quoted } from '../errors.js';
import { writeFits } from './fits/write.js';
import type { Table } from '../table/table.js';
import { writeVotable } from './votable/write.js';
import { writeDelimited } from './write/delimited.js';
import { writeEcsv } from './write/ecsv.js';

/** The first extension of each is the one to give a new file. */
export const OUTPUT_FORMATS = {
  csv: { mediaType: 'text/csv; charset=utf-8', extensions: ['.csv'] },
  tsv: { mediaType: 'text/tab-separated-values; charset=utf-8', extensions: ['.tsv', '.tab'] },
  ecsv: { mediaType: 'text/x-ecsv; charset=utf-8', extensions: ['.ecsv'] },
  votable: { mediaType: 'application/x-votable+xml', extensions: ['.vot', '.votable', '.xml'] },
  fits: { mediaType: 'application/fits', extensions: ['.fits', '.fit', '.fts'] },
  parquet: { mediaType: 'application/vnd.apache.parquet', extensions: ['.parquet', '.parq', '.pq'] },
} as const satisfies Record<string, { mediaType: string; extensions: readonly string[] }>;

export type OutputFormat = keyof typeof OUTPUT_FORMATS;

export const OUTPUT_FORMAT_NAMES = Object.keys(OUTPUT_FORMATS) as readonly OutputFormat[];

export function formatNamed(name: string): OutputFormat {
  const format = OUTPUT_FORMAT_NAMES.find((known) => known === name.toLowerCase());
  if (format) return format;
  throw badInput(`format must be one of ${OUTPUT_FORMAT_NAMES.join(', ')}, not ${quoted(name)}.`);
}

/** The format that a file's extension names, in any case. */
export function formatOfName(name: string): OutputFormat | undefined {
  const ending = extname(name).toLowerCase();
  return OUTPUT_FORMAT_NAMES.find((format) => OUTPUT_FORMATS[format].extensions.some((known) => known === ending));
}

/** As `formatOfName`, but any other extension is refused. */
export function formatOfPath(path: string): OutputFormat {
  const format = formatOfName(path);
  if (format) return format;
  const known = OUTPUT_FORMAT_NAMES.map((name) => OUTPUT_FORMATS[name].extensions[0]).join(', ');
  throw badInput(`The name ${quoted(basename(path))} does not say which format to write. End it with one of ${known}.`);
}

/**
 * The bytes of a file. Rows are read only as fast as the bytes are taken, and no more once the caller stops.
 * No byte is given before the table's first rows, or its end, have come.
 */
export async function* writeTable(table: Table, format: OutputFormat): AsyncGenerator<Uint8Array> {
  switch (format) {
    case 'csv':
    case 'tsv':
      return yield* writeDelimited(table, format);
    case 'ecsv':
      return yield* writeEcsv(table);
    case 'votable':
      return yield* writeVotable(table);
    case 'fits':
      return yield* writeFits(table);
    case 'parquet':
      // Loaded on demand, to keep its library out of every other command's start.
      return yield* (await import('./parquet/write.js')).writeParquet(table);
  }
}

/** Writes a file that takes its name only once it is whole, so that a failure leaves what was there before. */
export async function saveTable(table: Table, path: string, format = formatOfPath(path)): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isDirectory()) throw badInput(`Cannot write ${path}: it is a directory.`);
  // A pipe or a device must not be replaced.
  if (existing && !existing.isFile()) return pipeline(writeTable(table, format), createWriteStream(path));

  const target = existing ? await realpath(path) : path;
  const partial = join(dirname(target), `.skygraph-${randomUUID()}.partial`);
  const file = createWriteStream(partial, { flags: 'wx', mode: existing?.mode, highWaterMark: 2 ** 20 });
  try {
    await once(file, 'open').catch((error: NodeJS.ErrnoException) => {
      throw badInput(`Cannot write ${path}: ${error.code === 'ENOENT' ? 'its directory does not exist' : error.code}.`);
    });
    await pipeline(writeTable(table, format), file);
    await rename(partial, target);
  } finally {
    await rm(partial, { force: true }).catch(() => undefined);
  }
}
