import rateLimit from '@fastify/rate-limit';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Settings } from '../../gateway/settings.js';
import { Busy } from './busy.js';
import { addressOf, isLimited } from './identify.js';

const DEFAULT_PER_MINUTE = 6000;
const REMEMBERED_CALLERS = 100_000;

/**
 * Each process counts for itself, so that no request waits for Redis. An address's requests with the token have a count
 * of their own. Wrong tokens go into both counts, so that guessing is no quicker than the limit.
 */
export async function addRateLimit(app: FastifyInstance, settings: Settings): Promise<void> {
  const max = settings.rateLimit ?? DEFAULT_PER_MINUTE;
  await app.register(rateLimit, { global: false, max, timeWindow: 60_000, cache: REMEMBERED_CALLERS });
  const countAnonymous = app.createRateLimit({ keyGenerator: addressOf });
  const countTokens = app.createRateLimit({ keyGenerator: (request) => `token ${addressOf(request)}` });
  async function check(request: FastifyRequest): Promise<void> {
    const states = [];
    if (request.headers.authorization) states.push(await countTokens(request));
    if (request.tracked!.caller.anonymous) states.push(await countAnonymous(request));
    for (const state of states) {
      if (!state.isAllowed && state.isExceeded)
        throw new Busy(429, Math.max(1, state.ttlInSeconds), `One caller may send ${max} requests a minute.`);
    }
  }
  app.addHook('onRequest', (request, _reply, done) => {
    if (!isLimited(request, settings) || request.url === '/health') return done();
    check(request).then(() => done(), done);
  });
}
