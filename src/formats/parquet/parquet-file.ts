import { type FileMetaData, parquetMetadata, parquetSchema } from 'hyparquet';
import { badInput, quoted } from '../../errors.js';
import { type ReadBytes, streamBytes, withBytes } from '../binary/byte-file.js';
import { BATCH_ROWS } from '../binary/values.js';
import type { InputFile } from '../file-table.js';
import type { ColumnVector } from '../../table/vector.js';
import { ChunkReader } from './chunk-reader.js';
import { type Leaf, leavesOf } from './leaves.js';

/** Rows that are wide, or hold long lists, come fewer to a batch. */
const BATCH_VALUES = 2 ** 19;
/** The footer's length and the magic number. */
const TAIL_BYTES = 8;

export interface ParquetFile {
  readonly file: InputFile;
  readonly metadata: FileMetaData;
  readonly leaves: readonly Leaf[];
  readonly rows: number;
}

export function openParquet(file: InputFile): Promise<ParquetFile> {
  return withBytes(file, async (read) => {
    const tail = await read(file.size - TAIL_BYTES, TAIL_BYTES);
    const magic = tail.toString('latin1', 4);
    if (magic === 'PARE') throw badInput(`${file.name} is an encrypted Parquet file, which cannot be read.`);
    if (magic !== 'PAR1')
      throw badInput(`${file.name} is cut short: a Parquet file ends with its footer, and it has none.`);
    const length = tail.readUInt32LE(0) + TAIL_BYTES;
    const footer = await read(file.size - length, length);
    try {
      const metadata = parquetMetadata(footer.buffer, { geoparquet: false });
      const leaves = leavesOf(parquetSchema(metadata));
      const counts = metadata.row_groups.map((group) => Number(group.num_rows));
      const rows = counts.reduce((sum, count) => sum + count, 0);
      if (leaves.length === 0) throw new Error('it has no columns');
      if (rows !== Number(metadata.num_rows) || counts.some((count) => count < 0))
        throw new Error('its row counts disagree');
      return { file, metadata, leaves, rows };
    } catch (error) {
      throw badInput(`${file.name} has a damaged Parquet footer: ${(error as Error).message}.`);
    }
  });
}

/** The vectors of the leaves with these indices, some thousands of rows at a time. */
export function readLeaves(parquet: ParquetFile, indices: readonly number[]): AsyncIterable<ColumnVector[]> {
  return streamBytes(parquet.file, (read) => batchesOf(parquet, indices, read));
}

async function* batchesOf(
  parquet: ParquetFile,
  indices: readonly number[],
  read: ReadBytes,
): AsyncGenerator<ColumnVector[]> {
  const { file, metadata, leaves } = parquet;
  let done = 0;
  for (const group of metadata.row_groups) {
    const rows = Number(group.num_rows);
    const values = indices.reduce((sum, c) => sum + Number(group.columns[c]?.meta_data?.num_values ?? 0), 0);
    const most = Math.min(BATCH_ROWS, Math.ceil((BATCH_VALUES * rows) / Math.max(1, values)));
    const readers: ChunkReader[] = [];
    for (let left = rows; left > 0;) {
      const length = Math.min(most, left);
      const take = async (c: number, i: number): Promise<ColumnVector> => {
        try {
          const { meta_data: chunk, file_path: elsewhere } = group.columns[c] ?? {};
          if (!chunk || elsewhere) throw new Error('its values are not in this file');
          const vector = await (readers[i] ??= new ChunkReader(read, leaves[c], chunk)).take(length);
          if (length === left && !readers[i].isFinished) throw new Error('it has more values than rows');
          return vector;
        } catch (error) {
          const place = `column ${quoted(leaves[c].name)}, rows ${done + 1} to ${done + length}`;
          throw badInput(`${file.name} cannot be read at ${place}: ${(error as Error).message.replace(/\.$/, '')}.`);
        }
      };
      // One column is decoded while the pages of others are read. The failure that is told is that of the first.
      yield (await Promise.allSettled(indices.map(take))).map((outcome) => {
        if (outcome.status === 'rejected') throw outcome.reason;
        return outcome.value;
      });
      done += length;
      left -= length;
    }
  }
}
