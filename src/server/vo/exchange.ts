// What the routes of the Virtual Observatory share: how they read a request, and how they answer or refuse it.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { GatewaySession } from '../../gateway/open-gateway.js';
import { retryOnChange } from '../../gateway/retry.js';
import { votableOfInfos } from '../../formats/votable/write.js';
import type { Parameters } from '../../vo/parameters.js';
import { readParameters, withQuotedBoundary } from '../../vo/read-parameters.js';
import { queryStatus, type VoResult } from '../../vo/result.js';
import { wholeBody } from '../../vo/whole-body.js';
import { abortable } from '../../query-context.js';
import { PLAIN_WORDS, type Vocabulary } from '../../vocabulary.js';
import { refusalOf } from '../refusal.js';
import { requestSignal } from '../request-signal.js';
import type { Services } from '../services.js';
import { openSession } from '../request-tracking.js';

export const XML = 'text/xml; charset=utf-8';

const VO_WORDS: Vocabulary = { ...PLAIN_WORDS, listing: () => '/tap/tables' };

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
    const { status, message } = await refusalOf(error, reply, VO_WORDS);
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
  query: (session: GatewaySession) => Promise<VoResult>,
): Promise<FastifyReply> {
  const signal = requestSignal(reply, settings.timeoutSeconds);
  return retryOnChange(gateway, async () => {
    const { mediaType, bytes } = await abortable(query(openSession(reply, gateway, signal)), signal);
    const body = await wholeBody(bytes, signal);
    return reply.type(mediaType).send(body);
  });
}
