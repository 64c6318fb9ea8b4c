import { unwrapResolverError } from '@apollo/server/errors';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { GraphQLError } from 'graphql';
import { ResolverContext } from '../../../resolvers/context.js';
import { directLists } from '../../../resolvers/direct-lists.js';
import { CatalogChanged } from '../../catalog/catalog.js';
import { SkygraphError } from '../../errors.js';
import { restIfLong } from '../../query-context.js';
import { startApollo } from './apollo.js';
import { requestChecker } from './guard.js';
import { parseJson } from '../limits/json-size.js';
import { refuseInJson } from '../refusal.js';
import { requestSignal } from '../request-signal.js';
import type { Services } from '../services.js';
import { checkToken } from '../token.js';
import { HEAVY_BYTES, noteError, openSession, QUERY_ATTEMPTS } from '../request-tracking.js';

/** At the time limit, resolvers have this long to say what they were waiting for. */
const GRACE_MS = 100;
const LOGGED_CAUSES = 3;

export async function addGraphqlRoute(app: FastifyInstance, services: Services): Promise<void> {
  const { gateway, settings, token } = services;
  const checkRequest = requestChecker(settings);
  const run = await startApollo(app, services);

  // JSON.parse makes `__proto__` a plain key, and a column or an attribute may have such a name.
  app.addContentTypeParser('application/json', { parseAs: 'string' }, async (request: FastifyRequest, text: string) => {
    if (text.length > HEAVY_BYTES) request.tracked!.admit();
    await restIfLong(text);
    return parseJson('The body', text.replace(/^\uFEFF/, ''), settings);
  });

  app.route({
    method: ['GET', 'POST'],
    url: '/graphql',
    errorHandler(error, request, reply) {
      if (!(error instanceof SkygraphError) || error.code !== 'TIMEOUT') return refuseInJson(error, request, reply);
      // As when a resolver reports it. A proxy would take a 504 for a reason to send the query again.
      noteError(reply, error.code);
      return reply.send({ errors: [{ message: error.message, extensions: { code: error.code } }], data: null });
    },
    async handler(request, reply) {
      const signal = requestSignal(reply, settings.timeoutSeconds);
      await checkRequest(request);
      for (let attempt = 1; ; attempt++) {
        const session = openSession(reply, gateway, signal);
        const context = new ResolverContext(session, () => checkToken(request.headers.authorization, token));
        const { status, headers, text, errors } = await inTime(run(request, context), signal, context);
        const { refusal } = session.quota!;
        if (refusal) throw refusal;
        const overtaken = errors.some(({ originalError }) => originalError instanceof CatalogChanged);
        if (!overtaken || context.writes || attempt === QUERY_ATTEMPTS) {
          if (errors.length > 0) report(errors, reply);
          for (const [name, value] of headers) reply.header(name, value);
          return reply.code(status).send(await context.once(directLists).fillIn(text));
        }
        gateway.registry.expire();
      }
    },
  });
}

/** Does not wait for a resolver that is deaf to the signal, unless it writes: the caller must learn how that ended. */
function inTime<T>(answer: Promise<T>, signal: AbortSignal, context: ResolverContext): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = (): void => void setTimeout(() => context.writes || reject(signal.reason), GRACE_MS);
    signal.addEventListener('abort', stop, { once: true });
    answer.then(resolve, reject).finally(() => signal.removeEventListener('abort', stop));
  });
}

/** Logs what the caller is not told. A page may fail in one way for each of its rows, so a few causes stand for all. */
function report(errors: readonly GraphQLError[], reply: FastifyReply): void {
  const causes = [...new Set(errors.map(unwrapResolverError))];
  if (causes.length > 0) noteError(reply, codeOf(causes[0]));
  const hidden = causes.filter((cause) =>
    cause instanceof SkygraphError ? cause.cause : !(cause instanceof GraphQLError),
  );
  for (const cause of hidden.slice(0, LOGGED_CAUSES)) {
    if (cause instanceof SkygraphError) reply.log.warn({ err: cause.cause }, cause.message);
    else reply.log.error({ err: cause }, 'A resolver failed.');
  }
}

function codeOf(cause: unknown): string {
  if (cause instanceof SkygraphError) return cause.code;
  return cause instanceof GraphQLError ? 'BAD_USER_INPUT' : 'INTERNAL_SERVER_ERROR';
}
