import type { Cache } from '../cache/cache.js';
import type { HtmRange } from '../indexing/htm-cover.js';
import { ALL_SPANS, mergeSpans, type CoverSpan } from '../indexing/spans.js';
import { zoneCover } from '../indexing/zone-cover.js';
import { compilePredicate, pointTest, pointTestInSteps, type Predicate } from '../region/predicate.js';
import type { Region } from '../region/region.js';
import { WHOLE_SKY } from '../region/shapes.js';
import { RANGE_COST, ROW_COST } from '../store/read-costs.js';
import type { QueryContext } from '../query-context.js';
import type { Catalog } from './catalog.js';
import { compute } from './compute/compute.js';

export type SpatialIndex = 'AUTO' | 'ZONES' | 'HTM';

export type PointTest = (ra: number, dec: number) => boolean;

interface CoverOf<Index, Range> {
  readonly index: Index;
  /** They hold all of the region, and perhaps more. */
  readonly ranges: readonly Range[];
  /** The exact test, for rows of the ranges that are not `inside`. */
  readonly contains: PointTest;
  readonly region: Region;
}

export type ZoneCover = CoverOf<'ZONES', CoverSpan>;
export type Cover = ZoneCover | CoverOf<'HTM', HtmRange>;

export const SKY_COVER: ZoneCover = { index: 'ZONES', ranges: ALL_SPANS, contains: () => true, region: WHOLE_SKY };

const HTM_RANGES = { circle: 32, other: 512 };

/** Rows are clustered by zone, so a row found by HTM costs a second look-up; and its covers are looser. */
const HTM_ROW_COST = 3;
/** Making an HTM cover and caching it takes about 2 ms, in which this many ranges could be read. */
const HTM_COVER_RANGES = 128;

/** The tests of predicates that the cache still holds in memory. A polygon's test has an index that is slow to build. */
const tests = new WeakMap<Predicate, PointTest>();

/** Makes a region's covers through the cache. */
export class Coverer {
  private key?: Promise<string>;

  constructor(
    private readonly region: Region | undefined,
    private readonly cache: Cache,
    private readonly context: QueryContext,
  ) {}

  async byZones(): Promise<ZoneCover> {
    const { region } = this;
    if (!region) return SKY_COVER;
    // A circle's spans and test take less time to make than to look up.
    if (region.kind === 'halfSpace') {
      return { index: 'ZONES', ranges: zoneCover(region), contains: pointTest(compilePredicate(region)), region };
    }
    const [ranges, contains] = await Promise.all([
      this.remember('zones', (of) => compute(this.context, 'zoneCover', of)),
      this.test(),
    ]);
    return { index: 'ZONES', ranges, contains, region };
  }

  async byIndex(index: SpatialIndex, catalog: Catalog): Promise<Cover> {
    if (index === 'ZONES' || !catalog.isIndexed) return this.byZones();
    const region = this.region ?? WHOLE_SKY;
    const most = region.kind === 'halfSpace' ? HTM_RANGES.circle : HTM_RANGES.other;
    if (index === 'AUTO') {
      // Zones win unless the region is tall and its rows are few, when most spans would be opened for nothing.
      const zones = await this.byZones();
      if (!this.region || zones.ranges.length <= most + HTM_COVER_RANGES) return zones;
      const saved = (mergeSpans(zones.ranges).length - most - HTM_COVER_RANGES) * (RANGE_COST / ROW_COST);
      if (saved <= (HTM_ROW_COST - 1) * catalog.estimate(zones.ranges)) return zones;
    }
    const [ranges, contains] = await Promise.all([
      this.remember(`htm:${most}`, (of) => compute(this.context, 'htmCover', of, most)),
      this.test(),
    ]);
    return { index: 'HTM', ranges, contains, region };
  }

  private async test(): Promise<PointTest> {
    const predicate = await this.remember('predicate', (of) => compute(this.context, 'compilePredicate', of));
    if (!tests.has(predicate)) tests.set(predicate, await this.context.finish(pointTestInSteps(predicate)));
    return tests.get(predicate)!;
  }

  private async remember<T extends object>(what: string, make: (region: Region) => Promise<T>): Promise<T> {
    const region = this.region ?? WHOLE_SKY;
    this.key ??= compute(this.context, 'fingerprint', region);
    return this.cache.remember(`${what}:${await this.key}`, () => make(region), this.context);
  }
}
