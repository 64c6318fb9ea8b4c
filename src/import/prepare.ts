import { badInput, quoted } from '../errors.js';
import type { Density } from '../indexing/density.js';
import { zoneKeys } from '../indexing/sort-keys.js';
import type { CatalogShape } from '../store/descriptor.js';
import { astrometryFields } from '../store/layout.js';
import type { SortedRows } from '../store/write-version.js';
import { vectorOf } from '../table/build-vector.js';
import { doublesOf } from '../table/convert-vector.js';
import { compareIdsAt, idsOf } from '../table/ids.js';
import { realVector } from '../table/number-vector.js';
import type { ColumnVector, RealVector } from '../table/vector.js';
import type { Notify } from '../vocabulary.js';
import type { CatalogSource } from './source/catalog-source.js';
import { IdCheck } from './id-check.js';
import { Sorter, type TieBreak } from './sorter.js';
import { sameValues, ColumnStats } from './column-stats.js';

/** What the two sorts may hold before they go to disk. Each takes about twice this at its peak. */
const SORT_BYTES = { rows: 128 * 2 ** 20, ids: 32 * 2 ** 20 };

export interface PrepareOptions {
  readonly notify?: Notify;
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
      const { ra, dec, numbers, vectors } = batch;
      const axes = [realVector(ra), realVector(dec)];
      const shared = vectors.map(
        (own) => (own.kind === 'float64' && axes.find((axis) => sameValues(own, doublesOf(axis)))) || own,
      );
      stats.add({ ...batch, vectors: shared });
      if (idColumn !== undefined) await ids.add(vectors[idColumn], batch.places);
      await sorter.add({
        keys: zoneKeys(ra, dec),
        columns: [...axes, realVector(numbers), ...fields.map((field) => realVector(batch[field]!)), ...shared],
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
  // What is sorted is RA, dec, the row's number and the fields, all doubles, and then the source's own columns.
  const firstOwn = 3 + fields.length;
  const rowsOf = (sorted: readonly ColumnVector[]): SortedRows => {
    const [ra, dec, numbers, ...astrometry] = (sorted.slice(0, firstOwn) as RealVector[]).map(doublesOf);
    const vectors = sorted.slice(firstOwn);
    const ids = idColumn === undefined ? BigInt64Array.from(numbers, BigInt) : idsOf(vectors[idColumn]);
    return { ra, dec, ids, vectors, ...Object.fromEntries(fields.map((field, k) => [field, astrometry[k]])) };
  };
  const byRaAndId: TieBreak = (all) => {
    const ra = doublesOf(all[0] as RealVector);
    const ids = all[idColumn === undefined ? 2 : firstOwn + idColumn];
    return (a, b) => ra[a] - ra[b] || compareIdsAt(ids, a, b);
  };
  async function* batches(): AsyncGenerator<SortedRows> {
    for await (const sorted of sorter.sorted(byRaAndId)) yield rowsOf(sorted.columns);
    if (stats.rowCount > 0) return;
    const doubles = Array.from({ length: firstOwn }, () => realVector(new Float64Array()));
    yield rowsOf([...doubles, ...source.columns.map((column) => vectorOf(column, []))]);
  }
  return {
    shape,
    density: stats.density,
    textBytes: stats.textBytes,
    batches: batches(),
    close: () => sorter.close(),
  };
}
