import type { Catalog } from '../../catalog/catalog.js';
import { numberOf } from '../language/build.js';
import type { CheckedSelect, ColumnExpr, Expr, QuerySource } from '../language/checked.js';
import { expressionsOf, partsOf, sourcesOf } from '../language/walk.js';
import { idsOf, type CatalogReader } from './catalog-reader.js';
import { dependsOnlyOn, placeConditions, type Placed, unpaddedSources, withoutConditions } from './conditions.js';
import { chooseLinks, type Link, type PositionLink } from './links.js';
import { isIndexed } from './proximity.js';
import { pushDown, type PushedSelection } from './push-down.js';
import { tableOf } from './tables.js';

/** How one table of a query is read. */
export interface Scan {
  readonly source: QuerySource;
  readonly catalog?: Catalog;
  readonly selection: PushedSelection;
  /** Its rows come from one match with this link's target: a copy for each pair, with the target's columns after its own. */
  readonly matched?: PositionLink;
  /** Those that the rest of the query needs. */
  readonly columns: readonly number[];
  /** Conditions still to be applied that need no other table. */
  readonly local: readonly Expr[];
}

export interface Plan {
  /** What is left once the catalogs have done their part. */
  readonly select: CheckedSelect;
  readonly scans: readonly Scan[];
  readonly links: readonly Link[];
  /** A table that can be taken a part at a time, so that it is never copied whole. */
  readonly driver?: Scan;
}

type Selected = Placed & Pick<Scan, 'catalog' | 'selection'>;

export async function planSelect(whole: CheckedSelect, reader: CatalogReader): Promise<Plan> {
  const placed = placeConditions(whole);
  const tables = await Promise.all(
    placed.map(async (table) => {
      const found = tableOf(table.source);
      if (found?.kind !== 'catalog') {
        const { origin } = table.source;
        const most = origin.kind === 'select' ? origin.select.top : found?.rowCount;
        return { ...table, selection: {}, met: [], size: most ?? Number.MAX_SAFE_INTEGER };
      }
      const { key } = found.catalog.shape;
      const { met, ...selection } = pushDown(table, key);
      const size = placed.length > 1 ? await reader.estimate(found.catalog, selection) : 0;
      return { ...table, catalog: found.catalog, key, findsIds: found.catalog.isIndexed, selection, met, size };
    }),
  );
  const links = chooseLinks(tables);
  const isTarget = (source: QuerySource): boolean => links.some(({ target }) => target === source);

  // A match applies no region to its targets, and the conditions of a subquery are not worth rewriting it for.
  const own = sourcesOf(whole.from);
  const met = new Set(tables.flatMap(({ source, met }) => (own.includes(source) && !isTarget(source) ? met : [])));
  const select = withoutConditions(whole, met);
  const read = columnsRead(select);

  const scans = tables.map((table): Scan => {
    const { source, conditions } = table;
    const local = conditions.filter(({ expr, padded }) => !padded && !met.has(expr) && dependsOnlyOn(expr, source));
    const columns = [...new Set(read.filter((column) => column.source === source).map(({ index }) => index))];
    return { ...table, matched: matchedLink(table, tables, links), columns, local: local.map(({ expr }) => expr) };
  });

  const { groupBy, distinct, orderBy, top } = select;
  const divisible = !groupBy && !distinct && (orderBy.length === 0 || top !== undefined);
  const [largest] = tables
    .filter(({ source }) => divisible && unpaddedSources(select.from).includes(source) && !isTarget(source))
    .sort((a, b) => b.size - a.size);
  return { select, scans, links, driver: scans.find(({ source }) => source === largest?.source) };
}

/** The link by which two stored catalogs are joined at a constant radius, if a row of either is nothing without the other. */
function matchedLink(table: Selected, tables: readonly Selected[], links: readonly Link[]): PositionLink | undefined {
  const { source, catalog, conditions, selection } = table;
  if (!catalog?.isIndexed || idsOf(selection.filter, catalog) || links.some(({ target }) => target === source))
    return undefined;
  return links.find(
    (link): link is PositionLink =>
      link.kind === 'near' &&
      link.anchor === source &&
      conditions.some(({ expr }) => expr === link.condition) &&
      isIndexed(link.anchorPosition, source, catalog.shape.key) &&
      (numberOf(link.radius) ?? -1) >= 0 &&
      tables.some((other) => other.source === link.target && other.catalog!.isIndexed),
  );
}

export function scanOf({ scans }: Plan, source: QuerySource): Scan {
  return scans.find((scan) => scan.source === source)!;
}

function columnsRead(select: CheckedSelect): ColumnExpr[] {
  return partsOf(expressionsOf(select)).flatMap((part) =>
    part.kind === 'column' ? [part] : part.kind === 'subquery' ? columnsRead(part.select) : [],
  );
}
