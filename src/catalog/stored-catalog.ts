import type { CellCounts } from '../indexing/cell-counts.js';
import type { Span } from '../indexing/spans.js';
import { zoneOf } from '../indexing/zones.js';
import { columnsOfFilter } from '../table/filter.js';
import type { IdentifiedPositions, Positions } from '../table/positions.js';
import type { ColumnVector } from '../table/vector.js';
import { KEPT_ORDER, readCells } from '../store/cell-table.js';
import { PageReader } from '../store/column-pages.js';
import { DatabaseError, type Database, type Queryable } from '../store/database.js';
import type { Descriptor } from '../store/descriptor.js';
import type { CatalogVersion } from '../store/directory.js';
import { placesOfIds } from '../store/id-table.js';
import { AttachedRowSource } from '../store/mysql/attached-source.js';
import { isWhole, listBuilds, listSteps, NeighborReader, type BuildStep } from '../store/neighbor-table.js';
import { PositionReader } from '../store/read-positions.js';
import { RowReader, type PointRow, type RowKey } from '../store/read-rows.js';
import { countInRun, RecordedCounts, wholeZones } from '../store/recorded-counts.js';
import { RowSource } from '../store/row-source.js';
import { roundLength } from '../store/sql.js';
import { verifyVersion } from '../store/verify-version.js';
import { QueryContext } from '../query-context.js';
import { searchBlocks } from './block-search.js';
import {
  CatalogChanged,
  unavailable,
  type Catalog,
  type FoundRow,
  type LazyBatch,
  type PositionRequest,
  type ScanRequest,
  type Search,
  type Selection,
} from './catalog.js';
import { selectivity } from './check-filter.js';
import { parseId } from './columns.js';
import { coverFrom, rowTest, runsWithin, splitCover, withRanges } from './cover-walk.js';
import { SKY_COVER } from './cover.js';
import { DamageWatch } from './damage-watch.js';
import { keepPassing } from './keep-passing.js';
import { PackedReader } from './packed-reader.js';
import { failingAs } from './read-failures.js';
import { scanBatches } from './scan-search.js';

/** One statement returns at most this many rows, and walks at most about that many, so that none runs for long. */
const MOST_RETURNED = 16_384;
const MOST_WALKED = 500_000;
/** A statement walks at least this many, so that a small search is one statement however poor its estimate. */
const LEAST_WALKED = 8192;
/** Fewer rows than this are quicker to read from their table than from blocks and pages. */
const LEAST_SCANNED = 1000;
/** A count tests this many rows at a time. */
const COUNTED_ROWS = 65_536;

/** A version in a database. */
export class StoredCatalog implements Catalog {
  readonly isIndexed = true;
  readonly version: string;
  readonly shape: Descriptor;
  private readonly source: RowSource;
  /** Its database, with failures told as this catalog's. */
  private readonly explained: Queryable;
  /** The same, refusing to read tables that have lost rows. */
  private readonly guarded: Queryable;
  private readonly counts: RecordedCounts;
  /** The steps of the Neighbors tables that have been found whole, by their radii. */
  private readonly checkedBuilds = new Map<number, BuildStep[]>();
  private readonly rows: RowReader;
  private readonly bulk: PositionReader;
  private readonly packed: PackedReader;

  constructor(
    readonly name: string,
    readonly database: Database,
    private readonly stored: CatalogVersion,
  ) {
    this.version = stored.id;
    this.shape = stored.descriptor;
    const { attached, packed } = this.shape;
    this.source = attached
      ? new AttachedRowSource(stored.id, this.shape, attached)
      : new RowSource(stored.id, this.shape);
    this.explained = failingAs(name, database, attached);
    this.counts = new RecordedCounts(name, this.explained, stored);
    this.guarded = new DamageWatch(this.counts, !this.shape.shards).guard(this.explained);
    this.rows = new RowReader(this.guarded, this.source);
    this.bulk = new PositionReader(this.guarded, this.source, stored, this.counts);
    const pages = packed && new PageReader(this.guarded, stored.id, this.shape, packed, this.counts);
    this.packed = new PackedReader(this, this.bulk, pages);
  }

  get idType(): 'long' | 'text' {
    return this.source.idType;
  }

  readonly estimate = (spans: readonly Span[]): number => this.stored.density.estimate(spans);

  async keptCells(order: number, context: QueryContext): Promise<CellCounts | undefined> {
    if (order > KEPT_ORDER) return undefined;
    const cells = await readCells(this.guarded, this.stored.id, order, context);
    if (!cells) throw this.counts.damage('its counts by sky cell are gone');
    return cells;
  }

