import { setTimeout as sleep } from 'node:timers/promises';
import { abortable } from '../../query-context.js';
import type { RemoteConfig } from './config.js';
import { RemoteFailure, ReplyTooLarge } from './failure.js';
import { isListedHost, isSameHost } from './redirects.js';
import { Semaphore } from './semaphore.js';

export interface RemoteRequest {
  /** Below the configured address. */
  readonly path?: string;
  readonly query?: Readonly<Record<string, string>>;
  /** With this the request is a POST. */
  readonly body?: URLSearchParams | FormData;
  /** The caller has another way to ask, so a refusal is not tried again. */
  readonly mayBeRefused?: boolean;
}

type Read<T> = (bytes: AsyncIterable<Uint8Array>) => Promise<T>;

const FIRST_BACK_OFF_MS = 250;
/** A service that asks for a longer rest gets it, but queries fail meanwhile rather than wait. */
const LONGEST_WAIT_MS = 60_000;
/** A mistaken Retry-After must not shut a catalog for good. */
const LONGEST_REST_MS = 3_600_000;
const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
/** The statuses that may be about what was asked. Many services answer 500 to a query that they cannot run. */
const REFUSALS = [400, 403, 405, 406, 411, 413, 414, 415, 422, 500, 501];
const ANONYMOUS = { 'user-agent': 'Skygraph' };
const REFUSAL_BYTES = 8192;

/** All HTTP to one remote. Its bound on concurrency and its Retry-After hold across the queries of this process. */
export class RemoteClient {
  private readonly address: URL;
  private readonly headers: Record<string, string> = { ...ANONYMOUS };
  private readonly semaphore: Semaphore;
  private restsUntil = 0;

  constructor(readonly config: RemoteConfig) {
    this.address = new URL(config.cone ?? config.tap!);
    this.semaphore = new Semaphore(config.concurrency);
    const { username, password } = this.address;
    if (config.token) this.headers.authorization = `Bearer ${config.token}`;
    else if (username) this.headers.authorization = `Basic ${btoa(unescape(`${username}:${password}`))}`;
    this.address.username = this.address.password = '';
  }

  /** `read` gets the body of a successful reply, anew on each attempt. Only a `RemoteFailure` or an abort is thrown. */
  ask<T>(request: RemoteRequest, read: Read<T>, signal: AbortSignal): Promise<T> {
    return this.semaphore.take(async () => {
      for (let attempt = 0; ; attempt++) {
        await this.rest(signal);
        try {
          return await this.attempt(request, read, signal);
        } catch (error) {
          if (!(error instanceof RemoteFailure && error.passing) || attempt === this.config.retries) throw error;
          if (error.refused && request.mayBeRefused) throw error;
        }
        await wait(FIRST_BACK_OFF_MS * 2 ** attempt * (1 + Math.random() / 2), signal);
      }
    }, signal);
  }

  private async rest(signal: AbortSignal): Promise<void> {
    for (let left; (left = this.restsUntil - Date.now()) > 0;) {
      if (left > LONGEST_WAIT_MS) {
        const reason = `its service asked to be left alone for another ${Math.ceil(left / 1000)} seconds`;
        throw new RemoteFailure(this.config.name, reason, { passing: true });
      }
      await wait(left, signal);
    }
  }

  private async attempt<T>(request: RemoteRequest, read: Read<T>, signal: AbortSignal): Promise<T> {
    const { name, timeoutSeconds } = this.config;
    signal.throwIfAborted();
    const own = new AbortController();
    const stop = (): void => own.abort();
    const timer = setTimeout(stop, 1000 * timeoutSeconds);
    signal.addEventListener('abort', stop);
    let reason = 'its service cannot be reached';
    try {
      const response = await this.follow(request, own.signal);
      reason = 'its reply was cut short or is not a VOTable';
      if (!response.ok) throw await this.refusal(response);
      return await read(this.bounded(response));
    } catch (cause) {
      signal.throwIfAborted();
      if (cause instanceof RemoteFailure) throw cause;
      if (own.signal.aborted) reason = `its service did not answer within ${timeoutSeconds} seconds`;
      throw new RemoteFailure(name, reason, { passing: true, cause });
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', stop);
      stop();
    }
  }

  private async follow({ path, query = {}, body }: RemoteRequest, signal: AbortSignal): Promise<Response> {
    const { config } = this;
    let { headers } = this;
    let url = new URL(this.address);
    if (path) url.pathname = `${url.pathname.replace(/\/$/, '')}/${path}`;
    for (const [key, value] of Object.entries(query)) url.searchParams.set(key, value);
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const response = await fetch(url, { method: body ? 'POST' : 'GET', body, headers, signal, redirect: 'manual' });
      const location = response.headers.get('location');
      if (!REDIRECTS.includes(response.status) || location === null) return response;
      await response.body?.cancel();
      const next = new URL(location, url);
      next.username = next.password = '';
      if (!isSameHost(url, next)) {
        if (!isListedHost([this.address.host, ...config.redirectHosts], url, next)) {
          const reason =
            'its service redirects to another host, which is not among its redirectHosts, or from https to http';
          throw new RemoteFailure(config.name, reason, { words: `It redirects to ${next.origin}.` });
        }
        // For good, so that the other host cannot choose a request for the credentials to go with.
        headers = ANONYMOUS;
      }
      // TAP services send a finished query on to its result with these two. The others say that the service has moved.
      if (response.status === 302 || response.status === 303) body = undefined;
      url = next;
    }
    throw new RemoteFailure(config.name, 'its service redirects without end');
  }

  private async refusal({ status, headers, body }: Response): Promise<RemoteFailure> {
    const passing = status === 408 || status === 429 || status >= 500;
    const retryAfter = headers.get('retry-after') ?? '';
    const rest = /^\d+$/.test(retryAfter) ? 1000 * Number(retryAfter) : Date.parse(retryAfter) - Date.now();
    if (passing && rest > 0) this.restsUntil = Math.max(this.restsUntil, Date.now() + Math.min(rest, LONGEST_REST_MS));
    let words = '';
    for await (const chunk of body ?? []) {
      words += Buffer.from(chunk).toString();
      if (words.length > REFUSAL_BYTES) break;
    }
    // A service that names a time to come back is busy.
    const refused = REFUSALS.includes(status) && !(passing && rest > 0);
    const reason = `its service answered with HTTP status ${status}`;
    return new RemoteFailure(this.config.name, reason, { passing, refused, words });
  }

  private async *bounded({ body }: Response): AsyncGenerator<Uint8Array> {
    let size = 0;
    for await (const chunk of body ?? []) {
      size += chunk.length;
      if (size > this.config.maxReplyBytes) throw new ReplyTooLarge(this.config.name);
      yield chunk;
    }
  }
}

/** It throws the signal's own reason. */
function wait(ms: number, signal: AbortSignal): Promise<void> {
  return abortable(sleep(ms, undefined, { signal }), signal);
}
