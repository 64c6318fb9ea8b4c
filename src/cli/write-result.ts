import { pipeline } from 'node:stream/promises';
import { type Command, Option } from 'commander';
import type { Batch, Table } from '../table/table.js';
import { formatOfPath, OUTPUT_FORMAT_NAMES, type OutputFormat, saveTable, writeTable } from '../formats/write-table.js';

export interface OutputFlags {
  readonly out?: string;
  readonly format?: OutputFormat;
}

/** Where a command's result goes: to `path`, or else to standard output. */
interface Output {
  readonly path?: string;
  readonly format: OutputFormat;
}

export function withOutputFlags(command: Command): Command {
  return command
    .option('--out <file>', 'the result, in the format of its extension (default: CSV on standard output)')
    .addOption(new Option('--format <name>', 'the format, whatever the extension').choices(OUTPUT_FORMAT_NAMES));
}

/** Call it before the work, so that an unknown extension is refused at once. */
export function outputOf({ out, format }: OutputFlags): Output {
  const path = out === '-' ? undefined : out;
  return { path, format: format ?? (path === undefined ? 'csv' : formatOfPath(path)) };
}

/** Gives the number of rows. `onRows` hears the count so far, unless its progress bar would fall among the rows. */
export async function writeResult(
  table: Table,
  { path, format }: Output,
  onRows: (count: number) => void,
): Promise<number> {
  let count = 0;
  async function* batches(): AsyncGenerator<Batch> {
    for await (const batch of table.batches) {
      count += batch.length;
      if (path !== undefined) onRows(count);
      yield batch;
    }
  }
  const counted = { ...table, batches: batches() };
  if (path === undefined) await pipeline(writeTable(counted, format), process.stdout, { end: false });
  else await saveTable(counted, path, format);
  return count;
}