  async positions(request: PositionRequest, context: QueryContext): Promise<Positions> {
    const { method, spans, filter } = request;
    const filtered = columnsOfFilter(filter);
    const swept = method === 'SWEEP' && (!filter || (this.sweeps(filtered) && this.packed.suitsSpans(spans, filtered)));
    const positions = await (swept ? this.sweep(request, context) : this.bulk.fromRows(request, context));
    context.rowsExamined += positions.ra.length;
    return positions;
  }

  /** An attached table's blocks may hold rows that have been deleted, and its own columns have their own order. */
  sweeps(columns: readonly number[]): boolean {
    return !this.shape.attached && !this.shape.shards && columns.every((column) => this.packed.has(column));
  }

  scan(request: ScanRequest, context: QueryContext): AsyncIterable<LazyBatch> | undefined {
    const { cover, filter, likely } = request;
    const columns = [...new Set([...request.columns, ...columnsOfFilter(filter)])];
    if (cover.index !== 'ZONES' || !this.sweeps(columns)) return undefined;
    if (Math.min(likely / selectivity(filter), this.estimate(cover.ranges)) < LEAST_SCANNED) return undefined;
    if (cover === SKY_COVER) return this.packed.scanAll(request, context);
    return this.packed.suitsSpans(cover.ranges, columns) ? scanBatches(this, request, context) : undefined;
  }

  async search(search: Search, context: QueryContext): Promise<FoundRow[]> {
    // An attached table's blocks may hold rows that have been deleted.
    const packed = !this.shape.attached && (await searchBlocks(this, this.bulk, search, context));
    if (packed) return packed;
    const found: FoundRow[] = [];
    await this.walk(search, context, (row) => found.push(row));
    return found;
  }

  async count({ cover, filter }: Selection, context: QueryContext): Promise<number> {
    if (cover === SKY_COVER && !filter && !this.shape.attached) return this.shape.rowCount!;
    let count = 0;
    const scan =
      filter && this.scan({ cover, filter, columns: [], batchRows: COUNTED_ROWS, likely: Infinity }, context);
    if (scan) {
      for await (const { length } of scan) count += length;
      return count;
    }
    for (let rest = withRanges(cover, (ranges) => ranges.filter(({ inside }) => inside)); rest.ranges.length > 0;) {
      const [first, later] = splitCover(rest, MOST_WALKED, this.source.maxRanges, this.estimate);
      const rows = await this.rows.count(first, filter, context);
      if (first.index === 'ZONES')
        await this.checkCount(first.ranges, this.source.seesAll(filter) ? rows : undefined, context);
      context.ranges += first.ranges.length;
      context.rowsExamined += rows;
      [count, rest] = [count + rows, later];
    }
    const edge = withRanges(cover, (ranges) => ranges.filter(({ inside }) => !inside));
    await this.walk({ cover: edge, filter, columns: [], limit: Infinity }, context, () => count++);
    return count;
  }

  async find(texts: readonly string[], context: QueryContext): Promise<PointRow[]> {
    const parsed = [...new Set(texts)].filter((id) => id.isWellFormed()).flatMap((id) => parseId(this, id) ?? []);
    const ids = this.idType === 'long' ? BigInt64Array.from(parsed as bigint[]) : (parsed as string[]);
    return this.rows.at(await placesOfIds(this.guarded, this.version, this.shape.rowCount!, ids, context), [], context);
  }

  async vectors(
    points: IdentifiedPositions,
    columns: readonly number[],
    context: QueryContext,
  ): Promise<ColumnVector[]> {
    const { ordinals } = points;
    const paged = new Set(columns.filter((column) => this.packed.has(column)));
    if (!ordinals || paged.size === 0 || !this.packed.suitsRows(ordinals, paged.size))
      return this.lookUp(points, columns, context);
    const rest = columns.filter((column) => !paged.has(column));
    const [fromPages, fromRows] = await Promise.all([
      this.packed.vectors(
        ordinals,
        columns.filter((column) => paged.has(column)),
        context,
      ),
      rest.length > 0 ? this.lookUp(points, rest, context) : [],
    ]);
    return columns.map((column) => (paged.has(column) ? fromPages : fromRows).shift()!);
  }

