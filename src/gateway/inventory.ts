// What the databases hold, as an operator sees it: catalogs that an earlier one hides are here too.
import { CatalogChanged } from '../catalog/catalog.js';
import { StoredCatalog } from '../catalog/stored-catalog.js';
import type { Session } from '../federation/session.js';
import { QueryContext } from '../query-context.js';
import type { Database } from '../store/database.js';
import { listVersions, readVersion } from '../store/directory.js';
import { tableFault } from '../store/mysql/attached-table.js';
import { isWhole, listBuilds } from '../store/neighbor-table.js';
import { Damage } from '../store/recorded-counts.js';

/** How long the rows of one attached table may take to count. */
const COUNT_MS = 10_000;

/** What has become of the user's table since it was attached. */
export type AttachedState =
  | { readonly kind: 'counted'; readonly unindexedRows: number }
  | { readonly kind: 'faulty'; readonly fault: NonNullable<Awaited<ReturnType<typeof tableFault>>> }
  | { readonly kind: 'damaged' | 'too large to count' };

export interface InventoryEntry {
  readonly catalog: StoredCatalog;
  /** A remote or an earlier database has its name. */
  readonly isHidden: boolean;
  readonly neighbors: readonly { readonly radiusArcsec: number; readonly isWhole: boolean }[];
  readonly attached?: AttachedState;
}

/** All of a database's own catalogs, or only the one that is `wanted`. */
export async function* catalogsIn(database: Database, wanted?: string): AsyncGenerator<StoredCatalog> {
  for (const name of (await listVersions(database)).keys()) {
    const version = wanted === undefined || name === wanted ? await readVersion(database, name) : undefined;
    if (version) yield new StoredCatalog(name, database, version);
  }
}

export async function inventory({ gateway }: Session): Promise<InventoryEntry[]> {
  const entries: InventoryEntry[] = [];
  const served = new Set(gateway.registry.remotes.keys());
  for (const database of gateway.databases) {
    for await (const catalog of catalogsIn(database)) {
      const builds = await listBuilds(database, catalog.version);
      entries.push({
        catalog,
        isHidden: served.has(catalog.name),
        neighbors: builds.map((build) => ({ radiusArcsec: build.radiusArcsec, isWhole: isWhole(build) })),
        attached: catalog.shape.attached && (await attachedState(catalog)),
      });
      served.add(catalog.name);
    }
  }
  return entries;
}

async function attachedState(catalog: StoredCatalog): Promise<AttachedState> {
  const fault = await tableFault(catalog.database, catalog.shape.attached!);
  if (fault) return { kind: 'faulty', fault };
  const context = new QueryContext(AbortSignal.timeout(COUNT_MS));
  try {
    return { kind: 'counted', unindexedRows: await catalog.unindexedRows(context) };
  } catch (error) {
    if (error instanceof Damage || error instanceof CatalogChanged) return { kind: 'damaged' };
    if (context.signal.aborted) return { kind: 'too large to count' };
    throw error;
  }
}
