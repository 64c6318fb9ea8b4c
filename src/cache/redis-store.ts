import { setTimeout as sleep } from 'node:timers/promises';
import { Redis, ReplyError } from 'ioredis';
import { keyOf, type SharedStore } from './cache.js';
import { isRefusal, RedisRefusals } from './redis-refusals.js';
import { parseRedisUrl } from './redis-url.js';

/** Anything cached can be computed again, so a slow Redis is not waited for. */
const COMMAND_TIMEOUT_MS = 100;
/** After a failure it is left alone this long, so that a frozen one delays few queries. */
const REST_MS = 1000;
/** A gateway starts without a Redis that takes longer than this to greet it. */
const START_MS = 1000;
/** Read and written as an entry is, to learn whether that is allowed. */
const PROBE_KEY = keyOf('probe');

export class RedisStore implements SharedStore {
  readonly refusals: RedisRefusals;
  private readonly redis: Redis;
  private restUntil = 0;

  constructor(url: string, warn: (message: string) => void) {
    this.refusals = new RedisRefusals(warn);
    const target = parseRedisUrl(url);
    this.redis = new Redis(target.url, {
      ...target.options,
      lazyConnect: true,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      commandTimeout: COMMAND_TIMEOUT_MS,
      // A frozen Redis never closes its end.
      disconnectTimeout: COMMAND_TIMEOUT_MS,
      retryStrategy: () => REST_MS,
    });
    let reported = false;
    this.redis.on('ready', () => (reported = false));
    this.redis.on('error', (error: Error) => {
      if (isRefusal(error)) {
        this.refusals.add('cache', error);
        // After a refused SELECT, the client would go on in database 0.
        this.redis.disconnect(true);
      } else if (!reported) warn(`Redis cannot be reached, so only memory caches until it can: ${error.message}`);
      reported = true;
    });
  }

  /** Waits for the first attempt alone. It goes on trying by itself. */
  async connect(): Promise<void> {
    await Promise.race([this.redis.connect().catch(() => undefined), sleep(START_MS, 0, { ref: false })]);
    await this.answers();
  }

  async get(key: string): Promise<string | undefined> {
    return (await this.attempt(() => this.redis.get(key))) ?? undefined;
  }

  async set(key: string, text: string, ttlSeconds: number): Promise<void> {
    await this.attempt(() => this.redis.set(key, text, 'EX', ttlSeconds));
  }

  /** Whether it can serve as the cache. */
  async answers(): Promise<boolean> {
    const probe = (): Promise<unknown> =>
      Promise.all([this.redis.set(PROBE_KEY, '', 'EX', 1), this.redis.get(PROBE_KEY)]);
    return (await this.attempt(probe)) !== undefined;
  }

  close(): void {
    this.redis.disconnect();
  }

  private async attempt<T>(command: () => Promise<T>): Promise<T | undefined> {
    if (this.redis.status !== 'ready' || performance.now() < this.restUntil) return undefined;
    try {
      return await command();
    } catch (error) {
      if (error instanceof Error && isRefusal(error)) this.refusals.add('cache', error);
      // Any reply is prompt, and the next command may be one that is allowed.
      if (!(error instanceof ReplyError)) this.restUntil = performance.now() + REST_MS;
      return undefined;
    }
  }
}
