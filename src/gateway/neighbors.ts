// The pairs of one catalog's rows that lie within a radius of each other.
import { checkArcsec } from '../federation/limits.js';
import { MatchRun } from '../federation/match/run.js';
import { buildNeighbors } from '../federation/neighbors/build.js';
import { asMatch, type NeighborQuery } from '../federation/neighbors/query.js';
import { NeighborSearch } from '../federation/neighbors/search.js';
import type { Session } from '../federation/session.js';
import type { Table } from '../table/table.js';
import { option } from '../vocabulary.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Point } from '../federation/point.js';
import type { Neighbor } from '../federation/nearest.js';
import { neighborsOf } from '../federation/neighbors/of-points.js';
import type { RegionInput } from './inputs.js';
import { tableOfMatch } from './match.js';
import { readWithin } from './read-region.js';
import type { ColumnChoice } from './search.js';

/** The points of one call may have this many full pages of neighbors in all. */
const PAGES_OF_NEIGHBORS = 10;

interface NeighborArguments {
  readonly catalog: string;
  readonly radiusArcsec: number;
  /** Selects the first point of each pair. */
  readonly within?: RegionInput | null;
}

async function checkNeighbors(session: Session, args: NeighborArguments): Promise<NeighborQuery> {
  const radiusArcsec = checkArcsec(args.radiusArcsec, option('radiusArcsec'));
  const catalog = await session.catalog(args.catalog);
  return { catalog, radiusArcsec, region: await readWithin(args.within, session) };
}

export async function openNeighbors(
  session: Session,
  args: NeighborArguments & { readonly after?: string | null },
): Promise<NeighborSearch> {
  return new NeighborSearch(session, await checkNeighbors(session, args), args.after);
}

export async function neighborsTable(session: Session, args: NeighborArguments & ColumnChoice): Promise<Table> {
  return tableOfMatch(new MatchRun(session, asMatch(await checkNeighbors(session, args))), args);
}

/** The neighbors of each of some points of a catalog, nearest first. */
export function neighborsOfPoints(
  session: Session,
  catalog: Catalog,
  points: readonly Point[],
  radiusArcsec: number,
): Promise<Neighbor[][]> {
  const most = PAGES_OF_NEIGHBORS * session.gateway.limits.maxFirst;
  // Calls run side by side, so what they find counts before any of it is returned.
  const onFound = (): void => {
    session.quota?.spendValues(1);
    session.quota?.pairs.spend(1, 'ALL');
  };
  return neighborsOf({ catalog, radiusArcsec, most, onFound }, points, session.newContext());
}

/** Stores the pairs of the whole catalog, or the rest of them if that was begun at this radius. */
export async function storeNeighbors(
  session: Session,
  args: Omit<NeighborArguments, 'within'>,
  onProgress: (share: number) => void,
): Promise<void> {
  await buildNeighbors(session, await checkNeighbors(session, args), { onProgress });
}
