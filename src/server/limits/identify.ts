import rateLimit from '@fastify/rate-limit';
import type { FastifyRequest } from 'fastify';
import { OPERATOR, type Caller } from '../../caller.js';
import type { Services } from '../services.js';
import type { Settings } from '../../gateway/settings.js';
import { isToken } from '../token.js';

/** All but loopback, unless the setting says all or none. */
export function isLimited({ ip }: FastifyRequest, { rateLimit }: Settings): boolean {
  return rateLimit === undefined ? !/^(::1$|(::ffff:)?127\.)/.test(ip) : rateLimit > 0;
}

/** An IPv4 address or an IPv6 /64. A socket that has closed has none, and a link-local one names its interface. */
export function addressOf({ ip = '' }: FastifyRequest): string {
  return rateLimit.normalizeIP(ip.replace(/%.*/, ''));
}

export function identify(request: FastifyRequest, { settings, token }: Services): Caller {
  if (isToken(request.headers.authorization, token)) return OPERATOR;
  return { anonymous: true, name: `at ${addressOf(request)}`, limited: isLimited(request, settings) };
}
