import { quoted, SkygraphError } from '../errors.js';
import type { CellCounts } from '../indexing/cell-counts.js';
import type { Span } from '../indexing/spans.js';
import type { IdentifiedPositions, Positions } from '../table/positions.js';
import type { Circles } from '../match/windows.js';
import type { CatalogShape } from '../store/descriptor.js';
import type { Filter } from '../table/filter.js';
import type { ColumnVector } from '../table/vector.js';
import type { NeighborReader } from '../store/neighbor-table.js';
import type { PositionQuery } from '../store/read-positions.js';
import type { PointRow, RowKey } from '../store/read-rows.js';
import type { QueryContext } from '../query-context.js';
import type { Cover } from './cover.js';

/** A sweep reads wide spans in bulk. A probe reads many small ones from the index. */
export type Method = 'SWEEP' | 'PROBE';

export interface PositionRequest extends PositionQuery {
  readonly method: Method;
  /** What the spans were drawn round, if they were: only the rows in these are needed. */
  readonly circles?: Circles;
}

export interface Selection {
  readonly cover: Cover;
  readonly filter?: Filter;
}

export interface Search extends Selection {
  readonly columns: readonly number[];
  readonly after?: RowKey;
  readonly limit: number;
}

/** A row that a search found. It has its `htm` if the HTM index found it. */
export type FoundRow = PointRow & { readonly htm?: number };

export interface ScanRequest extends Selection {
  /** All that may be asked of its batches. */
  readonly columns: readonly number[];
  /** The most rows of a batch. */
  readonly batchRows: number;
  /** About how many rows will be used. */
  readonly likely: number;
  readonly cutoff?: Cutoff;
}

/** For the first rows in the order of a column of numbers. A scan may leave out those that come after `value`. */
export interface Cutoff {
  readonly column: number;
  readonly descending: boolean;
  /** It tightens as rows are found. While it is NaN, all are wanted. */
  value(): number;
}

/** Some rows whose columns are read only once they are asked for. */
export interface LazyBatch {
  readonly length: number;
  /** Of all its rows, or of some of them, which ascend. */
  read(columns: readonly number[], rows?: Int32Array): Promise<ColumnVector[]>;
}

/** One unchanging version of a table of points, wherever it is kept. Columns are known by their index in `shape`. */
export interface Catalog {
  readonly name: string;
  /** Differs once the catalog has been replaced. */
  readonly version: string;
  readonly shape: CatalogShape;
  /** It is stored, so it has an index of HTM ids and one of its ids. */
  readonly isIndexed: boolean;
  /** It is in another archive: its rows are dear, its estimates are guesses, and its tier has only stated extremes. */
  readonly isRemote?: boolean;

  /** About how many rows are in the spans, without reading any. */
  estimate(spans: readonly Span[]): number;

  /** Its exact counts in the HEALPix cells of an order, where it keeps them. */
  keptCells?(order: number, context: QueryContext): Promise<CellCounts | undefined>;

  /** Every row of the spans that passes the filter, in key order. Rows of other spans and tiers may come with them. */
  positions(request: PositionRequest, context: QueryContext): Promise<Positions>;

  /** The first `limit` rows of the selection after a key, in the order of the cover's index. */
  search(search: Search, context: QueryContext): Promise<FoundRow[]>;

  /** All the rows of the selection in key order, if it can read them column by column, and faster than by `search`. */
  scan?(request: ScanRequest, context: QueryContext): AsyncIterable<LazyBatch> | undefined;

  /** Whether a sweep can read these columns too, and so apply a filter on them. */
  sweeps?(columns: readonly number[]): boolean;

  count(selection: Selection, context: QueryContext): Promise<number>;

  /** Those of the ids that exist, in no order. */
  find(ids: readonly string[], context: QueryContext): Promise<PointRow[]>;

  /** Columns other than the key, of points that this catalog gave, in their order. A point may be there more than once. */
  vectors(points: IdentifiedPositions, columns: readonly number[], context: QueryContext): Promise<ColumnVector[]>;

  /** Its Neighbors table, if it has a whole one of at least this radius. */
  neighborTable?(radiusArcsec: number, context: QueryContext): Promise<NeighborReader | undefined>;
}

/** The version that a query began on is gone. Asking again, from the start, gets the new one. */
export class CatalogChanged extends SkygraphError {
  constructor(name: string) {
    super(
      'CATALOG_UNAVAILABLE',
      `The catalog ${quoted(name)} was replaced, or lost a table or a row, while it was being read. Ask again.`,
    );
  }
}

export function unavailable(name: string, cause: unknown): SkygraphError {
  const message = `The catalog ${quoted(name)} cannot be read now: its database failed or did not answer. Try again later.`;
  return new SkygraphError('CATALOG_UNAVAILABLE', message, { cause });
}
