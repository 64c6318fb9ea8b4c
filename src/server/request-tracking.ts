// Follows each request from its first byte to its last: its id, its share of the heavy ones, its metrics and its log.
import { randomBytes } from 'node:crypto';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { workFor, type Caller } from '../caller.js';
import { RequestQuota } from '../federation/request-quota.js';
import { Session } from '../federation/session.js';
import type { GatewaySession, OpenGateway } from '../gateway/open-gateway.js';
import { Shares } from '../shares.js';
import { checkHeavyPlace } from './limits/heavy-places.js';
import { identify } from './limits/identify.js';
import { wasCutAsIdle } from './limits/idle.js';
import { addRateLimit } from './limits/rate-limit.js';
import { CallerTurns } from '../slicing/caller-turns.js';
import { Metrics } from './metrics.js';
import { shareMetrics } from './processes/serving.js';
import type { Services } from './services.js';

/** A body of this size is heavy before it is read. */
export const HEAVY_BYTES = 2 ** 20;
/** For a request whose caller hung up, as nginx has it. */
const HUNG_UP = 499;
const IDLE = 408;

interface TrackedRequest {
  readonly caller: Caller;
  readonly sessions: Session[];
  readonly admit: () => void;
  code?: string;
}

declare module 'fastify' {
  interface FastifyRequest {
    tracked?: TrackedRequest;
  }
}

/** Ids that differ between processes, and cost less than a random one each. */
export function requestIds(): () => string {
  const prefix = randomBytes(4).toString('hex');
  let count = 0;
  return () => `${prefix}-${(++count).toString(36)}`;
}

/** A session under the limits of a caller's request. */
export function openSession(
  { request: { tracked } }: FastifyReply,
  gateway: OpenGateway,
  signal: AbortSignal,
): GatewaySession {
  if (tracked) workFor(tracked.caller, signal);
  const session = new Session(gateway, signal, tracked && new RequestQuota(gateway.limits, tracked.admit));
  tracked?.sessions.push(session);
  return session;
}

/** Notes the code of an error that the caller is told of, for the log and the metrics. */
export function noteError({ request: { tracked } }: FastifyReply, code: string): void {
  if (tracked) tracked.code ??= code;
}

/** Comes before the routes. It adds /metrics. */
export async function followRequests(app: FastifyInstance, services: Services): Promise<void> {
  const { gateway, settings } = services;
  const heavy = new Shares(settings.maxHeavyQueries);
  const metrics = new Metrics(gateway.databases, heavy);
  const turns = new CallerTurns();
  app.decorateRequest('tracked', undefined);
  app.addHook('onRequest', (request, reply, done) => {
    const started = performance.now();
    const caller = identify(request, services);
    let ended = false;
    let isHeavy = false;
    const admit = (): void => {
      if (ended || isHeavy) return;
      // A download that has begun is not broken off.
      if (!reply.raw.headersSent) checkHeavyPlace(heavy, caller);
      heavy.take(caller);
      isHeavy = true;
    };
    const tracked: TrackedRequest = (request.tracked = { caller, sessions: [], admit });
    reply.header('x-request-id', request.id);
    // Read now, because a closed socket has no address.
    const { method, ip, socket } = request;
    reply.raw.once('close', () => {
      ended = true;
      if (isHeavy) heavy.release(caller);
      const contexts = tracked.sessions.flatMap((session) => session.contexts);
      // The route's pattern: the URL itself may hold a job's id.
      const route = request.routeOptions.url ?? 'none';
      const status = wasCutAsIdle(socket) ? IDLE : reply.raw.writableEnded ? reply.statusCode : HUNG_UP;
      const outcome = { route, status, ms: performance.now() - started, code: tracked.code };
      metrics.record(outcome, contexts);
      // A flood of refused requests must not become a flood of lines.
      const notable = status !== 429 && (status >= 400 || tracked.code || outcome.ms >= 1000 * settings.slowSeconds);
      if (!notable && settings.logLevel !== 'debug') return;
      const rowsExamined = contexts.reduce((sum, context) => sum + context.rowsExamined, 0);
      const line = { ...outcome, ms: Math.round(outcome.ms), method, ip, rowsExamined };
      request.log[notable ? 'info' : 'debug'](line, 'A request has ended.');
    });
    turns.begin(caller.name, () => ended || done());
  });
  await addRateLimit(app, settings);
  app.addHook('preParsing', (request, _reply, body, done) => {
    const length = Number(request.headers['content-length']);
    if (length > HEAVY_BYTES && length <= settings.maxRequestBytes) request.tracked!.admit();
    done(null, body);
  });
  const { registry } = metrics;
  const readMetrics = settings.processes > 1 ? shareMetrics(registry) : (): Promise<string> => registry.metrics();
  app.get('/metrics', async (_, reply) => reply.type(registry.contentType).send(await readMetrics()));
}
