import type { Logger } from 'pino';
import { fingerprint } from '../cache/cache.js';
import { Shares } from '../shares.js';
import type { WaitingPart } from '../store/jobs/part-table.js';
import { PeriodicTask } from './periodic-task.js';
import { SHOWN_ID_LENGTH, type GatewayWithJobs } from './jobs.js';
import type { JobKind } from './kind.js';
import { PartRun, settle, type JobLog } from './part-run.js';
import type { PartQueue } from './queue.js';

/** How often the database is asked for parts that wait, and for jobs whose time is up. */
const LOOK_MS = 1000;
/** The queue is told of this many parts of a new job. Each message wakes an idle runner. */
const ANNOUNCED_PARTS = 64;

export type RunnerLog = JobLog & { child(fields: Parameters<Logger['child']>[0]): JobLog };

/** Does the work of jobs, in a gateway or a worker. Any number of them may share a database. */
export class JobRunner {
  private readonly running = new Map<string, { run: PartRun; ended: Promise<unknown> }>();
  private readonly slots: Shares;
  private dispatching?: PeriodicTask;
  private tidying?: PeriodicTask;
  private queue?: PartQueue;
  /** Whether the queue has sent a message since a part last began. */
  private woken = false;
  private closed = false;

  constructor(
    private readonly gateway: GatewayWithJobs,
    private readonly kinds: readonly JobKind[],
    private readonly log: RunnerLog,
  ) {
    const { jobConcurrency } = gateway.jobs.settings;
    // A single slot cannot be shared, and one caller's slow parts would fill every such worker.
    this.slots = new Shares(jobConcurrency, jobConcurrency === 1 ? 2 : jobConcurrency);
  }

  /** Neither Redis nor the database has to be up yet. */
  async start(redis?: { readonly url: string; readonly onRefusal: (error: Error) => void }): Promise<void> {
    const { jobs, databases } = this.gateway;
    if (redis) {
      const { PartQueue } = await import('./queue.js');
      this.queue = new PartQueue({
        ...redis,
        // Deployments may share a Redis, and a release may lack a kind.
        name: fingerprint([databases[0].label, this.kinds.map(({ name }) => name)]),
        concurrency: jobs.settings.jobConcurrency,
        leaseMs: 1000 * jobs.settings.jobLeaseSeconds,
        take: () => this.wake(),
        onError: (error) => this.log.debug({ err: error }, 'The queue failed.'),
      });
    }
    const report = (error: unknown): void => this.log.warn({ err: error }, 'Jobs cannot be tended for now.');
    this.dispatching = new PeriodicTask(() => this.dispatch(), LOOK_MS, report);
    this.tidying = new PeriodicTask(() => this.tidy(), LOOK_MS, report);
    jobs.onQueued = (job, partCount) => {
      this.dispatching?.hurry();
      const length = Math.min(partCount, ANNOUNCED_PARTS);
      void this.queue?.offer(Array.from({ length }, (_, part) => ({ job, part, attempt: 1 })));
    };
  }

  /** Running parts are handed back, for other processes to take. */
  async close(): Promise<void> {
    this.closed = true;
    for (const { run } of this.running.values()) run.interrupt();
    await Promise.all([this.dispatching?.stop(), this.tidying?.stop(), this.queue?.close()]);
    await Promise.all(this.endings());
  }

  private endings(): Promise<unknown>[] {
    return Array.from(this.running.values(), ({ ended }) => ended);
  }

  /** Begins the parts whose callers are next in turn, for as long as any may have a slot. */
  private async dispatch(): Promise<void> {
    if (this.slots.most === 0) return;
    const kinds = this.kinds.map(({ name }) => name);
    while (!this.closed) {
      const waiting = await this.gateway.jobs.store.parts.waiting(kinds);
      const next = this.slots.next(waiting.filter((part) => !this.running.has(keyOf(part))));
      if (!next || this.closed) return;
      await this.begin(next);
    }
  }

  /** A message only prompts a look, as the database alone knows whose turn it is. A full runner takes no more of them. */
  private async wake(): Promise<void> {
    this.woken = true;
    await this.dispatching?.runNow();
    while (this.slots.taken >= this.slots.most) await Promise.race(this.endings());
  }

  /** Does nothing if another process claims the part first. */
  private async begin(at: WaitingPart): Promise<void> {
    const { job, part, attempt, caller } = at;
    const from = this.woken ? 'queue' : 'database';
    const log = this.log.child({ job: job.slice(0, SHOWN_ID_LENGTH), part, attempt, from });
    const run = new PartRun(this.gateway, this.kinds, at, log);
    if (!(await run.claim())) return;
    if (from === 'queue') this.woken = false;
    if (this.closed) run.interrupt();
    this.slots.take(caller);
    const ended = run
      .run()
      .catch((error: unknown) => log.warn({ err: error }, 'A part was left for a later attempt.'))
      .finally(() => {
        this.running.delete(keyOf(at));
        this.slots.release(caller);
        this.dispatching?.hurry();
      });
    this.running.set(keyOf(at), { run, ended });
  }

  private async tidy(): Promise<void> {
    const { store } = this.gateway.jobs;
    for (const job of await store.jobs.underWay()) await settle(store, job);
    await store.jobs.expireUnstarted();
    for (const id of await store.jobs.expiredIds()) if (!this.closed) await store.jobs.remove(id);
  }
}

function keyOf({ job, part }: WaitingPart): string {
  return `${job}-${part}`;
}