  async neighborTable(radiusArcsec: number, context: QueryContext): Promise<NeighborReader | undefined> {
    const fail = (error: unknown): never => {
      throw error instanceof DatabaseError ? unavailable(this.name, error) : error;
    };
    const builds = await listBuilds(this.database, this.version, context).catch(fail);
    const radius = builds.find((own) => isWhole(own) && own.radiusArcsec >= radiusArcsec)?.radiusArcsec;
    if (radius === undefined) return undefined;
    const checked = this.checkedBuilds.get(radius);
    const steps =
      checked ?? (await listSteps(this.database, this.version, radius, new QueryContext(context.signal)).catch(fail));
    const reader = new NeighborReader(
      this.guarded,
      this.source,
      this.version,
      { radiusArcsec: radius, steps },
      this.counts,
    );
    if (!checked) await reader.checkBriefly(context);
    this.checkedBuilds.set(radius, steps);
    return reader;
  }

  /** Reads all that is stored of it but its neighbors, and throws at the first fault. */
  verify(context: QueryContext): Promise<void> {
    return verifyVersion(this.explained, this.stored, this.counts, context);
  }

  /** For an attached table. */
  async unindexedRows(context: QueryContext): Promise<number> {
    return Number((await this.guarded.query((this.source as AttachedRowSource).countUnindexed(), context))[0][0]);
  }

  private async sweep(request: PositionRequest, context: QueryContext): Promise<Positions> {
    const { filter } = request;
    const positions = await this.bulk.fromBlocks(filter ? { ...request, ids: true } : request, context);
    const passing = await keepPassing(this, positions, filter, context);
    return request.ids || !filter ? passing : { ...passing, ids: undefined, ordinals: undefined };
  }

  private async lookUp(
    points: IdentifiedPositions,
    columns: readonly number[],
    context: QueryContext,
  ): Promise<ColumnVector[]> {
    const vectors = await this.rows.vectorsAt(points, columns, context);
    if (!vectors) throw new CatalogChanged(this.name);
    return vectors;
  }

  /** For the count of some spans, which is known only as their total. */
  private async checkCount(spans: readonly Span[], total: number | undefined, context: QueryContext): Promise<void> {
    const runs = wholeZones(spans);
    const isOneRun = runs.length === 1 && runs[0].last - runs[0].first + 1 === spans.length;
    for (const run of runs) await this.counts.checkRead(run, isOneRun ? total : undefined, context);
  }

  /** Reads along the cover, statement by statement, until `limit` rows have passed the exact test. */
  private async walk(
    { cover, filter, columns, after, limit }: Search,
    context: QueryContext,
    visit: (row: FoundRow) => void,
  ): Promise<void> {
    let rest = after ? coverFrom(cover, after) : cover;
    const whole = cover.index === 'ZONES' ? wholeZones(cover.ranges) : [];
    // Each further statement asks for more, since the filter or the exact test is turning rows down.
    for (let passed = 0, effort = 1.25; rest.ranges.length > 0; effort *= 2) {
      const wanted = (limit - passed) * effort;
      const [first, later] = splitCover(
        rest,
        Math.min(MOST_WALKED, Math.max(LEAST_WALKED, 4 * wanted)),
        this.source.maxRanges,
        this.estimate,
      );
      const most = roundLength(Math.min(MOST_RETURNED, Math.ceil(wanted)));
      const rows = await this.rows.page(first, { columns, filter, after, limit: most }, context);
      context.ranges += first.ranges.length;
      if (whole.length > 0 && first.index === 'ZONES') {
        const decs = rows.map(({ dec }) => dec);
        const last = rows.length === most ? zoneOf(decs[most - 1]) - 1 : first.ranges[first.ranges.length - 1].zone;
        const begun = after && zoneOf(after.dec);
        for (const run of runsWithin(whole, { first: first.ranges[0].zone, last }, begun)) {
          const sawAll = this.source.seesAll(filter) && run.first !== begun;
          await this.counts.checkRead(run, sawAll ? countInRun(decs, run) : undefined, context);
        }
      }
      const inRegion = rowTest(first);
      for (const [k, row] of rows.entries()) {
        if (context.isDue(k)) await context.pause();
        if (!inRegion(row)) continue;
        visit(row);
        if (++passed === limit) return;
      }
      after = rows.length === most ? keyOf(this, rows[most - 1]) : undefined;
      rest = after ? coverFrom(rest, after) : later;
    }
  }
}

export function keyOf(catalog: Catalog, { ra, dec, id, htm }: FoundRow): RowKey {
  return { ra, dec, id: parseId(catalog, id)!, htm };
}
