import type { FastifyReply } from 'fastify';
import { SkygraphError } from '../errors.js';

/** Stops a request's work when its time is up, its caller hangs up, or its answer has been sent. */
export function requestSignal(reply: FastifyReply, timeoutSeconds: number): AbortSignal {
  const controller = new AbortController();
  const timer = startTimeLimit(controller, timeoutSeconds);
  reply.raw.once('close', () => {
    clearTimeout(timer);
    controller.abort(ENDED);
  });
  return controller.signal;
}

export function startTimeLimit(controller: AbortController, seconds: number): NodeJS.Timeout {
  return setTimeout(() => {
    const message = `The query took more than ${seconds} seconds. Narrow it, or run it as a job.`;
    controller.abort(new SkygraphError('TIMEOUT', message));
  }, 1000 * seconds);
}

const ENDED = new SkygraphError('TIMEOUT', 'The request has ended.');
