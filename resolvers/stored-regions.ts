import type DataLoader from 'dataloader';
import type { NamedRegion } from '../src/formats/regions/file-region.js';
import { dropCollection, dropRegions, saveRegions } from '../src/catalog/regions/save-regions.js';
import { limitExceeded, quoted, SkygraphError } from '../src/errors.js';
import { checkFirst } from '../src/federation/limits.js';
import { withRegionDatabase } from '../src/federation/regions/collection.js';
import { regionsHolding } from '../src/federation/regions/point-regions.js';
import { RegionSearch } from '../src/federation/regions/region-search.js';
import { Session } from '../src/federation/session.js';
import { checkedPosition, type Position } from '../src/sphere/position.js';
import { listCollections } from '../src/store/regions/collections.js';
import type { StoredRegion } from '../src/store/regions/read.js';
import type { NamedRegionInput, Resolvers } from './generated.js';
import { newLoader } from './loader.js';
import { PagedResult, pageFields } from './paged-result.js';
import { readRegion, readWithin } from './region-input.js';

export type RegionsResult = PagedResult<StoredRegion>;

const newLoaders = (): Map<string, DataLoader<Position, StoredRegion[]>> => new Map();

async function* readNamed(inputs: readonly NamedRegionInput[], session: Session): AsyncGenerator<NamedRegion> {
  // They are not all held at once, so each has the whole allowance of a region.
  const unmetered = new Session(session.gateway, session.signal);
  for (const { name, region: input, attributes } of inputs) {
    const region = await readRegion(input, unmetered).catch((error: unknown) => {
      if (!(error instanceof SkygraphError)) throw error;
      throw new SkygraphError(error.code, `The region ${quoted(name)}: ${error.message}`, { cause: error.cause });
    });
    yield { name, region, attributes };
  }
}

export const storedRegionResolvers: Resolvers = {
  Query: {
    collections: (_, __, { session }) =>
      withRegionDatabase(session, (database) => listCollections(database, session.newContext())),

    async regions(_, { collection, containing, overlapping, inside, covering, first, after }, { session }) {
      checkFirst(first, session.gateway.limits);
      const query = {
        collection,
        containing: containing ? checkedPosition(containing.ra, containing.dec, 'containing') : undefined,
        overlapping: await readWithin(overlapping, session),
        inside: await readWithin(inside, session),
        covering: await readWithin(covering, session),
      };
      const search = new RegionSearch(session, query, after);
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
      const { session } = context;
      const { maxInlineRows } = session.gateway.limits;
      if (regions.length > maxInlineRows) {
        throw limitExceeded(`regions: at most ${maxInlineRows} can be saved at once. Use skygraph import-regions.`);
      }
      return withRegionDatabase(session, (database) =>
        saveRegions(database, collection, readNamed(regions, session), session.newContext()),
      );
    },

    dropRegions(_, { collection, names }, context) {
      context.authorizeWrite();
      const { session } = context;
      return withRegionDatabase(session, (database) => dropRegions(database, collection, names, session.newContext()));
    },

    dropCollection(_, { collection }, context) {
      context.authorizeWrite();
      const { session } = context;
      return withRegionDatabase(session, (database) => dropCollection(database, collection, session.signal));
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
