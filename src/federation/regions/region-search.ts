import { z } from 'zod';
import { compute } from '../../catalog/compute/compute.js';
import { errorIn, quoted } from '../../errors.js';
import { circlesTouch, pyramidRanges } from '../../indexing/pyramid.js';
import { compareText } from '../../table/ids.js';
import { capArea, isPoint } from '../../region/algebra/half-spaces.js';
import type { HalfSpace, Region } from '../../region/region.js';
import { circle } from '../../region/shapes.js';
import type { Position } from '../../sphere/position.js';
import type { CollectionReader, StoredRegion } from '../../store/regions/read.js';
import type { QueryContext } from '../../query-context.js';
import { decodeCursor, encodeCursor, pageOf, type Page } from '../cursor.js';
import type { Session } from '../session.js';
import { MOST_BYTES, testOf, withCollection } from './collection.js';

interface RegionQuery {
  readonly collection: string;
  readonly containing?: Position;
  readonly overlapping?: Region;
  readonly inside?: Region;
  readonly covering?: Region;
}

/** By name: true where the pyramid alone shows that a region meets the conditions, false where its tree must tell. */
type Candidates = Map<string, boolean>;

/** The regions of a collection that meet some conditions, in byte order of their names. */
export class RegionSearch {
  readonly context: QueryContext;
  /** No name is empty, so every one comes after the empty string. */
  private readonly after: string;
  private bounding?: Promise<HalfSpace[] | undefined>;

  constructor(
    private readonly session: Session,
    private query: RegionQuery,
    after?: string | null,
  ) {
    this.context = session.newContext();
    this.after = after == null ? '' : decodeCursor(after, [query.collection], z.string());
  }

  page(first: number): Promise<Page<StoredRegion>> {
    return this.read(async (reader, bounds) => {
      const candidates: Candidates = bounds
        ? await this.firstCandidates(reader, bounds, first + 1)
        : new Map((await reader.names(this.after, first + 1)).map((name) => [name, true]));
      const found: StoredRegion[] = [];
      let bytes = 0;
      for await (const stored of reader.regions([...candidates.keys()].sort(compareText))) {
        if (!candidates.get(stored.name) && !(await this.meets(stored.name, stored.region))) continue;
        found.push(stored);
        if (found.length > first || bytes > MOST_BYTES) {
          return this.pageOf(found, found.length - 1);
        }
        bytes += stored.bytes;
      }
      return this.pageOf(found, first);
    });
  }

  count(): Promise<number> {
    return this.read(async (reader, bounds) => {
      if (!bounds) return reader.collection.regionCount;
      let count = 0;
      const unsure = new Set<string>();
      await this.scan(reader, bounds, async (name, exact) => {
        if (!exact) unsure.add(name);
        else if (await this.meets(name, exact)) count++;
      });
      for await (const { name, region } of reader.regions([...unsure])) if (await this.meets(name, region)) count++;
      return count;
    });
  }

  private pageOf(found: readonly StoredRegion[], length: number): Page<StoredRegion> {
    return pageOf(found, length, ({ name }) => encodeCursor([this.query.collection], name));
  }

  private async read<T extends object | number>(
    task: (reader: CollectionReader, bounds?: HalfSpace[]) => Promise<T>,
  ): Promise<T> {
    const bounds = await (this.bounding ??= this.tightestBounds());
    return withCollection(this.session, this.query.collection, this.context, (reader) => task(reader, bounds));
  }

  /** Every answer touches the place of each condition, so the smallest is searched. Undefined if there is none. */
  private async tightestBounds(): Promise<HalfSpace[] | undefined> {
    // Everything covers an empty region, so that condition has no place to search.
    if (this.query.covering && (await isNothing(this.query.covering, this.context)))
      this.query = { ...this.query, covering: undefined };
    const { containing, overlapping, inside, covering } = this.query;
    if (containing) return [circle(containing.ra, containing.dec, 0)];
    const all = await Promise.all(
      [overlapping, inside, covering].filter((region) => region !== undefined).map((region) => this.boundsOf(region)),
    );
    const area = (caps: readonly HalfSpace[]): number => caps.reduce((sum, cap) => sum + capArea(cap), 0);
    return all.sort((a, b) => area(a) - area(b))[0];
  }

  private async boundsOf(region: Region): Promise<HalfSpace[]> {
    if (region.kind === 'halfSpace') return [region];
    const { session, context } = this;
    const name = `caps:${await compute(context, 'fingerprint', region)}`;
    return session.gateway.cache.remember(name, () => compute(context, 'boundingCaps', region), context);
  }

  /** Candidates after the cursor, among which are the next `wanted` answers. */
  private async firstCandidates(reader: CollectionReader, bounds: HalfSpace[], wanted: number): Promise<Candidates> {
    const candidates: Candidates = new Map();
    let sure: string[] = [];
    let last: string | undefined;
    await this.scan(reader, bounds, async (name, exact) => {
      if (compareText(name, this.after) <= 0 || (last !== undefined && compareText(name, last) > 0)) return;
      if (!exact) candidates.set(name, false);
      else if ((await this.meets(name, exact)) && sure.push(name) > 2 * wanted) {
        sure = sure.sort(compareText).slice(0, wanted);
        last = sure[wanted - 1];
      }
    });
    for (const name of sure.sort(compareText).slice(0, wanted)) candidates.set(name, true);
    return candidates;
  }

  /** Visits each circle of the pyramid that touches the bounds. One that is a whole region is handed over. */
  private async scan(
    reader: CollectionReader,
    bounds: readonly HalfSpace[],
    visit: (name: string, exact?: HalfSpace) => Promise<void>,
  ): Promise<void> {
    for await (const batch of reader.circles(pyramidRanges(bounds, reader.collection.scales))) {
      for (const { name, circle, exact } of batch) {
        if (!bounds.some((bound) => circlesTouch(bound, circle))) continue;
        await visit(name, exact ? circle : undefined);
        await this.context.pause();
      }
    }
  }

  private async meets(name: string, region: Region): Promise<boolean> {
    const { containing, overlapping, inside, covering } = this.query;
    const { context } = this;
    try {
      return (
        (!containing || (await testOf(region, context))(containing.ra, containing.dec)) &&
        (!overlapping || (await compute(context, 'overlaps', region, overlapping))) &&
        (!inside || ((await compute(context, 'covers', inside, region)) && !(await isNothing(region, context)))) &&
        (!covering || (await compute(context, 'covers', region, covering)))
      );
    } catch (error) {
      throw errorIn(`Comparing with the stored region ${quoted(name)}`, error);
    }
  }
}

/** It has no area, and is not a lone position either. */
async function isNothing(region: Region, context: QueryContext): Promise<boolean> {
  return !isPoint(region) && compute(context, 'isEmpty', region);
}
