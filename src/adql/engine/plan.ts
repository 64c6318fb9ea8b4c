import type { Catalog } from '../../catalog/catalog.js';
import { numberOf } from '../language/build.js';
import type { CheckedSelect, ColumnExpr, Expr, QuerySource } from '../language/checked.js';
import { expressionsOf, partsOf, sourcesOf } from '../language/walk.js';
import type { CatalogReader, Partner } from './catalog-reader.js';
import { dependsOnlyOn, placeConditions, type Placed, unpaddedSources, withoutConditions } from './conditions.js';
import { chooseLinks, type Link } from './links.js';
import { isIndexed } from './proximity.js';
import { pushDown, type PushedSelection } from './push-down.js';
import { tableOf } from './tables.js';

/** How one table of a query is read. */
export interface Scan {
  readonly source: QuerySource;
  readonly catalog?: Catalog;
  readonly selection: PushedSelection;
  /** Rows without one cannot appear in the result. */
  readonly partner?: Partner;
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
        return { ...table, selection: {}, met: [], size: found?.rowCount ?? Number.MAX_SAFE_INTEGER };
      }
      const { key } = found.catalog.shape;
      const { met, ...selection } = pushDown(table, key);
      const size = placed.length > 1 ? await reader.estimate(found.catalog, selection) : 0;
      return { ...table, catalog: found.catalog, key, selection, met, size };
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
    return { ...table, partner: partnerOf(table, tables, links), columns, local: local.map(({ expr }) => expr) };
  });

  const { groupBy, distinct, orderBy, top } = select;
  const divisible = !groupBy && !distinct && (orderBy.length === 0 || top !== undefined);
  const [largest] = tables
    .filter(({ source }) => divisible && unpaddedSources(select.from).includes(source) && !isTarget(source))
    .sort((a, b) => b.size - a.size);
  return { select, scans, links, driver: scans.find(({ source }) => source === largest?.source) };
}

/** It costs a second match, which is not asked of a remote archive. */
function partnerOf(table: Selected, tables: readonly Selected[], links: readonly Link[]): Partner | undefined {
  const { source, catalog, conditions } = table;
  if (!catalog?.hasHtmIndex) return undefined;
  for (const link of links) {
    const target = tables.find((other) => other.source === link.target)!;
    const radius = numberOf(link.radius) ?? -1;
    const required = link.anchor === source && conditions.some(({ expr }) => expr === link.condition);
    const indexed = link.indexed && isIndexed(link.anchorPosition, source, catalog.shape.key);
    if (required && indexed && radius >= 0 && target.catalog?.hasHtmIndex) {
      return { catalog: target.catalog, filter: target.selection.filter, radius };
    }
  }
  return undefined;
}

function columnsRead(select: CheckedSelect): ColumnExpr[] {
  return partsOf(expressionsOf(select)).flatMap((part) =>
    part.kind === 'column' ? [part] : part.kind === 'subquery' ? columnsRead(part.select) : [],
  );
}
