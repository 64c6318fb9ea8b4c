import { setTimeout as sleep } from 'node:timers/promises';
import type { BaseLogger } from 'pino';
import { workFor } from '../caller.js';
import { CatalogChanged } from '../catalog/catalog.js';
import { limitExceeded, SkygraphError } from '../errors.js';
import { chunksOfValue, dropEarlierChunks, writeChunk } from '../store/jobs/chunks.js';
import type { JobStore } from '../store/jobs/job-store.js';
import type { Job } from '../store/jobs/job-table.js';
import type { PartOutcome, WaitingPart } from '../store/jobs/part-table.js';
import { abortable } from '../query-context.js';
import type { GatewayWithJobs } from './jobs.js';
import { JobSession, VersionGone } from './job-session.js';
import type { JobKind } from './kind.js';
import { partValues } from './result.js';

export type JobLog = Pick<BaseLogger, 'debug' | 'info' | 'warn' | 'error'>;

/** How often a running part renews its lease, and so how soon it learns that its job has ended. */
const BEAT_MS = 400;
/** A part that keeps killing its process must not be handed to every other. */
const MAX_ATTEMPTS = 5;
/** After a database's failure, a part waits this long for each attempt so far: 10 s in all. */
const RETRY_MS = 1000;

/** The part is another attempt's, or its job has ended. */
const SUPERSEDED = new Error('The attempt was superseded.');
const INTERRUPTED = new Error('The process is stopping.');

/** Ends a job whose parts are all done, or whose time is up. Whoever notices may do so. */
export async function settle({ jobs }: JobStore, job: Job): Promise<void> {
  if (job.partsDone === job.partCount) return jobs.markDone(job.id);
  if (job.started === undefined || Date.now() < job.started + 1000 * job.runSeconds) return;
  await jobs.stop(job.id, {
    code: 'TIMEOUT',
    message: `The job ran for more than its ${job.runSeconds} seconds. Narrow it.`,
  });
}

/** One attempt at one part. */
export class PartRun {
  private readonly controller = new AbortController();
  private readonly store: JobStore;
  private bytes = 0;
  /** The size of the job's other parts, when it was last read. */
  private otherBytes = 0;

  constructor(
    private readonly gateway: GatewayWithJobs,
    private readonly kinds: readonly JobKind[],
    private readonly at: WaitingPart,
    private readonly log: JobLog,
  ) {
    this.store = gateway.jobs.store;
    workFor(at.caller, this.controller.signal);
  }

  /** Gives the part up, for another process to take at once. */
  interrupt(): void {
    this.controller.abort(INTERRUPTED);
  }

  /** False if another process has the part. */
  claim(): Promise<boolean> {
    return this.store.parts.claim(this.at, this.leaseEnd());
  }

  /** Comes after `claim`. It throws only if the jobs' own database fails. */
  async run(): Promise<void> {
    const { at, store, controller } = this;
    this.log.debug('A part has begun.');
    const beating = this.beat();
    try {
      const outcome = await abortable(this.produce(), controller.signal).finally(() => {
        controller.abort(SUPERSEDED);
        return beating;
      });
      await this.renew();
      if (!(await store.parts.finish(at, outcome))) throw SUPERSEDED;
      this.log.info({ rows: outcome.rows }, 'A part is done.');
    } catch (error) {
      return this.giveUp(error);
    }
    const job = await store.jobs.find(at.job);
    if (job) await settle(store, job);
  }

  private async produce(): Promise<PartOutcome> {
    const { at, store, gateway } = this;
    const { signal } = this.controller;
    if (at.attempt > MAX_ATTEMPTS)
      throw limitExceeded(
        `A part of the job lost its worker ${MAX_ATTEMPTS} times. It may need more memory than the workers have.`,
      );
    if (at.attempt > 1) await dropEarlierChunks(store.database, at);
    const [job, spec] = await Promise.all([this.liveJob(), store.parts.spec(at)]);
    if (spec === undefined) throw SUPERSEDED;
    if (job.state === 'QUEUED') await store.jobs.markRunning(job.id);
    const kind = this.kinds.find(({ name }) => name === job.kind)!;
    const session = new JobSession(gateway, signal, job.versions);
    const table = await kind.produce(await gateway.jobs.request(job), spec, session);
    let [rows, chunks] = [0, 0];
    for await (const [value, length] of partValues(table, at.part)) {
      for (const chunk of chunksOfValue(value)) {
        signal.throwIfAborted();
        this.bytes += chunk.content.length;
        this.checkSize(job);
        if (!(await writeChunk(store.database, at, chunks++, chunk))) throw SUPERSEDED;
      }
      rows += length;
    }
    const { notices } = session;
    return { rows, chunks, notes: { ...table.notes?.(), ...(notices.length > 0 && { notices }) } };
  }

  private async beat(): Promise<void> {
    const { signal } = this.controller;
    try {
      for (;;) await sleep(BEAT_MS, undefined, { signal }).then(() => this.renew());
    } catch (error) {
      this.controller.abort(error);
    }
  }

  /** The last part to report its size sees those of all the others, so no job ends over its quota. */
  private async renew(): Promise<void> {
    const { bytes } = this;
    if (!(await this.store.parts.holdUntil(this.at, this.leaseEnd(), bytes))) throw SUPERSEDED;
    const job = await this.liveJob();
    this.otherBytes = job.bytes - bytes;
    this.checkSize(job);
  }

  private async liveJob(): Promise<Job> {
    const job = await this.store.jobs.find(this.at.job);
    if (job?.state !== 'QUEUED' && job?.state !== 'RUNNING') throw SUPERSEDED;
    return job;
  }

  private checkSize({ maxBytes }: Job): void {
    if (this.otherBytes + this.bytes <= maxBytes) return;
    throw limitExceeded(`The job's result is larger than its ${maxBytes} bytes. Select fewer rows or columns.`);
  }

  private async giveUp(error: unknown): Promise<void> {
    const { at, store, log } = this;
    if (error === SUPERSEDED) return log.debug('A part has stopped.');
    if (error === INTERRUPTED) return void (await store.parts.holdUntil(at, Date.now(), 0));
    if (!(error instanceof SkygraphError)) {
      log.error({ err: error }, 'A part failed.');
      return store.jobs.stop(at.job, {
        code: 'INTERNAL_SERVER_ERROR',
        message: "The job failed. Its worker's log has the cause.",
      });
    }
    if (error.cause) log.warn({ err: error.cause }, error.message);
    const passing =
      error.code === 'CATALOG_UNAVAILABLE' && !(error instanceof CatalogChanged || error instanceof VersionGone);
    if (passing && at.attempt < MAX_ATTEMPTS) await store.parts.holdUntil(at, Date.now() + at.attempt * RETRY_MS, 0);
    else await store.jobs.stop(at.job, { code: error.code, message: error.message });
  }

  private leaseEnd(): number {
    return Date.now() + 1000 * this.gateway.jobs.settings.jobLeaseSeconds;
  }
}
