import type { HTTPGraphQLRequest } from '@apollo/server';
import type { DocumentNode } from 'graphql';
import { LRUCache } from 'lru-cache';
import { limitExceeded } from '../../errors.js';
import type { Settings } from '../../gateway/settings.js';
import { parseJson } from '../limits/json-size.js';
import { REMEMBERED } from './documents.js';
import { checkQuerySize } from './query-size.js';

/** Refuses a GraphQL request that is too large for Apollo to read. It gives the query, if it had to parse that. */
export function requestChecker(settings: Settings): (request: HTTPGraphQLRequest) => Promise<DocumentNode | undefined> {
  const passed = new LRUCache<string, true>({ ...REMEMBERED, sizeCalculation: (_, text) => text.length + 1 });
  return async ({ method, body, search }) => {
    if (Array.isArray(body))
      throw limitExceeded('Batches are not taken. Send each operation in its own request, or use aliases.');
    const given = method === 'POST' ? body : Object.fromEntries(new URLSearchParams(search));
    const { query, variables } = (given ?? {}) as Record<string, unknown>;
    if (typeof variables === 'string' && variables !== '') await parseJson('variables', variables, settings);
    if (typeof query !== 'string' || passed.get(query)) return undefined;
    const document = await checkQuerySize(query, settings);
    passed.set(query, true);
    return document;
  };
}
