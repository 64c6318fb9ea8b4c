import { Coverer, type ZoneCover } from '../../catalog/cover.js';
import { strips } from '../../catalog/strips.js';
import { ARCSEC_PER_DEG } from '../../sphere/angle.js';
import { MAX_RANGES } from '../../store/dialect.js';
import type { NeighborReader } from '../../store/neighbor-table.js';
import { chunksOf } from '../../store/sql.js';
import { pageOf, type Page } from '../cursor.js';
import { decodeMatchCursor, encodeMatchCursor, matchPage, type MatchKey } from '../match/page.js';
import { MatchRun } from '../match/run.js';
import { pointOfKey, type Point } from '../point.js';
import type { Session } from '../session.js';
import { asMatch, type NeighborQuery } from './query.js';
import { storedPairs } from './stored-pairs.js';

export interface NeighborPair {
  readonly point: Point;
  readonly neighbor: Point;
  readonly separationArcsec: number;
}

/** The pairs of a catalog's points within a radius: from its Neighbors table if that will do, and live if not. */
export class NeighborSearch {
  readonly run: MatchRun;
  private readonly after?: MatchKey;
  private opening?: Promise<NeighborReader | undefined>;

  constructor(
    private readonly session: Session,
    private readonly query: NeighborQuery,
    after?: string | null,
  ) {
    this.run = new MatchRun(session, asMatch(query));
    this.after = after == null ? undefined : decodeMatchCursor(this.run.query, after);
  }

  async table(): Promise<NeighborReader | undefined> {
    return (this.opening ??= this.query.catalog.neighborTable?.(this.query.radiusArcsec, this.run.context));
  }

  /** Both ways give the same pairs in the same order, so a cursor of one serves the other. */
  async page(first: number): Promise<Page<NeighborPair>> {
    const table = await this.table();
    if (!table) {
      const page = await matchPage(this.run, first, this.after);
      const nodes = page.nodes.map(({ members, figures, index }) => ({
        point: members[0]!,
        neighbor: members[1]!,
        separationArcsec: figures.separationArcsec(index, 1)!,
      }));
      return { ...page, nodes };
    }
    const { catalog } = this.query;
    const { ranges: spans, contains } = await this.cover();
    const after = this.after && { point: this.after.anchor, neighbor: this.after.ids[1]! };
    const found: NeighborPair[] = [];
    for await (const pairs of storedPairs(
      table,
      { spans, radius: this.radius, after, wanted: first + 1 },
      this.run.context,
    )) {
      for (const { point, neighbor, separation } of pairs) {
        if (!contains(point.ra, point.dec)) continue;
        found.push({
          point: pointOfKey(catalog, point),
          neighbor: pointOfKey(catalog, neighbor),
          separationArcsec: separation * ARCSEC_PER_DEG,
        });
      }
      if (found.length > first) break;
    }
    return pageOf(found, first, ({ point, neighbor }) => encodeMatchCursor(this.run.query, [point, neighbor]));
  }

  async count(): Promise<number> {
    const table = await this.table();
    if (!table) return this.run.count();
    const { ranges, contains } = await this.cover();
    const { radius } = this;
    const { context } = this.run;
    let count = 0;
    for (const strip of strips(
      ranges.filter(({ inside }) => inside),
      (span) => this.query.catalog.estimate([span]),
    )) {
      for (const spans of chunksOf(strip, MAX_RANGES)) count += await table.count({ spans, radius }, context);
    }
    for await (const pairs of storedPairs(table, { spans: ranges.filter(({ inside }) => !inside), radius }, context)) {
      count += pairs.filter(({ point }) => contains(point.ra, point.dec)).length;
    }
    return count;
  }

  private get radius(): number {
    return this.query.radiusArcsec / ARCSEC_PER_DEG;
  }

  private cover(): Promise<ZoneCover> {
    return new Coverer(this.query.region, this.session.gateway.cache, this.run.context).byZones();
  }
}
