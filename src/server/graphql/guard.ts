import type { ApolloServerOptions, HTTPGraphQLRequest } from '@apollo/server';
import type { DocumentNode } from 'graphql';
import { LRUCache } from 'lru-cache';
import type { ResolverContext } from '../../../resolvers/context.js';
import { limitExceeded } from '../../errors.js';
import type { Settings } from '../../gateway/settings.js';
import { parseJson } from '../limits/json-size.js';
import { checkQuerySize } from './query-size.js';

/** Queries are remembered by the length of their text, in characters. Parsed, they take up to 200 times that. */
const REMEMBERED = { maxSize: 500_000, maxEntrySize: 50_000 };

/** Refuses a GraphQL request that is too large for Apollo to read. */
export function requestChecker(settings: Settings): (request: HTTPGraphQLRequest) => Promise<void> {
  const passed = new LRUCache<string, true>({ ...REMEMBERED, sizeCalculation: (_, text) => text.length + 1 });
  return async ({ method, body, search }) => {
    if (Array.isArray(body))
      throw limitExceeded('Batches are not taken. Send each operation in its own request, or use aliases.');
    const given = method === 'POST' ? body : Object.fromEntries(new URLSearchParams(search));
    const { query, variables } = (given ?? {}) as Record<string, unknown>;
    if (typeof variables === 'string' && variables !== '') await parseJson('variables', variables, settings);
    if (typeof query !== 'string' || passed.get(query)) return;
    checkQuerySize(query, settings);
    passed.set(query, true);
  };
}

/** Apollo's own store leaves a document's text out of its size, and each error costs a pass over the input. */
export function apolloLimits(): Pick<
  ApolloServerOptions<ResolverContext>,
  'documentStore' | 'validationOptions' | 'executionOptions'
> {
  const documents = new LRUCache<string, DocumentNode>({
    ...REMEMBERED,
    sizeCalculation: ({ loc }) => loc!.source.body.length,
  });
  return {
    documentStore: {
      get: async (key) => documents.get(key),
      set: async (key, document) => void documents.set(key, document),
      delete: async (key) => documents.delete(key),
    },
    validationOptions: { maxErrors: 10 },
    executionOptions: { maxCoercionErrors: 3 },
  };
}
