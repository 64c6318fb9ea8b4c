// BullMQ hands parts to idle workers at once. It is only a means: a message that is lost is sent again, and one that is
// stale or repeated fails to claim its part in the database.
import { Queue, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { isRefusal } from '../cache/redis-refusals.js';
import { parseRedisUrl } from '../cache/redis-url.js';
import type { Attempt } from '../store/jobs/chunks.js';
import { abortable } from '../query-context.js';

/** A Redis that takes longer than this is done without for `REST_MS`. */
const TIMEOUT_MS = 1000;
const REST_MS = 5000;
const RECONNECT_MS = 1000;

interface QueueOptions {
  readonly url: string;
  readonly name: string;
  /** With 0, it only sends. */
  readonly concurrency: number;
  readonly leaseMs: number;
  readonly take: (attempt: Attempt) => Promise<void>;
  readonly onRefusal: (error: Error) => void;
  /** Told of any other failure. */
  readonly onError: (error: Error) => void;
}

export class PartQueue {
  private readonly redis: Redis;
  private readonly queue: Queue<Attempt>;
  private readonly worker?: Worker<Attempt>;
  private restUntil = 0;

  constructor(private readonly options: QueueOptions) {
    const { url, name, concurrency, leaseMs, take } = options;
    const onError = (error: Error): void => this.report(error);
    const target = parseRedisUrl(url);
    this.redis = new Redis(target.url, {
      ...target.options,
      maxRetriesPerRequest: null,
      retryStrategy: () => RECONNECT_MS,
    }).on('error', onError);
    const shared = { connection: this.redis, prefix: 'skygraph:jobs', skipVersionCheck: true };
    const defaultJobOptions = { removeOnComplete: true, removeOnFail: true };
    // Nothing reads BullMQ's events, which would otherwise keep the ids of 10,000 parts.
    this.queue = new Queue<Attempt>(name, { ...shared, defaultJobOptions, streams: { events: { maxLen: 1 } } });
    this.queue.on('error', onError);
    if (concurrency === 0) return;
    const timing = { lockDuration: leaseMs, stalledInterval: leaseMs, runRetryDelay: RECONNECT_MS };
    this.worker = new Worker<Attempt>(name, ({ data }) => take(data), { ...shared, ...timing, concurrency });
    this.worker.on('error', onError);
  }

  /** Whether Redis took them. One that it holds already is not added again. */
  async offer(attempts: readonly Attempt[]): Promise<boolean> {
    if (this.redis.status !== 'ready' || performance.now() < this.restUntil) return false;
    const messages = attempts.map(({ job, part, attempt }) => ({
      name: 'part',
      data: { job, part, attempt },
      opts: { jobId: `${job}-${part}-${attempt}`, priority: part + 1 },
    }));
    try {
      await abortable(this.queue.addBulk(messages), AbortSignal.timeout(TIMEOUT_MS));
      return true;
    } catch (error) {
      this.report(error as Error);
      this.restUntil = performance.now() + REST_MS;
      return false;
    }
  }

  async close(): Promise<void> {
    const closing = Promise.all([this.worker?.close(true), this.queue.close()]);
    await abortable(closing, AbortSignal.timeout(TIMEOUT_MS)).catch(() => undefined);
    this.redis.disconnect();
  }

  private report(error: Error): void {
    if (!isRefusal(error)) return this.options.onError(error);
    this.options.onRefusal(error);
    // Connecting anew makes a pause. The worker would ask again at once, and after a refused SELECT, in database 0.
    if (this.redis.status === 'connect' || this.redis.status === 'ready') this.redis.disconnect(true);
  }
}
