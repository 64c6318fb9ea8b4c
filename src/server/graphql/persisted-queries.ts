import type { ApolloServerOptions, BaseContext } from '@apollo/server';
import type { Cache } from '../../cache/cache.js';

/** Automatic persisted queries, kept where covers are: in Redis for every replica, or else in memory. */
export function persistedQueries(cache: Cache): ApolloServerOptions<BaseContext>['persistedQueries'] {
  return {
    cache: {
      get: async (key) => (await cache.get<{ query: string }>(key))?.query,
      set: async (key, query) => cache.set(key, { query }),
      // Apollo never deletes one, and they expire.
      delete: async () => false,
    },
  };
}
