// What the routes of the Virtual Observatory share: how they read a request, and how they answer or refuse it.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { CatalogChanged } from '../../catalog/catalog.js';
import type { Session } from '../../federation/session.js';
import { votableOfInfos } from '../../formats/votable/write.js';
import type { Parameters } from '../../vo/parameters.js';
import { readParameters, withQuotedBoundary } from '../../vo/read-parameters.js';
import { queryStatus, type Result } from '../../vo/result.js';
import { wholeBody } from '../../vo/whole-body.js';
import { abortable } from '../../query-context.js';
import { refusalOf } from '../refusal.js';
import { requestSignal } from '../request-signal.js';
import type { Services } from '../services.js';
import { openSession, QUERY_ATTEMPTS } from '../request-tracking.js';

export const XML = 'text/xml; charset=utf-8';

export type Refuse = (reply: FastifyReply, status: number, message: string) => FastifyReply;

export const refuseTap: Refuse = (reply, status, message) =>
  reply
    .code(status)
    .type('application/x-votable+xml')
    .send(votableOfInfos([queryStatus('ERROR', message)]));

export function serviceUrl({ protocol, host }: FastifyRequest): string {
  return `${protocol}://${host}/tap`;
}

/** Sets up a group of routes whose errors all take one form. */
export function prepareRoutes(routes: FastifyInstance, refuse: Refuse): void {
  routes.removeAllContentTypeParsers();
  routes.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
  routes.addHook('onRequest', async ({ raw: { headers } }, reply) => {
    headers['content-type'] &&= withQuotedBoundary(headers['content-type']);
    reply.headers({ server: 'Skygraph', 'x-content-type-options': 'nosniff' });
  });
  routes.setNotFoundHandler((_request, reply) => refuse(reply, 404, 'There is nothing at this address.'));
  routes.setErrorHandler(async (error: Error, _request, reply) => {
    const { status, message } = await refusalOf(error, reply);
    return refuse(reply, status, message);
  });
}

export function parametersOf({ url, headers, body }: FastifyRequest): Promise<Parameters> {
  return readParameters(url, headers['content-type'], body as Buffer | undefined);
}

/** Sends all of a query's result, or throws having sent none. */
export async function sendResult(
  reply: FastifyReply,
  { gateway, settings }: Services,
  query: (session: Session) => Promise<Result>,
): Promise<FastifyReply> {
  const signal = requestSignal(reply, settings.timeoutSeconds);
  for (let attempt = 1; ; attempt++) {
    try {
      const { mediaType, bytes } = await abortable(query(openSession(reply, gateway, signal)), signal);
      const body = await wholeBody(bytes, signal);
      return reply.type(mediaType).send(body);
    } catch (error) {
      if (!(error instanceof CatalogChanged) || attempt === QUERY_ATTEMPTS) throw error;
      gateway.registry.expire();
    }
  }
}
