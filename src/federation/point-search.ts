import { z } from 'zod';
import { type Catalog, type Cutoff, type FoundRow, type LazyBatch } from '../catalog/catalog.js';
import { isKeyColumn, keyVector } from '../catalog/columns.js';
import { Coverer, type Cover, type SpatialIndex } from '../catalog/cover.js';
import { keyOf } from '../catalog/stored-catalog.js';
import { vectorFrom } from '../table/build-vector.js';
import type { Batch, Table } from '../table/table.js';
import type { Region } from '../region/region.js';
import type { Filter } from '../table/filter.js';
import type { RowKey } from '../store/read-rows.js';
import type { QueryContext } from '../query-context.js';
import type { ColumnVector } from '../table/vector.js';
import { CURSOR_POSITION, cursorId, decodeCursor, encodeCursor, notACursor, pageOf, type Page } from './cursor.js';
import { positionsOf, type Point } from './point.js';
import type { Session } from './session.js';

export interface PointQuery {
  readonly catalog: Catalog;
  readonly region?: Region;
  readonly filter?: Filter;
  readonly index?: SpatialIndex;
  /** Only the rows of these zones, so that a job can be shared out. */
  readonly zones?: { readonly first: number; readonly last: number };
}

/** RA, dec, id, and the HTM id if the pages follow that index. */
const CURSOR = z.tuple([...CURSOR_POSITION, z.string(), z.int().nullable()]);

/** A batch of a table has about this many values where each is made by itself, and this many where they come packed. */
export const BATCH_VALUES = 32_768;
export const BULK_VALUES = 262_144;
const MOST_BULK_ROWS = 32_768;

/** The rows of a catalog in a region: a page of them, their count, or all of them as a table. */
export class PointSearch {
  readonly context: QueryContext;
  private readonly after?: RowKey;
  private covering?: Promise<Cover>;

  constructor(
    private readonly session: Session,
    private readonly query: PointQuery,
    after?: string | null,
  ) {
    this.context = session.newContext();
    if (after == null) return;
    const [ra, dec, id, htm] = decodeCursor(after, [query.catalog.version], CURSOR);
    this.after = { ra, dec, id: cursorId(query.catalog, id), htm: htm ?? undefined };
  }

  /** Each index has its own order, so later pages keep to the one that the first page took. */
  cover(): Promise<Cover> {
    const { catalog, region, index = 'AUTO', zones } = this.query;
    const coverer = new Coverer(region, this.session.gateway.cache, this.context);
    if (zones) {
      return (this.covering ??= coverer.byZones().then((cover) => ({
        ...cover,
        ranges: cover.ranges.filter(({ zone }) => zone >= zones.first && zone <= zones.last),
      })));
    }
    const begun = this.after && (this.after.htm === undefined ? 'ZONES' : 'HTM');
    if (begun && index !== 'AUTO' && index !== begun && catalog.isIndexed) throw notACursor();
    return (this.covering ??= coverer.byIndex(begun ?? index, catalog));
  }

  /** The points come with the values of `wanted`. */
  async page(first: number, wanted: readonly number[]): Promise<Page<Point>> {
    const { catalog } = this.query;
    const columns = wanted.filter((column) => !isKeyColumn(catalog, column));
    const rows = await this.read(columns, first + 1, this.after);
    const page = pageOf(rows, first, ({ ra, dec, id, htm }) =>
      encodeCursor([catalog.version], [ra, dec, id, htm ?? null]),
    );
    return {
      ...page,
      nodes: await this.context.map(page.nodes, ({ id, ra, dec, values }) => ({
        catalog,
        id,
        ra,
        dec,
        columns,
        values,
      })),
    };
  }

  async count(): Promise<number> {
    return this.query.catalog.count({ cover: await this.cover(), filter: this.query.filter }, this.context);
  }

  /** `likely` is how many rows will probably be read, so that the first batch need hold no more. */
  table(columns: readonly number[], likely = Infinity): Table {
    return {
      columns: columns.map((column) => this.query.catalog.shape.columns[column]),
      batches: this.batches(columns, likely),
    };
  }

  /** The same rows, of which only `width` columns are likely to be read. No batch is empty. */
  async *lazyBatches(
    columns: readonly number[],
    width: number,
    likely = Infinity,
    cutoff?: Cutoff,
  ): AsyncGenerator<LazyBatch> {
    const { catalog, filter } = this.query;
    const batchRows = Math.min(MOST_BULK_ROWS, Math.ceil(BULK_VALUES / Math.max(1, width)));
    const request = { cover: await this.cover(), filter, columns, batchRows, likely, cutoff };
    yield* (!this.after && catalog.scan?.(request, this.context)) || this.searched(columns, likely);
  }

  private async *batches(columns: readonly number[], likely: number): AsyncGenerator<Batch> {
    for await (const { length, read } of this.lazyBatches(columns, columns.length, likely))
      yield { length, vectors: await read(columns) };
  }

  private async *searched(wanted: readonly number[], likely: number): AsyncGenerator<LazyBatch> {
    const { catalog } = this.query;
    const columns = wanted.filter((column) => !isKeyColumn(catalog, column));
    const most = Math.ceil(BATCH_VALUES / (columns.length + 3));
    for (let after = this.after, limit = Math.min(likely, most); ; limit = most) {
      const found = await this.read(columns, limit, after);
      const read = async (asked: readonly number[], chosen?: Int32Array): Promise<ColumnVector[]> => {
        const rows = chosen ? Array.from(chosen, (row) => found[row]) : found;
        const points = positionsOf(catalog, rows);
        return asked.map((column) => {
          const index = columns.indexOf(column);
          if (index < 0) return keyVector(catalog.shape, points, column);
          return vectorFrom(catalog.shape.columns[column], rows.length, (row) => rows[row].values[index]);
        });
      };
      if (found.length > 0) yield { length: found.length, read };
      if (found.length < limit) return;
      after = keyOf(catalog, found[limit - 1]);
    }
  }

  private async read(columns: readonly number[], limit: number, after?: RowKey): Promise<FoundRow[]> {
    const { catalog, filter } = this.query;
    return catalog.search({ cover: await this.cover(), filter, columns, after, limit }, this.context);
  }
}
