import { badInput, quoted } from '../errors.js';
import type { Cells } from '../table/table.js';
import type { Density } from '../indexing/density.js';
import { zoneKeys } from '../indexing/sort-keys.js';
import type { Ids } from '../table/ids.js';
import { compareInZone } from '../match/key-order.js';
import type { CatalogShape } from '../store/descriptor.js';
import { astrometryFields } from '../store/layout.js';
import type { SortedRows } from '../store/write-version.js';
import type { CatalogSource } from './source/catalog-source.js';
import { IdCheck } from './id-check.js';
import { Sorter } from './sorter.js';
import { sameValues, ColumnStats } from './column-stats.js';

/** What the two sorts may hold before they go to disk. Each takes about twice this at its peak. */
const SORT_BYTES = { rows: 128 * 2 ** 20, ids: 32 * 2 ** 20 };

export interface PrepareOptions {
  readonly notify?: (message: string) => void;
  /** Told the share of the input that has been read. */
  readonly onRead?: (share: number) => void;
  /** Never use the disk. */
  readonly inMemory?: boolean;
}

export interface PreparedCatalog {
  readonly shape: CatalogShape;
  readonly density: Density;
  readonly textBytes: readonly number[];
  /** All rows in key order, to be read once. There is at least one batch, though it may be empty. */
  readonly batches: AsyncIterable<SortedRows>;
  close(): Promise<void>;
}

/** Reads and checks all of a source, and sorts it. Whatever is wrong with it is found here, before it is stored. */
export async function prepareCatalog(source: CatalogSource, options: PrepareOptions): Promise<PreparedCatalog> {
  const fields = astrometryFields(source);
  const sorter = new Sorter(options.inMemory ? Infinity : SORT_BYTES.rows);
  const ids = new IdCheck(options.inMemory ? Infinity : SORT_BYTES.ids, (place) => source.describePlace(place));
  const stats = new ColumnStats(source);
  let idColumn =
    source.roles.id === undefined ? undefined : source.columns.findIndex(({ name }) => name === source.roles.id);
  try {
    for await (const batch of source.batches) {
      const { ra, dec, numbers, cells } = batch;
      const shared = cells.map(
        (own) => (own instanceof Float64Array && [ra, dec].find((axis) => sameValues(own, axis))) || own,
      );
      stats.add({ ...batch, cells: shared });
      if (idColumn !== undefined) await ids.add(cells[idColumn], batch.places);
      await sorter.add({
        keys: zoneKeys(ra, dec),
        columns: [ra, dec, numbers, ...fields.map((field) => batch[field]!), ...shared],
      });
      options.onRead?.(batch.progress);
    }
    const fault = await ids.fault();
    if (fault) {
      const message = `${source.describePlace(fault.place)}, column ${quoted(source.roles.id!)}: ${fault.problem}.`;
      if (!source.idGuessed) throw badInput(message);
      options.notify?.(`${message} Rows are numbered from 1 instead.`);
      idColumn = undefined;
    }
  } catch (error) {
    await sorter.close();
    throw error;
  } finally {
    await ids.close();
  }

  const { columns, key } = stats.columnsAndKey(idColumn);
  const roles = { ...source.roles, id: idColumn === undefined ? undefined : source.roles.id };
  const shape = { rowCount: stats.rowCount, columns, key, roles, ...stats.tiers.result() };
  const firstCell = 3 + fields.length;
  const idsOf = (sorted: readonly Cells[]): Ids => {
    if (idColumn === undefined) return BigInt64Array.from(sorted[2] as Float64Array, BigInt);
    const cells = sorted[firstCell + idColumn];
    return columns[idColumn].type === 'long' && Array.isArray(cells)
      ? BigInt64Array.from(cells as bigint[])
      : (cells as Ids);
  };
  const rowsOf = (sorted: readonly Cells[]): SortedRows => {
    const [ra, dec] = sorted as Float64Array[];
    const rows = { ra, dec, ids: idsOf(sorted), cells: sorted.slice(firstCell) };
    [rows.cells[key.id], rows.cells[key.ra], rows.cells[key.dec]] = [rows.ids, ra, dec];
    return { ...rows, ...Object.fromEntries(fields.map((field, k) => [field, sorted[3 + k]])) };
  };
  async function* batches(): AsyncGenerator<SortedRows> {
    const tieBreak = (all: readonly Cells[]): ((a: number, b: number) => number) =>
      compareInZone({ ra: all[0] as Float64Array, ids: all[idColumn === undefined ? 2 : firstCell + idColumn] as Ids });
    for await (const sorted of sorter.sorted(tieBreak)) yield rowsOf(sorted.columns);
    if (stats.rowCount > 0) return;
    yield rowsOf([...Array.from({ length: firstCell }, () => new Float64Array()), ...source.columns.map(() => [])]);
  }
  return {
    shape,
    density: stats.density,
    textBytes: stats.textBytes,
    batches: batches(),
    close: () => sorter.close(),
  };
}
