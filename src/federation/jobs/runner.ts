import type { Logger } from 'pino';
import { fingerprint } from '../../cache/cache.js';
import type { Attempt } from '../../store/jobs/chunks.js';
import type { Gateway } from '../session.js';
import { Chore } from './chore.js';
import type { JobKind } from './kind.js';
import { PartRun, settle, type JobLog } from './part-run.js';
import type { PartQueue } from './queue.js';

/** How often the database is asked for parts that wait, and for jobs whose time is up. */
const LOOK_MS = 1000;
/** More than any number of workers gets through between two looks. */
const PARTS_AT_A_LOOK = 256;
/** A log tells jobs apart by this many characters of their ids. The whole id is a secret. */
const LOGGED_ID_LENGTH = 8;

export type RunnerLog = JobLog & { child(fields: Parameters<Logger['child']>[0]): JobLog };

/** Does the work of jobs, in a gateway or a worker. Any number of them may share a database. */
export class JobRunner {
  private readonly running = new Map<string, { run: PartRun; ended: Promise<unknown> }>();
  private readonly chores: Chore[] = [];
  private queue?: PartQueue;
  private closed = false;

  constructor(
    private readonly gateway: Gateway,
    private readonly kinds: readonly JobKind[],
    private readonly log: RunnerLog,
  ) {}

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
        take: (attempt) => this.takeFromQueue(attempt),
        onError: (error) => this.log.debug({ err: error }, 'The queue failed.'),
      });
    }
    const report = (error: unknown): void => this.log.warn({ err: error }, 'Jobs cannot be tended for now.');
    const dispatch = new Chore(() => this.dispatch(), LOOK_MS, report);
    this.chores.push(dispatch, new Chore(() => this.tidy(), LOOK_MS, report));
    jobs.onQueued = () => dispatch.hurry();
  }

  /** Running parts are handed back, for other processes to take. */
  async close(): Promise<void> {
    this.closed = true;
    const runs = [...this.running.values()];
    for (const { run } of runs) run.interrupt();
    await Promise.all([
      ...this.chores.map((chore) => chore.stop()),
      ...runs.map(({ ended }) => ended),
      this.queue?.close(),
    ]);
  }

  private get busy(): boolean {
    return this.running.size >= this.gateway.jobs.settings.jobConcurrency;
  }

  /** Parts go through the queue. An idle runner takes for itself those that the queue refuses or is slow to deliver. */
  private async dispatch(): Promise<void> {
    const { jobs } = this.gateway;
    const waiting = await jobs.store.parts.waiting(
      this.kinds.map(({ name }) => name),
      PARTS_AT_A_LOOK,
    );
    const offered = waiting.length > 0 && (await this.queue?.offer(waiting));
    const overdue = offered ? Date.now() - 1000 * jobs.settings.jobLeaseSeconds : Infinity;
    for (const attempt of waiting) {
      if (this.busy) return;
      if (attempt.due < overdue) void this.run(attempt, 'database').then((ran) => ran && jobs.onQueued?.());
    }
  }

  private async takeFromQueue(attempt: Attempt): Promise<void> {
    while (this.busy) await Promise.race([...this.running.values()].map(({ ended }) => ended));
    await this.run(attempt, 'queue');
  }

  /** False if it could not try. */
  private async run(attempt: Attempt, from: 'queue' | 'database'): Promise<boolean> {
    const key = `${attempt.job}-${attempt.part}`;
    if (this.closed || this.running.has(key)) return false;
    const log = this.log.child({
      job: attempt.job.slice(0, LOGGED_ID_LENGTH),
      part: attempt.part,
      attempt: attempt.attempt,
      from,
    });
    const run = new PartRun(this.gateway, this.kinds, attempt, log);
    const ended = run
      .run()
      .then(() => true)
      .catch((error: unknown) => {
        log.warn({ err: error }, 'A part was left for a later attempt.');
        return false;
      })
      .finally(() => this.running.delete(key));
    this.running.set(key, { run, ended });
    return ended;
  }

  private async tidy(): Promise<void> {
    const { store } = this.gateway.jobs;
    for (const job of await store.jobs.underWay()) await settle(store, job);
    for (const id of await store.jobs.expiredIds()) if (!this.closed) await store.jobs.remove(id);
  }
}
