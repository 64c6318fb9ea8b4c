// All that a query asks of catalogs: the same searches and matches that GraphQL runs.
import { type Catalog, type Cutoff, type LazyBatch } from '../../catalog/catalog.js';
import { selectivity } from '../../catalog/check-filter.js';
import { vectorsOfPoints } from '../../catalog/columns.js';
import type { MatchQuery } from '../../federation/match/query.js';
import { MatchRun } from '../../federation/match/run.js';
import { matchTable } from '../../federation/match/table.js';
import { BATCH_VALUES, PointSearch } from '../../federation/point-search.js';
import { positionsOf } from '../../federation/point.js';
import type { Session } from '../../federation/session.js';
import type { Batch } from '../../table/table.js';
import type { Region } from '../../region/region.js';
import { circle } from '../../region/shapes.js';
import { ARCSEC_PER_DEG, MARGIN_DEG } from '../../sphere/angle.js';
import { QueryContext } from '../../query-context.js';
import { chunksOf } from '../../store/sql.js';
import { valuesOf } from '../../table/value-at.js';
import type { Filter, FilterValue } from '../../table/filter.js';
import type { PushedSelection } from './push-down.js';

/** A row of `catalog` that passes the filter and lies within `radius` degrees, or a hair beyond. */
export interface Partner {
  readonly catalog: Catalog;
  readonly filter?: Filter;
  readonly radius: number;
}

/** Past this many ids, covering their positions costs more than it is likely to save. */
const MAX_IDS_LOOKED_UP = 1000;
/** Any small radius will do, if it is well above the distance from a boundary within which a point is in doubt. */
const ABOUT_A_POINT_DEG = 1e-6;

export class CatalogReader {
  constructor(private readonly session: Session) {}

  async estimate(catalog: Catalog, { region, filter }: PushedSelection): Promise<number> {
    const ids = idsOf(filter, catalog);
    if (ids) return ids.length;
    const cover = await new PointSearch(this.session, { catalog, region, index: 'ZONES' }).cover();
    return cover.index === 'ZONES' ? catalog.estimate(cover.ranges) * selectivity(filter) : 0;
  }

  async count(catalog: Catalog, selection: PushedSelection): Promise<number> {
    return (await this.search(catalog, selection)).count();
  }

  async *rows(
    catalog: Catalog,
    selection: PushedSelection,
    columns: readonly number[],
    likely?: number,
  ): AsyncGenerator<Batch> {
    yield* (await this.search(catalog, selection)).table(columns, likely).batches;
  }

  /** The same, of which only `width` columns are likely to be read. */
  async *lazyRows(
    catalog: Catalog,
    selection: PushedSelection,
    columns: readonly number[],
    width: number,
    likely?: number,
    cutoff?: Cutoff,
  ): AsyncGenerator<LazyBatch> {
    yield* (await this.search(catalog, selection)).lazyBatches(columns, width, likely, cutoff);
  }

  /** The rows that have any of some distinct ids. */
  async *rowsWithIds(catalog: Catalog, ids: readonly Batch[], columns: readonly number[]): AsyncGenerator<Batch> {
    const context = this.session.newContext();
    const step = Math.ceil(BATCH_VALUES / (columns.length + 3));
    for (const { vectors } of ids) {
      for (const some of chunksOf(valuesOf(vectors[0]).map(String), step)) {
        const found = await catalog.find(some, context);
        context.rowsExamined += found.length;
        if (found.length === 0) continue;
        yield {
          length: found.length,
          vectors: await vectorsOfPoints(catalog, positionsOf(catalog, found), columns, context),
        };
      }
    }
  }

  /** For the gateway's own work on rows. */
  newContext(): QueryContext {
    return new QueryContext(this.session.signal);
  }

  /** A row for each pair, in the order of the anchors. `columns` has those of the anchor, and those of the partner. */
  pairs(
    anchor: PushedSelection & { catalog: Catalog },
    partner: Partner,
    columns: readonly (readonly number[])[],
  ): AsyncIterable<Batch> {
    const members = [anchor, partner].map(({ catalog, filter }) => ({ catalog, filter, role: 'MUST' as const }));
    const limit = Math.min(partner.radius + MARGIN_DEG, 180) * ARCSEC_PER_DEG;
    const query: MatchQuery = {
      members,
      criterion: { kind: 'radiusArcsec', limit },
      find: 'ALL',
      region: anchor.region,
    };
    const wanted = columns.flatMap((own, member) =>
      own.map((column) => ({ ...members[member].catalog.shape.columns[column], from: { member, column } })),
    );
    return matchTable(new MatchRun(this.session, query), wanted).batches;
  }

  /** A search goes by position, so rows that are asked for by id are first located by the index on ids. */
  private async search(catalog: Catalog, { region, filter }: PushedSelection): Promise<PointSearch> {
    const ids = idsOf(filter, catalog);
    if (!ids) return new PointSearch(this.session, { catalog, region, filter });
    const points = await catalog.find(ids.map(String), this.session.newContext());
    const places: Region = { kind: 'union', parts: points.map(({ ra, dec }) => circle(ra, dec, ABOUT_A_POINT_DEG)) };
    const narrowed: Region = region ? { kind: 'intersection', parts: [places, region] } : places;
    return new PointSearch(this.session, { catalog, region: narrowed, filter });
  }
}

/** A few ids, one of which every row that passes the filter has. Only a catalog with indexes can look them up. */
export function idsOf(filter: Filter | undefined, catalog: Catalog): readonly FilterValue[] | undefined {
  if (filter?.op === 'and') return filter.parts.map((part) => idsOf(part, catalog)).find((ids) => ids);
  if (!catalog.isIndexed || !filter || !('column' in filter) || filter.column !== catalog.shape.key.id)
    return undefined;
  if (filter.op === '=') return [filter.value];
  return filter.op === 'in' && filter.values.length <= MAX_IDS_LOOKED_UP ? filter.values : undefined;
}
