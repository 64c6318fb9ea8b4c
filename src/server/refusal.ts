import { finished } from 'node:stream/promises';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { type ErrorCode, SkygraphError } from '../errors.js';
import type { Vocabulary } from '../vocabulary.js';
import { messageFor, shortened, UNEXPLAINED } from './messages.js';
import { Busy } from './limits/busy.js';
import { noteError } from './request-tracking.js';

const STATUS: Record<ErrorCode, number> = {
  BAD_USER_INPUT: 400,
  LIMIT_EXCEEDED: 400,
  UNAUTHENTICATED: 401,
  CATALOG_UNAVAILABLE: 503,
  TIMEOUT: 504,
};

/** How long the rest of a request that is too large is read and thrown away. */
const DRAIN_MS = 2000;

interface Refusal {
  readonly status: number;
  readonly code: ErrorCode | 'INTERNAL_SERVER_ERROR';
  readonly message: string;
}

/** An error handler that answers as GraphQL does, with a status that curl and browsers take for a failure. */
export async function refuseInJson(error: Error, _request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const { status, code, message } = await refusalOf(error, reply);
  return reply.code(status).send({ errors: [{ message, extensions: { code } }] });
}

/** What a caller is told of an error that ends their request. Whatever was not written for users goes to the log instead. */
export async function refusalOf(error: Error, reply: FastifyReply, words?: Vocabulary): Promise<Refusal> {
  const refusal = describe(error, reply.request, words);
  noteError(reply, refusal.code);
  if (error instanceof Busy) reply.header('retry-after', error.retrySeconds);
  // A client that is still sending would see a broken connection rather than the message.
  if (refusal.status === 413)
    await finished(reply.request.raw.resume(), { signal: AbortSignal.timeout(DRAIN_MS) }).catch(() => undefined);
  return refusal;
}

function describe(
  error: Error & { statusCode?: number },
  { log, server }: FastifyRequest,
  words?: Vocabulary,
): Refusal {
  const message = error instanceof SkygraphError ? messageFor(error, words) : shortened(error.message);
  const status = error.statusCode ?? 500;
  if (error instanceof SkygraphError) {
    if (error.cause) log.warn({ err: error.cause }, message);
    return { status: error instanceof Busy ? error.status : STATUS[error.code], code: error.code, message };
  }
  if (status === 413)
    return {
      status,
      code: 'LIMIT_EXCEEDED',
      message: `A request may have ${server.initialConfig.bodyLimit} bytes. Send less at a time.`,
    };
  if (status < 500) return { status, code: 'BAD_USER_INPUT', message };
  log.error({ err: error }, 'A request failed.');
  return { status, code: 'INTERNAL_SERVER_ERROR', message: UNEXPLAINED };
}
