// The rows of one catalog: by id, in a region, or nearest to a position.
import type { Catalog } from '../catalog/catalog.js';
import { checkFilter, type FilterInput } from '../catalog/check-filter.js';
import { chosenColumns } from '../catalog/columns.js';
import type { SpatialIndex } from '../catalog/cover.js';
import { checkArcsec } from '../federation/limits.js';
import { nearestTable } from '../federation/nearest-table.js';
import { nearest, type Neighbor } from '../federation/nearest.js';
import { PointSearch } from '../federation/point-search.js';
import type { Point } from '../federation/point.js';
import type { Session } from '../federation/session.js';
import { circle } from '../region/shapes.js';
import { checkedPosition, type Position } from '../sphere/position.js';
import type { Table } from '../table/table.js';
import type { RegionInput } from './inputs.js';
import { checkFirst } from './page-size.js';
import { readWithin } from './read-region.js';

/** Null or empty, they are all of them. */
export interface ColumnChoice {
  readonly columns?: readonly string[] | null;
}

/** A name, or what opens a file or arrays as a catalog. That may take long, so it is put off until it is needed. */
export type CatalogChoice = string | (() => Promise<Catalog>);

export interface SearchArguments {
  readonly catalog: CatalogChoice;
  readonly within?: RegionInput | null;
  readonly where?: FilterInput | null;
  readonly index?: SpatialIndex;
  /** A cursor. */
  readonly after?: string | null;
}

interface NearestArguments {
  readonly catalog: string;
  readonly to: Position;
  readonly first: number;
  readonly maxArcsec?: number | null;
  readonly where?: FilterInput | null;
}

export async function findPoint(session: Session, name: string, id: string): Promise<Point | undefined> {
  const catalog = await session.catalog(name);
  const [row] = await catalog.find([id], session.newContext());
  return row && { catalog, id: row.id, ra: row.ra, dec: row.dec };
}

/** It reads no row until it is asked for a page or a count. */
export async function openSearch(
  session: Session,
  { catalog: given, within, where, index, after }: SearchArguments,
): Promise<{ catalog: Catalog; search: PointSearch }> {
  const catalog = typeof given === 'string' ? await session.catalog(given) : await given();
  const filter = checkFilter(where, catalog, session.gateway.limits.maxDepth);
  const region = await readWithin(within, session);
  return { catalog, search: new PointSearch(session, { catalog, region, filter, index }, after) };
}

export async function searchTable(
  session: Session,
  args: SearchArguments & ColumnChoice,
): Promise<Table & { count(): Promise<number> }> {
  const { catalog, search } = await openSearch(session, args);
  const cover = await search.cover();
  // A large download must be admitted as a heavy query before its first byte.
  if (cover.index === 'ZONES') session.quota?.exert('rows', catalog.estimate(cover.ranges));
  return { ...search.table(chosenColumns(catalog, args.columns)), count: () => search.count() };
}

/** For a caller whose radius is in degrees, which would not survive a round trip through arcseconds exactly. */
export function coneTable(
  session: Session,
  catalog: Catalog,
  { ra, dec, radius }: Position & { readonly radius: number },
  columns: readonly number[],
): Table {
  return new PointSearch(session, { catalog, region: circle(ra, dec, radius) }).table(columns);
}

export async function findNearest(session: Session, args: NearestArguments): Promise<Neighbor[]> {
  const { to, first, maxArcsec, where } = args;
  const { limits } = session.gateway;
  checkFirst(first, limits);
  const catalog = await session.catalog(args.catalog);
  const query = {
    catalog,
    to: checkedPosition(to.ra, to.dec, 'to'),
    first,
    maxArcsec: maxArcsec == null ? Infinity : checkArcsec(maxArcsec, 'maxArcsec'),
    filter: checkFilter(where, catalog, limits.maxDepth),
  };
  return nearest(query, session.newContext());
}

export async function findNearestTable(session: Session, args: NearestArguments & ColumnChoice): Promise<Table> {
  const catalog = await session.catalog(args.catalog);
  const columns = chosenColumns(catalog, args.columns);
  return nearestTable(catalog, await findNearest(session, args), columns, session.newContext());
}
