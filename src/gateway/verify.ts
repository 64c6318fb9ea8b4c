import { badInput, quoted, SkygraphError } from '../errors.js';
import type { Session } from '../federation/session.js';
import { unindexedRows } from '../federation/unindexed-rows.js';
import { verifyCatalog } from '../federation/verify.js';
import type { Database } from '../store/database.js';
import { listCollections, verifyCollection } from '../store/regions/collections.js';
import { catalogsIn } from './inventory.js';

export interface Verdict {
  readonly kind: 'catalog' | 'collection';
  readonly name: string;
  readonly database: Database;
  /** The rows or regions that were recorded. */
  readonly count: number;
  /** Of an attached table. */
  readonly unindexedRows?: number | null;
  /** Why it is not known to be whole. */
  readonly failure?: SkygraphError;
}

/** Reads all that is stored of every catalog and collection, or of the catalogs that are called `wanted`. */
export async function* verifyStored(session: Session, wanted?: string): AsyncGenerator<Verdict> {
  const { databases } = session.gateway;
  let checked = 0;
  const check = async (subject: Verdict, task: () => Promise<Partial<Verdict> | void>): Promise<Verdict> => {
    checked++;
    try {
      return { ...subject, ...(await task()) };
    } catch (failure) {
      if (failure instanceof SkygraphError) return { ...subject, failure };
      throw failure;
    }
  };
  for (const database of databases) {
    for await (const catalog of catalogsIn(database, wanted)) {
      yield check({ kind: 'catalog', name: catalog.name, database, count: catalog.shape.rowCount! }, async () => {
        await verifyCatalog(catalog, session);
        return { unindexedRows: await unindexedRows(catalog, session) };
      });
    }
    for (const { name, regionCount: count } of wanted === undefined ? await listCollections(database) : [])
      yield check({ kind: 'collection', name, database, count }, () => verifyCollection(database, name));
  }
  if (checked > 0) return;
  const labels = databases.map(({ label }) => label).join(', ');
  throw badInput(`There is no ${wanted === undefined ? 'catalog' : `catalog named ${quoted(wanted)}`} in ${labels}.`);
}
