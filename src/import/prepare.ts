import { badInput, quoted } from '../errors.js';
import type { Density } from '../indexing/density.js';
import type { QueryContext } from '../query-context.js';
import type { CatalogShape } from '../store/descriptor.js';
import { doublesOf } from '../table/convert-vector.js';
import { realVector } from '../table/number-vector.js';
import type { Notify } from '../vocabulary.js';
import { detached } from '../table/pack.js';
import type { ColumnVector } from '../table/vector.js';
import type { CatalogSource } from './source/catalog-source.js';
import { IdCheck } from './id-check.js';
import { RowSort, type SortMemory } from './row-sort.js';
import { sameValues, ColumnStats } from './column-stats.js';

export const SORT_MEMORY: SortMemory = { sortBytes: 128 * 2 ** 20, runBytes: 16 * 2 ** 20 };

export interface PrepareOptions {
  readonly notify?: Notify;
  /** Told the share of the input that has been read. */
  readonly onRead?: (share: number) => void;
  readonly memory?: SortMemory;
  /** With it, other requests get in between the steps. */
  readonly context?: QueryContext;
}

export interface PreparedCatalog {
  readonly shape: CatalogShape;
  readonly density: Density;
  readonly textBytes: readonly number[];
  /** It must be closed. */
  readonly rows: RowSort;
}

/** Reads and checks all of a source, and sorts it. Whatever is wrong with it is found here, before it is stored. */
export async function prepareCatalog(source: CatalogSource, options: PrepareOptions): Promise<PreparedCatalog> {
  const { memory = SORT_MEMORY, context } = options;
  const rows = new RowSort(source, memory, context);
  const ids = new IdCheck(memory.sortBytes / 4, (place) => source.describePlace(place), context);
  const stats = new ColumnStats(source);
  let idColumn =
    source.roles.id === undefined ? undefined : source.columns.findIndex(({ name }) => name === source.roles.id);
  try {
    for await (const read of source.batches) {
      const axes = [realVector(read.ra), realVector(read.dec)];
      // These columns are kept until the end, so each shares a vector with the key where it can.
      const kept = (own: ColumnVector): ColumnVector =>
        (own.kind === 'float64' && axes.find((axis) => sameValues(own, doublesOf(axis)))) || detached(own);
      const vectors = read.vectors.map((own, column) => (rows.carried.includes(column) ? kept(own) : own));
      const batch = { ...read, vectors };
      stats.add(batch);
      if (idColumn !== undefined) await ids.add(vectors[idColumn], batch.places);
      await rows.add(batch, axes);
      options.onRead?.(batch.progress);
      await context?.pause();
    }
    const fault = await ids.fault();
    if (fault) {
      const message = `${source.describePlace(fault.place)}, column ${quoted(source.roles.id!)}: ${fault.problem}.`;
      if (!source.idGuessed) throw badInput(message);
      options.notify?.(`${message} Rows are numbered from 1 instead.`);
      idColumn = undefined;
    }
    await rows.end(idColumn);
  } catch (error) {
    await rows.close();
    throw error;
  } finally {
    await ids.close();
  }

  const { columns, key } = stats.columnsAndKey(idColumn);
  const roles = { ...source.roles, id: idColumn === undefined ? undefined : source.roles.id };
  const shape = { rowCount: stats.rowCount, columns, key, roles, ...stats.tiers.result() };
  return { shape, density: stats.density, textBytes: stats.textBytes, rows };
}
