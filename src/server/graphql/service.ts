// Answers GraphQL requests, whether they come over HTTP or from the library.
import { ApolloServer, type GraphQLRequestContext, type HTTPGraphQLRequest } from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginInlineTraceDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import type { DocumentNode, GraphQLSchema } from 'graphql';
import type { BaseLogger } from 'pino';
import type { ResolverContext } from '../../../resolvers/context.js';
import { directLists } from '../../../resolvers/direct-lists.js';
import { limitExceeded } from '../../errors.js';
import type { Session } from '../../federation/session.js';
import type { OpenGateway } from '../../gateway/open-gateway.js';
import { retryOnChange } from '../../gateway/retry.js';
import { QueryContext, restIfLong } from '../../query-context.js';
import { isLarge } from '../../slicing/runs.js';
import { finishResult, formatError, type Answer } from './answer.js';
import { Costs } from './cost.js';
import { Documents } from './documents.js';
import { requestChecker } from './guard.js';
import { takeVariableLists } from './large-inputs.js';
import { persistedQueries } from './persisted-queries.js';

/** At the time limit, resolvers have this long to say what they were waiting for. */
const GRACE_MS = 100;

export interface GraphqlService {
  /**
   * Each attempt gets a new context, whose session must have a signal and a quota. It throws a `SkygraphError` for a
   * request that is refused or stopped as a whole.
   */
  answer(request: HTTPGraphQLRequest, newContext: () => ResolverContext): Promise<Answer>;
  stop(): Promise<void>;
}

export async function startGraphql(
  gateway: OpenGateway,
  schema: GraphQLSchema,
  logger: Pick<BaseLogger, 'debug' | 'info' | 'warn' | 'error'>,
): Promise<GraphqlService> {
  const checkRequest = requestChecker(gateway.settings);
  const documents = new Documents();
  const runs = new WeakMap<Session, GraphQLRequestContext<ResolverContext>>();
  const parsed = new WeakMap<Session, DocumentNode | undefined>();
  const costs = new Costs(schema, gateway.settings.maxFirst);
  costs.chargeResolvers();
  const apollo = new ApolloServer<ResolverContext>({
    schema,
    documentStore: documents.store,
    // Each error costs a pass over the input.
    validationOptions: { maxErrors: 10 },
    executionOptions: { maxCoercionErrors: 3 },
    persistedQueries: persistedQueries(gateway.cache),
    logger,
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
          return {
            didResolveSource: async (resolved) => documents.prepare(resolved, parsed.get(run.contextValue.session)),
            executionDidStart: ({ source }) => restIfLong(source),
            async willSendResponse({ response: { body }, contextValue }) {
              if (body.kind === 'single') await finishResult(body.singleResult, contextValue);
            },
            async didResolveOperation(resolved) {
              const { document, operation, request, contextValue } = resolved;
              const { quota, signal } = contextValue.session;
              await documents.check(resolved, signal);
              if (!operation) return;
              quota!.expectValues(costs.expected(document, operation, request.variables));
              if (!isLarge(request.variables)) return;
              const lean = await takeVariableLists(schema, operation, request.variables!, new QueryContext(signal));
              request.variables = lean.value;
              contextValue.onVariables(lean.restore);
            },
          };
        },
      },
    ],
  });
  await apollo.start();

  return {
    async answer(request, newContext) {
      const document = await checkRequest(request);
      const { context, response, errors } = await retryOnChange(
        gateway,
        async () => {
          const context = newContext();
          parsed.set(context.session, document);
          const call = { httpGraphQLRequest: request, context: async () => context };
          const response = await inTime(apollo.executeHTTPGraphQLRequest(call), context);
          const { refusal } = context.session.quota!;
          if (refusal) throw afterWrites(refusal, context.written);
          return { context, response, errors: runs.get(context.session)?.errors ?? [] };
        },
        ({ context, errors }) => (context.writes ? [] : errors.map(({ originalError }) => originalError)),
      );
      const { status = 200, headers, body } = response;
      if (body.kind !== 'complete') throw new Error('Incremental delivery is not offered.');
      return { status, headers, errors, json: await context.once(directLists).fillIn(body.string) };
    },
    stop: () => apollo.stop(),
  };
}

/** A caller whose request has written must not take it for one that never ran, or be told to send it again. */
function afterWrites(refusal: Error, written: readonly string[]): Error {
  if (written.length === 0) return refusal;
  return limitExceeded(
    `These mutations were carried out, and must not be sent again: ${written.join(', ')}. The rest of the request was refused: ${refusal.message}`,
  );
}

/** Does not wait for a resolver that is deaf to the signal, unless it writes: the caller must learn how that ended. */
function inTime<T>(answer: Promise<T>, context: ResolverContext): Promise<T> {
  const signal = context.session.signal!;
  return new Promise((resolve, reject) => {
    const stop = (): void => void setTimeout(() => context.writes || reject(signal.reason), GRACE_MS);
    signal.addEventListener('abort', stop, { once: true });
    answer.then(resolve, reject).finally(() => signal.removeEventListener('abort', stop));
  });
}
