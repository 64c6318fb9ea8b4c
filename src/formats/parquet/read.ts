import { Readable } from 'node:stream';
import { badInput, quoted } from '../../errors.js';
import { astropyNotes, type ColumnNotes, withNotes } from '../binary/astropy-meta.js';
import { distinctNames, rowNumbers } from '../binary/values.js';
import { overflowsLong } from '../binary/wide-integers.js';
import type { FileBatch, FileTable, InputFile, ReadOptions, TableReader } from '../file-table.js';
import { vectorFrom } from '../../table/build-vector.js';
import { convertVector } from '../../table/convert-vector.js';
import type { Column } from '../../table/table.js';
import { GAP, takeVector } from '../../table/take-vector.js';
import { valueAt } from '../../table/value-at.js';
import type { ColumnVector, ScalarVector } from '../../table/vector.js';
import { readVotableReply, type VotableReply } from '../votable/read.js';
import { openParquet, type ParquetFile, readLeaves } from './parquet-file.js';
import { VOPARQUET_CONTENT } from './voparquet.js';

const ASTROPY_KEY = 'table_meta_yaml';

export const readParquet: TableReader = (file, options) => readParquetFiles([file], options);

/** One table from files with the same columns. Only one footer is held at a time, since there may be thousands. */
export async function readParquetFiles(files: readonly InputFile[], { warn }: ReadOptions): Promise<FileTable> {
  const first = await openParquet(files[0]);
  const names = namesOf(first);
  const overflowing = await overflowingLeaves(files, first);
  const yaml = keyValue(first, ASTROPY_KEY);
  const astropy = astropyNotes(yaml ?? '');
  const votable = await embeddedVotable(first, warn);
  const votableNotes = new Map<string, ColumnNotes>(votable?.columns.map((column) => [column.name, column]));

  // Astropy keeps which values of `x` are missing in a column `x.mask`.
  const masks = names.map((name) => (yaml ? names.indexOf(`${name}.mask`) : -1));
  const kept = [...names.keys()].filter((c) => !masks.includes(c));
  const columns = kept.map((c): Column => {
    const { type, maxRepetition } = first.leaves[c];
    const column: Column = {
      name: names[c],
      type: overflowing.has(c) ? 'text' : type,
      ...(maxRepetition > 0 && { array: true }),
    };
    return withNotes(column, votableNotes.get(names[c]), astropy.get(names[c]));
  });

  async function* batches(): AsyncGenerator<FileBatch> {
    const allBytes = files.reduce((sum, { size }) => sum + size, 0);
    let [rowsDone, bytesDone] = [0, 0];
    for (const file of files) {
      const parquet = file === first.file ? first : await openParquet(file);
      for await (const stored of readLeaves(parquet, placesIn(parquet, first))) {
        const { length } = stored[0];
        const vectors = kept.map((c, k) =>
          asColumn(masks[c] < 0 ? stored[c] : masked(stored[c], stored[masks[c]]), columns[k]),
        );
        bytesDone += (file.size * length) / parquet.rows;
        yield {
          length,
          vectors,
          faults: [],
          places: rowNumbers(rowsDone, length),
          progress: Math.min(1, bytesDone / allBytes),
        };
        rowsDone += length;
      }
    }
  }
  return { columns, batches: batches(), placeWord: 'row', frameOf: votable?.frameOf };
}

function namesOf({ leaves }: ParquetFile): string[] {
  return distinctNames(leaves.map(({ name }) => name));
}

/** Where each column of the first file is in this one. A column of nothing but nulls may have any type. */
function placesIn(parquet: ParquetFile, first: ParquetFile): number[] {
  const [names, expected] = [namesOf(parquet), namesOf(first)];
  const places = expected.map((name) => names.indexOf(name));
  const differs = (c: number): boolean => {
    const [leaf, model] = [parquet.leaves[places[c]], first.leaves[c]];
    if (leaf?.element.logical_type?.type === 'NULL') return false;
    return leaf?.type !== model.type || leaf.maxRepetition > 0 !== model.maxRepetition > 0;
  };
  const odd = expected.find((_, c) => differs(c)) ?? names.find((_, c) => !places.includes(c));
  if (odd === undefined) return places;
  throw badInput(`${parquet.file.name} and ${first.file.name} differ in the column ${quoted(odd)}.`);
}

async function overflowingLeaves(files: readonly InputFile[], first: ParquetFile): Promise<Set<number>> {
  const wide = [...first.leaves.keys()].filter((c) => first.leaves[c].mayOverflow);
  const overflowing = new Set<number>();
  for (const file of wide.length > 0 ? files : []) {
    const parquet = await openParquet(file);
    const places = placesIn(parquet, first);
    for await (const vectors of readLeaves(
      parquet,
      wide.map((c) => places[c]),
    )) {
      wide.forEach((c, i) => overflowsLong(vectors[i]) && overflowing.add(c));
    }
  }
  return overflowing;
}

/** Gives a vector its column's type. They differ for wide integers, and for nulls, which a file may store in any type. */
function asColumn(vector: ColumnVector, column: Column): ColumnVector {
  if ((vector.kind === 'list') === Boolean(column.array)) return convertVector(vector, column.type);
  return vectorFrom(column, vector.length, () => null);
}

function masked(vector: ColumnVector, mask: ColumnVector): ColumnVector {
  if (vector.kind !== 'list' || mask.kind !== 'list') {
    const rows = new Int32Array(vector.length).map((_, row) => (valueAt(mask, row) === true ? GAP : row));
    return takeVector(vector, rows);
  }
  const items = new Int32Array(vector.items.length);
  for (let row = 0; row < vector.length; row++) {
    for (let item = vector.offsets[row], flag = mask.offsets[row]; item < vector.offsets[row + 1]; item++, flag++) {
      items[item] = flag < mask.offsets[row + 1] && valueAt(mask.items, flag) === true ? GAP : item;
    }
  }
  return { ...vector, items: takeVector(vector.items, items) as ScalarVector };
}

function keyValue({ metadata }: ParquetFile, key: string): string | undefined {
  return metadata.key_value_metadata?.find((entry) => entry.key === key)?.value;
}

async function embeddedVotable(parquet: ParquetFile, warn: ReadOptions['warn']): Promise<VotableReply | undefined> {
  const xml = keyValue(parquet, VOPARQUET_CONTENT);
  if (!xml) return undefined;
  try {
    return await readVotableReply(Readable.from([Buffer.from(xml)]), { name: `The VOTable in ${parquet.file.name}` });
  } catch (error) {
    warn(`${(error as Error).message} Its units and descriptions are left out.`);
    return undefined;
  }
}
