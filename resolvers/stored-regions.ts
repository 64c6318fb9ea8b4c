import type DataLoader from 'dataloader';
import { regionsHolding } from '../src/federation/regions/point-regions.js';
import { collections, dropCollection, dropRegions, openRegionSearch, saveRegions } from '../src/gateway/collections.js';
import { checkFirst } from '../src/gateway/page-size.js';
import type { Position } from '../src/sphere/position.js';
import type { StoredRegion } from '../src/store/regions/read.js';
import type { Resolvers } from './generated.js';
import { newLoader } from './loader.js';
import { PagedResult, pageFields } from './paged-result.js';

export type RegionsResult = PagedResult<StoredRegion>;

const newLoaders = (): Map<string, DataLoader<Position, StoredRegion[]>> => new Map();

export const storedRegionResolvers: Resolvers = {
  Query: {
    collections: (_, __, { session }) => collections(session),

    async regions(_, args, { session }) {
      const { first, after } = args;
      checkFirst(first, session.gateway.limits);
      const search = await openRegionSearch(session, args);
      return new PagedResult({
        context: search.context,
        isFirst: after == null,
        page: () => search.page(first),
        count: () => search.count(),
        describe: async () => ({ index: 'ZONES', steps: [] }),
      });
    },
  },

  Mutation: {
    saveRegions(_, { collection, regions }, context) {
      context.authorizeWrite();
      return saveRegions(context.session, collection, regions);
    },

    dropRegions(_, { collection, names }, context) {
      context.authorizeWrite();
      return dropRegions(context.session, collection, names);
    },

    dropCollection(_, { collection }, context) {
      context.authorizeWrite();
      return dropCollection(context.session, collection);
    },
  },

  Point: {
    regions(point, { collection }, context) {
      const loaders = context.once(newLoaders);
      if (!loaders.has(collection)) {
        const load = (points: readonly Position[]): Promise<StoredRegion[][]> =>
          regionsHolding(context.session, collection, points);
        loaders.set(collection, newLoader(context.pacer, load));
      }
      return loaders.get(collection)!.load(point);
    },
  },

  Regions: pageFields,
};
