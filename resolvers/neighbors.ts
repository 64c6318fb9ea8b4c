import type DataLoader from 'dataloader';
import type { Catalog } from '../src/catalog/catalog.js';
import { checkArcsec } from '../src/federation/limits.js';
import type { Neighbor } from '../src/federation/nearest.js';
import type { NeighborSearch, NeighborPair } from '../src/federation/neighbors/search.js';
import type { Point } from '../src/federation/point.js';
import type { Session } from '../src/federation/session.js';
import { neighborsOfPoints, openNeighbors } from '../src/gateway/neighbors.js';
import { checkFirst } from '../src/gateway/page-size.js';
import type { Resolvers } from './generated.js';
import { newLoader } from './loader.js';
import type { Pacer } from './pacer.js';
import { PagedResult, pageFields } from './paged-result.js';

export class NeighborResult extends PagedResult<NeighborPair> {
  constructor(
    readonly search: NeighborSearch,
    first: number,
    isFirst: boolean,
  ) {
    super({
      context: search.run.context,
      isFirst,
      points: {
        slots: ['point', 'neighbor'].map((field) => ({ field, catalog: search.run.query.members[0].catalog })),
        pointsOf: ({ point, neighbor }) => [point, neighbor],
        withPoints: ({ separationArcsec }, [point, neighbor]) => ({
          point: point!,
          neighbor: neighbor!,
          separationArcsec,
        }),
      },
      page: () => search.page(first),
      count: () => search.count(),
      describe: async () => ({ index: 'ZONES', steps: search.run.steps }),
    });
  }
}

/** Gives a request's one loader for each catalog and radius. */
function neighborLoaders(
  session: Session,
  pacer: Pacer,
): (catalog: Catalog, radiusArcsec: number) => DataLoader<Point, Neighbor[]> {
  const loaders = new Map<Catalog, Map<number, DataLoader<Point, Neighbor[]>>>();
  return (catalog, radiusArcsec) => {
    const own = loaders.get(catalog) ?? loaders.set(catalog, new Map()).get(catalog)!;
    if (!own.has(radiusArcsec)) {
      own.set(
        radiusArcsec,
        newLoader(pacer, (points) => neighborsOfPoints(session, catalog, points, radiusArcsec)),
      );
    }
    return own.get(radiusArcsec)!;
  };
}

export const neighborsResolvers: Resolvers = {
  Query: {
    async neighbors(_, args, { session }) {
      checkFirst(args.first, session.gateway.limits);
      return new NeighborResult(await openNeighbors(session, args), args.first, args.after == null);
    },
  },
  Neighbors: {
    ...pageFields,
    isMaterialized: async ({ search }) => (await search.table()) !== undefined,
  },
  Point: {
    neighbors: (point, { radiusArcsec }, context) =>
      context.once(neighborLoaders)(point.catalog, checkArcsec(radiusArcsec, 'radiusArcsec')).load(point),
  },
};
