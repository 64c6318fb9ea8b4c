import type { PointTest } from '../../catalog/cover.js';
import { isName } from '../../catalog/regions/record.js';
import { badInput, limitExceeded, quoted, SkygraphError } from '../../errors.js';
import { compilePredicate, pointTestInSteps } from '../../region/predicate.js';
import type { Region } from '../../region/region.js';
import { DatabaseError, type Database } from '../../store/database.js';
import { readCollection, type CollectionReader } from '../../store/regions/read.js';
import type { QueryContext } from '../../query-context.js';
import { listingHint, phrase } from '../../vocabulary.js';
import type { Session } from '../session.js';

/** The JSON of the regions that one answer may hold in memory: a few dozen survey MOCs. */
export const MOST_BYTES = 64 * 2 ** 20;

/** Gives `task` the database that holds the stored regions, and words its failures for the caller. */
export async function withRegionDatabase<T>(session: Session, task: (database: Database) => Promise<T>): Promise<T> {
  try {
    return await task(session.gateway.databases[0]);
  } catch (cause) {
    if (!(cause instanceof DatabaseError)) throw cause;
    const message = 'The stored regions are unavailable: their database did not answer or refused. Try again later.';
    throw new SkygraphError('CATALOG_UNAVAILABLE', message, { cause });
  }
}

/** Runs `task`, perhaps twice, on one state of a collection. */
export async function withCollection<T extends object | number>(
  session: Session,
  name: string,
  context: QueryContext,
  task: (reader: CollectionReader) => Promise<T>,
): Promise<T> {
  const result = isName(name)
    ? await withRegionDatabase(session, (database) => readCollection(database, name, context, task))
    : undefined;
  if (result !== undefined) return result;
  throw badInput(phrase`There is no collection named ${quoted(name)}.${listingHint('collections')}`);
}

/** The regions of those names, in their order. Each must exist. */
export async function findRegions(session: Session, collection: string, names: readonly string[]): Promise<Region[]> {
  const found = await withCollection(session, collection, session.newContext(), async (reader) => {
    const regions = new Map<string, Region>();
    let bytes = 0;
    for await (const stored of reader.regions([...new Set(names)].filter(isName))) {
      regions.set(stored.name, stored.region);
      if ((bytes += stored.bytes) > MOST_BYTES) throw limitExceeded('The stored regions are too large to use at once.');
    }
    return regions;
  });
  const missing = names.find((name) => !found.has(name));
  if (missing !== undefined)
    throw badInput(`The collection ${quoted(collection)} has no region named ${quoted(missing)}.`);
  return names.map((name) => found.get(name)!);
}

/** A large region's test has an index that is slow to build, and lasts as long as the store keeps its tree. */
const tests = new WeakMap<Region, PointTest>();

export async function testOf(region: Region, context: QueryContext): Promise<PointTest> {
  if (!tests.has(region)) tests.set(region, await context.finish(pointTestInSteps(compilePredicate(region))));
  return tests.get(region)!;
}
