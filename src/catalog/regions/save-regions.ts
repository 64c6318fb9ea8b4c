import { badInput, quoted } from '../../errors.js';
import type { Database } from '../../store/database.js';
import { writeCollection, type RegionRecord } from '../../store/regions/write.js';
import { QueryContext } from '../../query-context.js';
import type { NamedRegion } from '../../formats/regions/file-region.js';
import { phrase, option } from '../../vocabulary.js';
import { checkName, isName, recordOf } from './record.js';

/** A batch ends once it has about this many rows of half-spaces, which is one statement's worth. */
const BATCH_ROWS = 3000;

/** Stores all of the regions or none, replacing those of the same names. */
export async function saveRegions(
  database: Database,
  collection: string,
  regions: AsyncIterable<NamedRegion>,
  context: QueryContext,
): Promise<number> {
  checkName(collection, 'collection');
  const records = new Map<string, RegionRecord>();
  for await (const region of regions) {
    if (records.has(region.name)) throw badInput(`regions: the name ${quoted(region.name)} is given twice.`);
    records.set(region.name, await recordOf(region, context));
  }
  await writeCollection(database, collection, context.signal, async (writer) => {
    await writer.remove([...records.keys()]);
    await writer.insert([...records.values()]);
  });
  return records.size;
}

/** Gives how many existed. */
export async function dropRegions(
  database: Database,
  collection: string,
  names: readonly string[],
  context: QueryContext,
): Promise<number> {
  checkName(collection, 'collection');
  return writeCollection(database, collection, context.signal, (writer) => writer.remove(names.filter(isName)));
}

/** Gives how many regions it had. */
export async function dropCollection(database: Database, collection: string, signal?: AbortSignal): Promise<number> {
  checkName(collection, 'collection');
  return writeCollection(database, collection, signal, async (writer) => {
    const count = writer.regionCount;
    if (count > 0) await writer.removeAll();
    return count;
  });
}

/**
 * Adds a stream of regions of distinct names to a collection, all of them or none. With `replace` they take the place
 * of all that it held; otherwise a name that it has already is refused. Gives how many there were.
 */
export async function importRegions(
  database: Database,
  { collection, replace }: { readonly collection: string; readonly replace?: boolean },
  regions: AsyncIterable<NamedRegion>,
): Promise<number> {
  checkName(collection, 'collection');
  return writeCollection(database, collection, undefined, async (writer) => {
    if (replace) await writer.removeAll();
    const before = writer.regionCount;
    const insert = async (records: readonly RegionRecord[]): Promise<void> => {
      const [taken] = before > 0 ? (await writer.find(records.map(({ name }) => name))).keys() : [];
      if (taken === undefined) return writer.insert(records);
      throw badInput(
        phrase`The collection ${quoted(collection)} already has a region named ${quoted(taken)}. Give ${option('replace', true)} to replace the whole collection.`,
      );
    };
    // The database loads one batch while the next is being read.
    let loading = Promise.resolve();
    try {
      for await (const records of batchesOf(regions)) {
        await loading;
        loading = insert(records);
        loading.catch(() => undefined);
      }
    } finally {
      await loading;
    }
    return writer.regionCount - before;
  });
}

async function* batchesOf(regions: AsyncIterable<NamedRegion>): AsyncGenerator<RegionRecord[]> {
  const context = new QueryContext();
  let records: RegionRecord[] = [];
  let rows = 0;
  for await (const region of regions) {
    const record = await recordOf(region, context);
    records.push(record);
    rows += record.convexes?.reduce((sum, convex) => sum + Math.max(convex.length, 1), 0) ?? BATCH_ROWS;
    if (rows < BATCH_ROWS) continue;
    yield records;
    [records, rows] = [[], 0];
  }
  yield records;
}
