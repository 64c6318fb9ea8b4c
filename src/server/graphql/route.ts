import { HeaderMap, type HTTPGraphQLRequest } from '@apollo/server';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { ResolverContext } from '../../../resolvers/context.js';
import { SkygraphError } from '../../errors.js';
import { restIfLong } from '../../query-context.js';
import { parseJson } from '../limits/json-size.js';
import { refuseInJson } from '../refusal.js';
import { requestSignal } from '../request-signal.js';
import { HEAVY_BYTES, noteError, openSession } from '../request-tracking.js';
import type { Services } from '../services.js';
import { checkToken } from '../token.js';
import { refusalResult } from './answer.js';
import { codeOf, logCauses } from './causes.js';
import { startGraphql } from './service.js';

export async function addGraphqlRoute(app: FastifyInstance, services: Services): Promise<void> {
  const { gateway, settings, schema, token } = services;
  const graphql = await startGraphql(gateway, schema, app.log);
  app.addHook('onClose', () => graphql.stop());

  // JSON.parse makes `__proto__` a plain key, and a column or an attribute may have such a name.
  app.addContentTypeParser('application/json', { parseAs: 'buffer' }, async (request: FastifyRequest, body: Buffer) => {
    if (body.length > HEAVY_BYTES) request.tracked!.admit();
    await restIfLong(body);
    const text = body.toString();
    await restIfLong(text);
    return parseJson('The body', text.replace(/^\uFEFF/, ''), settings);
  });

  app.route({
    method: ['GET', 'POST'],
    url: '/graphql',
    // eslint-disable-next-line @typescript-eslint/no-misused-promises -- Fastify awaits it, though its type does not say so.
    errorHandler(error, request, reply) {
      if (!(error instanceof SkygraphError) || error.code !== 'TIMEOUT') return refuseInJson(error, request, reply);
      // As when a resolver reports it. A proxy would take a 504 for a reason to send the query again.
      noteError(reply, error.code);
      return reply.send(refusalResult(error));
    },
    async handler(request, reply) {
      const signal = requestSignal(reply, settings.timeoutSeconds);
      const authorize = (): void => checkToken(request.headers.authorization, token);
      const { status, headers, json, errors } = await graphql.answer(
        apolloRequest(request),
        () => new ResolverContext(openSession(reply, gateway, signal), authorize),
      );
      if (errors.length > 0) {
        noteError(reply, codeOf(errors[0]));
        logCauses(errors, reply.log);
      }
      for (const [name, value] of headers) reply.header(name, value);
      return reply.code(status).send(json);
    },
  });
}

function apolloRequest({ method, url, headers: given, body }: FastifyRequest): HTTPGraphQLRequest {
  const headers = new HeaderMap();
  for (const name of ['accept', 'content-type'] as const) if (given[name]) headers.set(name, given[name]);
  return { method, headers, search: url.includes('?') ? url.slice(url.indexOf('?')) : '', body };
}
