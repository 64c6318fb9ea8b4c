import type { Catalog } from '../catalog/catalog.js';
import { StoredCatalog } from '../catalog/stored-catalog.js';
import type { Session } from './session.js';

/** How many rows of an attached table no search finds. Null for any other kind of catalog. */
export async function unindexedRows(catalog: Catalog, session: Session): Promise<number | null> {
  if (!(catalog instanceof StoredCatalog) || !catalog.shape.attached) return null;
  session.quota?.exert('rows', catalog.shape.rowCount!);
  return catalog.unindexedRows(session.newContext());
}
