import type { Density } from '../indexing/density.js';
import { htmId20 } from '../indexing/htm.js';
import { zoneOf } from '../indexing/zones.js';
import { vectorOfIds } from '../table/ids.js';
import { halvesOf } from '../table/halves.js';
import { integerVector, realVector } from '../table/number-vector.js';
import type { IdentifiedPositions } from '../table/positions.js';
import type { ColumnVector } from '../table/vector.js';
import { tierOf } from '../match/tiers.js';
import { BLOCK_ROWS, packBlocks } from './blocks.js';
import { columnTable, packPages } from './column-pages.js';
import { CellTally } from './cell-table.js';
import { transaction, type Database, type Writer } from './database.js';
import type { Descriptor } from './descriptor.js';
import { versionTable } from './directory.js';
import { idTable, writeIds, type HashedRows } from './id-table.js';
import { insertColumns } from './insert.js';
import { astrometryFields, blockTable, columnsOfPart, rowTables } from './layout.js';
import { useShards, type TableMaker } from './mysql/shards.js';
import { asStored } from './values.js';

const ROWS_FOR_ONE_LOADER = 100_000;
const BATCH_VALUES = 2 ** 19;

/** Rows in key order, after those of the batch before. Every batch but the last has `batchRows` of them. */
export interface SortedRows extends IdentifiedPositions {
  /** By the index of the column. Those of the key may be absent, and are not read. */
  readonly vectors: readonly ColumnVector[];
}

export interface VersionContent {
  readonly descriptor: Descriptor;
  /** The longest value of each text column, in bytes. */
  readonly textBytes: readonly number[];
  readonly batches: AsyncIterable<SortedRows>;
  /** The same rows, to be read once `batches` has been. */
  readonly hashedRows: AsyncIterable<HashedRows>;
  readonly density: Density;
  readonly onLoaded: (rows: number) => void;
  /** Told of a column that holds the largest double, which is stored as infinity. */
  readonly onLargestDouble: (column: number) => void;
  readonly onIndexing: () => void;
}

/** How many rows are loaded in one transaction: whole pages of any packed columns. */
export function batchRows({ parts, packed }: Descriptor): number {
  const { pageRows = BLOCK_ROWS } = packed ?? {};
  const rows = BATCH_VALUES / Math.max(8, parts.filter((part) => part >= 0).length);
  return pageRows * Math.max(1, Math.floor(rows / pageRows));
}

/** Creates a version's tables, fills them, and indexes them last, which the engines then do by sorting. */
export async function writeVersion(
  database: Database,
  writer: Writer,
  version: string,
  content: VersionContent,
): Promise<void> {
  const { descriptor } = content;
  const parts = rowTables(version, descriptor, content.textBytes);
  const blocks = blockTable(version, descriptor);
  const maker: TableMaker = descriptor.shards
    ? await useShards(writer, versionTable(version, 'shards'), descriptor.shards, content.density)
    : { create: (table) => [writer.dialect.createTable(table)], index: writer.dialect.createIndexes };
  for (const statement of [...parts, blocks].flatMap(maker.create)) await writer.run(statement);
  await writer.run(writer.dialect.createTable(idTable(version)));
  const { packed } = descriptor;
  if (packed) await writer.run(writer.dialect.createTable(columnTable(version)));

  const batches = content.batches[Symbol.asyncIterator]();
  let [taken, loaded] = [0, 0];
  const load = async (loader: Writer): Promise<void> => {
    let loading = Promise.resolve();
    try {
      for (let next = await batches.next(); !next.done; next = await batches.next()) {
        // Pages must give what the rows do.
        const vectors = next.value.vectors.map((own, column) => asStored(own, () => content.onLargestDouble(column)));
        const rows = { ...next.value, vectors };
        const loads = parts.map(({ name }, part) => loader.readyLoad(name, columnsToInsert(descriptor, rows, part)));
        const blockColumns = packBlocks(rows, astrometryFields(descriptor), taken);
        const pageColumns = packed && packPages(packed, rows.vectors, taken);
        taken += rows.ra.length;
        // The database loads one batch while the next is being readied.
        await loading;
        loading = transaction(loader, async () => {
          for (const store of loads) await store();
          await insertColumns(loader, blocks.name, blockColumns);
          if (pageColumns) await insertColumns(loader, columnTable(version).name, pageColumns);
          content.onLoaded((loaded += rows.ra.length));
        });
        loading.catch(() => batches.return?.());
      }
    } finally {
      await loading;
    }
  };
  const helpers = descriptor.rowCount! < ROWS_FOR_ONE_LOADER ? 0 : writer.loaders - 1;
  const aside = (task: (own: Writer) => Promise<void>): Promise<void> => database.write(task, { patient: true });
  await allEnded([load(writer), ...Array.from({ length: helpers }, () => aside(load))]);
  if (loaded !== descriptor.rowCount) throw new Error(`Only ${loaded} of ${descriptor.rowCount} rows were loaded.`);

  content.onIndexing();
  const index = async (): Promise<void> => {
    for (const statement of [...parts, blocks].flatMap(maker.index)) await writer.run(statement);
  };
  const writeRest = async (own: Writer): Promise<void> => {
    const tally = new CellTally();
    async function* tallied(): AsyncGenerator<HashedRows> {
      for await (const rows of content.hashedRows) {
        tally.add(rows);
        yield rows;
      }
    }
    await writeIds(own, version, loaded, tallied());
    await tally.write(own, version);
  };
  // A server builds an index on one core, which leaves another for the rest.
  await (helpers > 0 ? allEnded([index(), aside(writeRest)]) : index().then(() => writeRest(writer)));
}

/** Every task has stopped before a failure is thrown, and so before the tables are dropped. */
async function allEnded(tasks: Promise<void>[]): Promise<void> {
  for (const end of await Promise.allSettled(tasks)) if (end.status === 'rejected') throw end.reason;
}

/** The values are whole numbers from 0 to 2^53. */
function eachRow(length: number, valueOfRow: (row: number) => number): ColumnVector {
  const values = new BigInt64Array(length);
  const halves = halvesOf(values);
  for (let row = 0; row < length; row++) {
    const value = valueOfRow(row);
    halves[2 * row] = value;
    halves[2 * row + 1] = value / 2 ** 32;
  }
  return integerVector(values);
}

/** In the order of the table's columns: see `rowTables`. */
function columnsToInsert(descriptor: Descriptor, rows: SortedRows, part: number): ColumnVector[] {
  const { ra, dec, ids, vectors } = rows;
  const { length } = ra;
  const key = [eachRow(length, (row) => zoneOf(dec[row])), realVector(ra), vectorOfIds(ids)];
  const own = columnsOfPart(descriptor, part).map((column) => vectors[column]);
  if (part > 0) return [...key, ...own];
  return [
    ...key,
    realVector(dec),
    eachRow(length, (row) => htmId20(ra[row], dec[row])),
    ...(descriptor.tiers.length > 1 ? [eachRow(length, (row) => tierOf(rows, row, descriptor.tierLimits))] : []),
    ...astrometryFields(descriptor).map((field) => realVector(rows[field]!)),
    ...own,
  ];
}
