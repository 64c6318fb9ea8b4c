// GraphQL without the HTTP server: `sky.graphql`, and the context for someone else's Apollo Server.
import { HeaderMap } from '@apollo/server';
import { ResolverContext } from '../../resolvers/context.js';
import { OPERATOR, workFor } from '../caller.js';
import { SkygraphError } from '../errors.js';
import { RequestQuota } from '../federation/request-quota.js';
import { Session } from '../federation/session.js';
import type { OpenGateway } from '../gateway/open-gateway.js';
import type { RunnerLog } from '../jobs/runner.js';
import { refusalResult } from '../server/graphql/answer.js';
import { logCauses } from '../server/graphql/causes.js';
import { loadSchema } from '../server/graphql/schema.js';
import { startGraphql, type GraphqlService } from '../server/graphql/service.js';
import { parseJson } from '../server/limits/json-size.js';
import { startTimeLimit } from '../server/request-signal.js';
import { runJobs } from '../server/run-jobs.js';
import { MountedSession } from './mounted-session.js';
import { asJson } from './options.js';

/** Calls `onWrite` before a resolver writes. */
class LibraryContext extends ResolverContext {
  onWrite?: () => void;

  override beginWrite(): void {
    super.beginWrite();
    this.onWrite?.();
  }
}

export class GraphqlCalls {
  private service?: Promise<GraphqlService>;
  private runner?: ReturnType<typeof runJobs>;
  private closed = false;

  constructor(
    private readonly gateway: OpenGateway,
    private readonly log: RunnerLog,
  ) {}

  async answer(request: object, stopper: AbortController): Promise<unknown> {
    const { gateway, log } = this;
    const service = await (this.service ??= startGraphql(gateway, loadSchema(), log));
    // A timeout is returned in `errors`. The caller's abort is thrown.
    const timed = new AbortController();
    const { signal } = timed;
    stopper.signal.throwIfAborted();
    stopper.signal.addEventListener('abort', () => timed.abort(stopper.signal.reason));
    const timer = startTimeLimit(timed, gateway.settings.timeoutSeconds);
    workFor(OPERATOR, signal);
    try {
      const body = await parseJson('The request', asJson(request), gateway.settings);
      const headers = new HeaderMap([['content-type', 'application/json']]);
      const { json, errors } = await service.answer({ method: 'POST', headers, search: '', body }, () =>
        this.withJobs(new LibraryContext(new Session(gateway, signal, this.quota()), () => undefined)),
      );
      if (errors.length > 0) stopper.signal.throwIfAborted();
      logCauses(errors, log);
      return JSON.parse(json.toString());
    } catch (error) {
      if (stopper.signal.aborted || !(error instanceof SkygraphError)) throw error;
      return refusalResult(error);
    } finally {
      clearTimeout(timer);
    }
  }

  mountedContext(given: AbortSignal | undefined, mayWrite: boolean, checkOpen: () => void): ResolverContext {
    // Callers are looked up by their signals, so each request needs its own.
    const signal = AbortSignal.any(given ? [given] : []);
    workFor(mayWrite ? OPERATOR : { anonymous: true }, signal);
    const authorize = (): void => {
      if (!mayWrite) throw new SkygraphError('UNAUTHENTICATED', 'This request may not write.');
    };
    const session = new MountedSession(this.gateway, signal, this.quota(), checkOpen);
    return this.withJobs(new LibraryContext(session, authorize, false));
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.allSettled([this.runner?.then((own) => own.close()), this.service?.then((own) => own.stop())]);
  }

  /** With a single caller there is room for every heavy query. */
  private quota(): RequestQuota {
    return new RequestQuota(this.gateway.limits, () => undefined);
  }

  /** A program that only reads does no work for the jobs of others. From its first write on, it runs jobs. */
  private withJobs(context: LibraryContext): ResolverContext {
    context.onWrite = () => {
      if (this.closed || this.runner) return;
      this.runner = runJobs(this.gateway, this.log);
      this.runner.catch((err: unknown) => this.log.error({ err }, 'Jobs cannot be run.'));
    };
    return context;
  }
}
