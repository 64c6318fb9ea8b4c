import type { StoredCatalog } from '../catalog/stored-catalog.js';
import { quoted } from '../errors.js';
import { isWhole, listBuilds } from '../store/neighbor-table.js';
import { Damage } from '../store/recorded-counts.js';
import { NeighborSearch } from './neighbors/search.js';
import type { Session } from './session.js';

/** Reads all that is stored of a catalog, and throws at the first fault. */
export async function verifyCatalog(catalog: StoredCatalog, session: Session): Promise<void> {
  const context = session.newContext();
  await catalog.verify(context);
  const build = (await listBuilds(catalog.database, catalog.version, context)).find(isWhole);
  if (!build) return;
  const search = new NeighborSearch(session, { catalog, radiusArcsec: build.radiusArcsec });
  const stored = await search.count();
  const live = await search.run.count();
  if (stored === live) return;
  throw new Damage(
    `The catalog ${quoted(catalog.name)}`,
    `it has ${stored} stored neighbors, where its rows make ${live}`,
  );
}
