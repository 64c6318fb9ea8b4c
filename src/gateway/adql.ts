import { CatalogReader } from '../adql/engine/catalog-reader.js';
import { runSelect } from '../adql/engine/run-select.js';
import { catalogTable, type QueryTable } from '../adql/engine/tables.js';
import { checkAdql } from '../adql/language/check-query.js';
import type { CheckedSelect } from '../adql/language/checked.js';
import { makeLongPolygons } from '../adql/language/long-polygons.js';
import { isCalled } from '../adql/language/names.js';
import type { parseAdql } from '../adql/language/parse-query.js';
import {
  CATALOG_SCHEMA,
  catalogNameOf,
  TAP_SCHEMA,
  tablesCalled,
  UPLOAD_SCHEMA,
} from '../adql/language/table-names.js';
import type { Name } from '../adql/language/syntax.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Session } from '../federation/session.js';
import { QueryContext } from '../query-context.js';
import type { ScratchPool } from '../store/scratch/pool.js';

/** What a query may read besides catalogs. */
interface OtherTables {
  readonly uploads: readonly QueryTable[];
  /** The tables of TAP_SCHEMA. */
  describe(catalogs: Catalog[]): QueryTable[];
}

/** Finds the tables that a parsed query names, and checks it against them. */
export async function checkAdqlQuery(
  session: Session,
  statement: ReturnType<typeof parseAdql>,
  { uploads, describe }: OtherTables,
): Promise<CheckedSelect> {
  const isIn = (schema: string, path: readonly Name[]): boolean => path.length > 1 && isCalled(schema, path[0]);
  // Every database is asked for its list only if need be, so that one that is down holds up no query of the others.
  let listing: Promise<Catalog[]> | undefined;
  const list = (): Promise<Catalog[]> => (listing ??= session.listCatalogs());

  const catalogs = new Map<string, Catalog>();
  for (const path of statement.tables) {
    if (isIn(TAP_SCHEMA, path) || isIn(UPLOAD_SCHEMA, path)) continue;
    const exact = await session.findCatalog(catalogNameOf(path));
    const candidates = (exact ? [exact] : await list()).map(({ name }) => ({ schema: CATALOG_SCHEMA, name }));
    for (const { name } of tablesCalled(candidates, path)) catalogs.set(name, await session.catalog(name));
  }
  const described = statement.tables.some((path) => isIn(TAP_SCHEMA, path)) ? describe(await list()) : [];
  await makeLongPolygons(statement, new QueryContext(session.signal));
  return checkAdql(statement.query, [...[...catalogs.values()].map(catalogTable), ...described, ...uploads]);
}

/** `wantedRows` is how many will be read at most, which may spare it work. */
export function runAdqlQuery(
  session: Session,
  select: CheckedSelect,
  pool: ScratchPool,
  wantedRows?: number,
): ReturnType<typeof runSelect> {
  const openScratch = pool.opener(session.signal, (ms) => session.quota?.exert('milliseconds', ms));
  return runSelect(select, { reader: new CatalogReader(session), openScratch }, wantedRows);
}
