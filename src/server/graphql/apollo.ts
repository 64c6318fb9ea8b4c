import { ApolloServer, HeaderMap, type GraphQLRequestContext, type HTTPGraphQLRequest } from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginInlineTraceDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { ResolverContext } from '../../../resolvers/context.js';
import type { Session } from '../../federation/session.js';
import { isLarge } from '../../slicing/runs.js';
import { restIfLong, QueryContext } from '../../query-context.js';
import { finishResult, formatError, type Answer } from './answer.js';
import { KnownQueries } from './known-queries.js';
import { takeVariableLists } from './large-inputs.js';
import { Costs } from './cost.js';
import { apolloLimits } from './guard.js';
import { persistedQueries } from './persisted-queries.js';
import type { Services } from '../services.js';

/** Gives the function that runs a GraphQL request. Apollo stops with `app`. */
export async function startApollo(
  app: FastifyInstance,
  { gateway, settings, schema }: Services,
): Promise<(request: FastifyRequest, context: ResolverContext) => Promise<Answer>> {
  const runs = new WeakMap<Session, GraphQLRequestContext<ResolverContext>>();
  const costs = new Costs(schema, settings.maxFirst);
  costs.chargeResolvers();
  const known = new KnownQueries(schema, costs);
  const apollo = new ApolloServer<ResolverContext>({
    schema,
    ...apolloLimits(),
    persistedQueries: persistedQueries(gateway.cache),
    logger: app.log,
    introspection: true,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    // Writes need a bearer token, which no other site's form can send.
    csrfPrevention: false,
    formatError,
    plugins: [
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginInlineTraceDisabled(),
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
      {
        async requestDidStart(run) {
          runs.set(run.contextValue.session, run);
          await restIfLong(run.request.query);
          return {
            validationDidStart: ({ source }) => restIfLong(source),
            executionDidStart: ({ source }) => restIfLong(source),
            async willSendResponse({ response: { body }, contextValue }) {
              if (body.kind === 'single') await finishResult(body.singleResult, contextValue);
            },
            async didResolveOperation({ document, operation, request, contextValue }) {
              if (!operation) return;
              const { quota, signal } = contextValue.session;
              quota!.expectValues(costs.expected(document, operation, request.variables));
              if (!isLarge(request.variables)) return;
              const { value, restore } = await takeVariableLists(
                schema,
                operation,
                request.variables!,
                new QueryContext(signal),
              );
              request.variables = value;
              contextValue.onVariables(restore);
            },
          };
        },
      },
    ],
  });
  await apollo.start();
  app.addHook('onClose', () => apollo.stop());

  return async (request, context) => {
    const answer = await known.answer(request, context);
    if (answer) return answer;
    const call = { httpGraphQLRequest: apolloRequest(request), context: async () => context };
    const { status = 200, headers, body } = await apollo.executeHTTPGraphQLRequest(call);
    if (body.kind !== 'complete') throw new Error('Incremental delivery is not offered.');
    const { document, operation, errors = [] } = runs.get(context.session) ?? {};
    if (document && operation && status === 200 && errors.length === 0)
      known.remember(request, { document, operation, headers: [...headers] });
    return { status, headers, text: body.string, errors };
  };
}

function apolloRequest({ method, url, headers: given, body }: FastifyRequest): HTTPGraphQLRequest {
  const headers = new HeaderMap();
  for (const name of ['accept', 'content-type'] as const) if (given[name]) headers.set(name, given[name]);
  return { method, headers, search: url.includes('?') ? url.slice(url.indexOf('?')) : '', body };
}
