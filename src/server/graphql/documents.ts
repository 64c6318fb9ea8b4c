// The parsed queries that Apollo is given. It would validate a long one in a single step, which holds up every other
// request, so such a one is handed to it as if it were known, and is then validated here a rule at a time.
import type { ApolloServerOptions } from '@apollo/server';
import { GraphQLError, specifiedRules, validate, type DocumentNode, type GraphQLSchema } from 'graphql';
import { LRUCache } from 'lru-cache';
import type { ResolverContext } from '../../../resolvers/context.js';
import { isLongText, restIfLong } from '../../query-context.js';

/** Queries are remembered by the length of their text, in characters. Parsed, they take up to 200 times that. */
export const REMEMBERED = { maxSize: 500_000, maxEntrySize: 50_000 };
/** Apollo's key for a query ends in its SHA-256, in hex. */
const HASH_LENGTH = 64;

export class Documents {
  /** Apollo's own store leaves a document's text out of its size. */
  private readonly valid = new LRUCache<string, DocumentNode>({
    ...REMEMBERED,
    sizeCalculation: ({ loc }) => loc!.source.body.length,
  });
  /** By hash, for the moment between their parsing and Apollo's look-up. */
  private readonly long = new Map<string, DocumentNode>();
  private readonly unvalidated = new WeakSet<DocumentNode>();

  readonly store: ApolloServerOptions<ResolverContext>['documentStore'] = {
    get: async (key) => this.valid.get(key) ?? this.takeLong(key.slice(-HASH_LENGTH)),
    set: async (key, document) => void this.valid.set(key, document),
    delete: async (key) => this.valid.delete(key),
  };

  /** Call it once a request's text is known, with the document if that has been parsed. */
  prepare({ source, queryHash }: { source: string; queryHash: string }, document?: DocumentNode): void {
    if (!document || !isLongText(source)) return;
    this.unvalidated.add(document);
    this.long.set(queryHash, document);
  }

  /** Call it before a document is used. It throws the first fault of one that Apollo has not validated. */
  async check(
    { schema, document, source }: { schema: GraphQLSchema; document: DocumentNode; source: string },
    signal?: AbortSignal,
  ): Promise<void> {
    if (!this.unvalidated.has(document)) return;
    for (const rule of specifiedRules) {
      const [error] = validate(schema, document, [rule], { maxErrors: 1 });
      const extensions = { code: 'GRAPHQL_VALIDATION_FAILED', http: { status: 400 } };
      if (error) throw new GraphQLError(error.message, { nodes: error.nodes, extensions });
      await restIfLong(source);
      signal?.throwIfAborted();
    }
  }

  private takeLong(hash: string): DocumentNode | undefined {
    const document = this.long.get(hash);
    this.long.delete(hash);
    return document;
  }
}
