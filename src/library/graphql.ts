// The entry `skygraph/graphql`: what someone's own Apollo Server needs, beside `sky.context()`, to serve our schema.
import type { ApolloServerPlugin } from '@apollo/server';
import { isScalarType, type GraphQLFieldResolver, type GraphQLScalarType } from 'graphql';
import { ResolverContext } from '../../resolvers/context.js';
import { resolvers as ownResolvers } from '../../resolvers/index.js';
import { SkygraphError } from '../errors.js';
import { qualifyResult } from '../server/graphql/answer.js';
import { readTypeDefs } from '../server/graphql/schema.js';
import { messageFor } from '../server/messages.js';
import type { MountedSession } from './mounted-session.js';

type Resolver = GraphQLFieldResolver<unknown, object>;
type ResolverMap = Record<string, GraphQLScalarType | Record<string, Resolver>>;

/** The schema, as SDL. */
export const typeDefs: string = readTypeDefs().join('\n');

/** Its resolvers, by type and field. They take from a request's context only what `sky.context()` put there. */
export const resolvers: ResolverMap = mountedResolvers();

/** Gives an answer its notices and its errors' codes, and drops data in which an error has left a misleading gap. */
export const apolloPlugin: ApolloServerPlugin = {
  async requestDidStart({ contextValue }) {
    const context = ownContext(contextValue);
    if (!context) return;
    (context.session as MountedSession).hasPlugin = true;
    return {
      async didEncounterErrors({ errors }) {
        for (const error of errors) {
          if (!(error.originalError instanceof SkygraphError)) continue;
          error.message = messageFor(error.originalError);
          error.extensions.code = error.originalError.code;
        }
      },
      async willSendResponse({ response: { body }, errors = [] }) {
        if (body.kind !== 'single') return;
        // The host's own errors are its own affair.
        const failed = errors.some(({ originalError }) => originalError && failures.has(originalError));
        qualifyResult(body.singleResult, context, failed);
      },
    };
  },
};

/** What our resolvers have thrown. */
const failures = new WeakSet<object>();

function ownContext(host: object | undefined): ResolverContext | undefined {
  const own = (host as { skygraph?: unknown } | undefined)?.skygraph;
  return own instanceof ResolverContext ? own : undefined;
}

function mountedResolvers(): ResolverMap {
  const merged: ResolverMap = {};
  for (const [type, fields] of (ownResolvers as ResolverMap[]).flatMap((map) => Object.entries(map))) {
    if (isScalarType(fields)) merged[type] = fields;
    else {
      const mounted = Object.entries(fields).map(([name, resolve]) => [name, mount(resolve, type === 'Mutation')]);
      merged[type] = { ...merged[type], ...Object.fromEntries(mounted) };
    }
  }
  return merged;
}

function mount(resolve: Resolver, writes: boolean): Resolver {
  const fail = (error: Error): never => {
    failures.add(Object(error));
    throw error;
  };
  return (parent, args, host, info) => {
    const context = ownContext(host);
    if (!context) throw new Error("Skygraph's resolvers need `...sky.context()` in the context of each request.");
    try {
      (context.session as MountedSession).checkOpen();
      if (writes) context.authorizeWrite();
      const result = resolve(parent, args, context, info);
      return result instanceof Promise ? result.catch(fail) : result;
    } catch (error) {
      return fail(error as Error);
    }
  };
}
