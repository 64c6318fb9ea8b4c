// One TAP query, from its parameters to the bytes of its result.
import type { Catalog } from '../../catalog/catalog.js';
import { badInput, limitExceeded, quoted } from '../../errors.js';
import type { Session } from '../../federation/session.js';
import type { ScratchPool } from '../../store/scratch/pool.js';
import { restIfLong, QueryContext } from '../../query-context.js';
import { checkAdql } from '../../adql/language/check-query.js';
import type { CheckedSelect } from '../../adql/language/checked.js';
import { makeLongPolygons } from '../../adql/language/long-polygons.js';
import { isCalled } from '../../adql/language/names.js';
import { parseAdql } from '../../adql/language/parse-query.js';
import type { Name, Statement } from '../../adql/language/syntax.js';
import { CATALOG_SCHEMA, catalogNameOf, TAP_SCHEMA, tablesCalled, UPLOAD_SCHEMA } from '../../adql/language/table-names.js';
import type { Parameters } from '../parameters.js';
import { CatalogReader } from '../../adql/engine/catalog-reader.js';
import { runSelect } from '../../adql/engine/run-select.js';
import { catalogTable, type QueryTable } from '../../adql/engine/tables.js';
import {
  type LimitedTable,
  limitTable,
  type Result,
  type ResultFormat,
  resultFormat,
  type ResultLimits,
  writeResult,
} from '../result.js';
import { listSchemas } from './schemas.js';
import { tapSchemaTables } from './tap-schema.js';
import { readUploads } from './uploads.js';

interface TapQuery {
  readonly select: CheckedSelect;
  readonly format: ResultFormat;
  /** Infinity, if the caller set no limit. */
  readonly maxrec: number;
}

export async function checkTapQuery(parameters: Parameters, session: Session): Promise<TapQuery> {
  const language = parameters.required('LANG', 'LANG=ADQL');
  if (!/^ADQL(-2\.[01])?$/i.test(language.trim()))
    throw badInput(`LANG ${quoted(language)} is not supported. Use ADQL.`);
  const text = parameters.required('QUERY', 'a query in ADQL');
  const statement = parseAdql(text);
  await restIfLong(text);
  const format = resultFormat(parameters);
  const maxrec = parameters.wholeNumber('MAXREC') ?? Infinity;
  const uploads = await readUploads(parameters, session.gateway.limits.maxInlineRows);
  const tables = await tablesFor(statement, session);
  await makeLongPolygons(statement, new QueryContext(session.signal));
  const select = checkAdql(statement.query, [...tables, ...uploads]);
  await restIfLong(text);
  return { select, format, maxrec };
}

export function runTapQuery(
  select: CheckedSelect,
  session: Session,
  pool: ScratchPool,
  limits: ResultLimits,
): LimitedTable {
  const openScratch = pool.opener(session.signal, (ms) => session.quota?.exert('milliseconds', ms));
  const engine = { reader: new CatalogReader(session), openScratch };
  return limitTable(runSelect(select, engine, limits.rows === Infinity ? undefined : limits.rows + 1), limits);
}

/**
 * It gives at most as many rows as a page of GraphQL. Only a VOTable can mark an overflow, and pyvo 1.2 shows no such
 * mark, so rows are cut only where the caller asked for that.
 */
export async function syncQuery(parameters: Parameters, session: Session, pool: ScratchPool): Promise<Result> {
  const { select, format, maxrec } = await checkTapQuery(parameters, session);
  const { maxFirst, maxScratchBytes } = session.gateway.limits;
  const tooMany = `The result has more than ${maxFirst} rows. Use an asynchronous query, or a MAXREC of at most ${maxFirst}.`;
  const limits = {
    rows: Math.min(maxrec, maxFirst),
    tooManyRows: maxrec > maxFirst ? limitExceeded(tooMany) : undefined,
    bytes: maxScratchBytes,
  };
  return writeResult(session.withNotices(runTapQuery(select, session, pool, limits)), format);
}

/** Every database is asked for its list only if need be, so that one that is down holds up no query of the others. */
async function tablesFor({ tables: paths }: Statement, session: Session): Promise<QueryTable[]> {
  const isIn = (schema: string, path: readonly Name[]): boolean => path.length > 1 && isCalled(schema, path[0]);
  let listing: Promise<Catalog[]> | undefined;
  const list = (): Promise<Catalog[]> => (listing ??= session.listCatalogs());

  const catalogs = new Map<string, Catalog>();
  for (const path of paths) {
    if (isIn(TAP_SCHEMA, path) || isIn(UPLOAD_SCHEMA, path)) continue;
    const exact = await session.findCatalog(catalogNameOf(path));
    const candidates = (exact ? [exact] : await list()).map(({ name }) => ({ schema: CATALOG_SCHEMA, name }));
    for (const { name } of tablesCalled(candidates, path)) catalogs.set(name, await session.catalog(name));
  }
  const described = paths.some((path) => isIn(TAP_SCHEMA, path))
    ? tapSchemaTables(listSchemas(await list(), session.notices))
    : [];
  return [...[...catalogs.values()].map(catalogTable), ...described];
}
