import type { Value } from '../table/table.js';
import type { HtmRange } from '../indexing/htm-cover.js';
import { mergeSpans, wholeZonesFrom, type Span } from '../indexing/spans.js';
import { zoneOf } from '../indexing/zones.js';
import { vectorFrom } from '../table/build-vector.js';
import { idTexts, type Id } from '../table/ids.js';
import type { IdentifiedPositions } from '../table/positions.js';
import type { ColumnVector } from '../table/vector.js';
import type { QueryContext } from '../query-context.js';
import { textOf, type Queryable, type Row } from './database.js';
import type { IndexRange, RangeScan } from './dialect.js';
import type { Filter } from '../table/filter.js';
import { HTM_KEY, ZONE_KEY } from './layout.js';
import type { RowSource } from './row-source.js';
import { chunksOf, join, limit, raw, sql, type Sql } from './sql.js';

/** A point with some of its columns, in the order in which they were asked for. */
export interface PointRow {
  readonly id: string;
  readonly ra: number;
  readonly dec: number;
  readonly values: readonly Value[];
}

/** Ranges of one of the two spatial indexes. */
type IndexRanges =
  | { readonly index: 'ZONES'; readonly ranges: readonly Span[] }
  | { readonly index: 'HTM'; readonly ranges: readonly HtmRange[] };

/** A row's place in either index. */
export interface RowKey {
  readonly ra: number;
  readonly dec: number;
  readonly id: Id;
  /** As stored, for a row that was found by it. */
  readonly htm?: number;
}

/** A row's primary key. */
export interface RowPlace {
  readonly zone: number;
  readonly ra: number;
  readonly id: Id;
}

const POINT = [raw('r.id'), raw('r.ra'), raw('r.decl')];
export const NO_VALUES: readonly Value[] = [];

export function spanRange({ zone, raMin, raMax }: Span): IndexRange {
  return { prefix: [zone], min: raMin, max: raMax };
}

/** How many spans, from `start` on, one statement can walk. Whole zones are one range, however many they are. */
export function spansInStatement(spans: readonly Span[], maxRanges: number, start = 0): number {
  return Math.max(Math.min(maxRanges, spans.length - start), wholeZonesFrom(spans, start));
}

/** The ranges of the zone key for the spans of one statement. */
export function zoneRanges(spans: readonly Span[]): IndexRange[] {
  if (wholeZonesFrom(spans) < spans.length) return mergeSpans(spans).map(spanRange);
  return [{ prefix: [], min: spans[0].zone, max: spans[0].zone + spans.length }];
}

/** The statements that read a version's rows one by one. */
export class RowReader {
  constructor(
    private readonly database: Queryable,
    private readonly source: RowSource,
  ) {}

  /** The first rows of the ranges after a key, in the order of their index. */
  async page(
    ranges: IndexRanges,
    query: { columns: readonly number[]; filter?: Filter; after?: RowKey; limit: number },
    context: QueryContext,
  ): Promise<(PointRow & { readonly htm?: number })[]> {
    const { columns, joins, where } = this.source.project(query.columns, query.filter);
    const byHtm = ranges.index === 'HTM';
    const conditions = [where, query.after && notUpTo(query.after, byHtm)].filter((part) => part !== undefined);
    const scan = this.database.dialect.scan({
      ...this.walk(ranges),
      select: join([...POINT, ...columns, ...(byHtm ? [raw('r.htm')] : [])]),
      joins,
      where: conditions.length > 0 ? join(conditions, ' AND ') : undefined,
      ordered: true,
    });
    const rows = await this.database.query(sql`${scan} ${limit(query.limit)}`, context);
    context.rowsExamined += rows.length;
    return context.map(rows, (row) => {
      const point = this.pointRow(row, query.columns);
      return byHtm ? { ...point, htm: Number(row[row.length - 1]) } : point;
    });
  }

  async count(ranges: IndexRanges, filter: Filter | undefined, context: QueryContext): Promise<number> {
    const { joins, where } = this.source.project([], filter);
    const scan = this.database.dialect.scan({
      ...this.walk(ranges),
      select: raw('COUNT(*)'),
      joins,
      where,
      ordered: false,
    });
    return Number((await this.database.query(scan, context))[0][0]);
  }

  /** Those that exist of some distinct rows, in no order. */
  async at(places: readonly RowPlace[], wanted: readonly number[], context: QueryContext): Promise<PointRow[]> {
    const { columns, joins } = this.source.project(wanted);
    const found: PointRow[] = [];
    const select = join([...POINT, ...columns]);
    for (const chunk of chunksOf(places, this.source.maxKeys)) {
      const keys = chunk.map(({ zone, ra, id }) => [zone, ra, id]);
      const statement = this.database.dialect.lookUp({ table: this.source.table, key: ZONE_KEY, keys, select, joins });
      const rows = await this.database.query(statement, context);
      found.push(...(await context.map(rows, (row) => this.pointRow(row, wanted))));
    }
    return found;
  }

  /** Columns of some points, in their order. Undefined if a row is not there. */
  async vectorsAt(
    { ra, dec, ids }: IdentifiedPositions,
    columns: readonly number[],
    context: QueryContext,
  ): Promise<ColumnVector[] | undefined> {
    const places = new Map<Id, RowPlace>();
    ra.forEach((_, row) => places.set(ids[row], { zone: zoneOf(dec[row]), ra: ra[row], id: ids[row] }));
    const found = await this.at([...places.values()], columns, context);
    const valuesById = new Map(found.map(({ id, values }) => [id, values]));
    const rows = idTexts(ids).map((id) => valuesById.get(id));
    if (rows.includes(undefined)) return undefined;
    const vectors: ColumnVector[] = [];
    for (const [k, column] of columns.entries()) {
      vectors.push(vectorFrom(this.source.descriptor.columns[column], rows.length, (row) => rows[row]![k]));
      await context.pause();
    }
    return vectors;
  }

  private walk({ index, ranges }: IndexRanges): Pick<RangeScan, 'table' | 'index' | 'key' | 'ranges'> {
    const { table } = this.source;
    if (index === 'ZONES') return { table, key: ZONE_KEY, ranges: zoneRanges(ranges) };
    return {
      table,
      index: 'htm',
      key: HTM_KEY,
      ranges: ranges.map(({ start, end }) => ({ prefix: [], min: start, max: end + 1 })),
    };
  }

  private pointRow(row: Row, columns: readonly number[]): PointRow {
    const values =
      columns.length === 0 ? NO_VALUES : columns.map((column, k) => this.source.decode(row[POINT.length + k], column));
    return { id: textOf(row[0]), ra: row[1] as number, dec: row[2] as number, values };
  }
}

/** The ranges already begin at the key's place, so only the rows that share that place remain to be left out. */
function notUpTo({ ra, dec, id, htm }: RowKey, byHtm: boolean): Sql {
  if (byHtm) return sql`(r.htm <> ${htm!} OR r.id > ${id}) IS TRUE`;
  return sql`(r.zone <> ${zoneOf(dec)} OR r.ra <> ${ra} OR r.id > ${id}) IS TRUE`;
}
