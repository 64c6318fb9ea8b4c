import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Caller } from '../caller.js';
import { badInput, limitExceeded, SkygraphError } from '../errors.js';
import type { Database } from '../store/database.js';
import { INPUT_PART, readValues } from '../store/jobs/chunks.js';
import { JobStore } from '../store/jobs/job-store.js';
import type { Job, JobPlan } from '../store/jobs/job-table.js';
import type { Gateway, Session } from '../federation/session.js';
import { JobSession } from './job-session.js';
import type { JobKind, JobRequest } from './kind.js';
import { readResult, type JobResult } from './result.js';

export type { Job };

/** src/gateway/settings.ts describes each. */
interface JobSettings {
  readonly anonymousJobs: boolean;
  readonly maxAnonymousJobs: number;
  readonly maxAnonymousJobSeconds: number;
  readonly maxAnonymousJobBytes: number;
  readonly maxJobSeconds: number;
  readonly maxJobBytes: number;
  readonly jobExpirySeconds: number;
  readonly pendingJobSeconds: number;
  readonly jobConcurrency: number;
  readonly jobLeaseSeconds: number;
}

export interface GatewayWithJobs extends Gateway {
  readonly jobs: Jobs;
}

/** A log tells jobs apart by this many characters of their ids. The whole id is a secret. */
export const SHOWN_ID_LENGTH = 8;

/** A wait asks the database after pauses that grow from the first to the last. */
const POLL_MS = { first: 20, last: 500 };

/** What callers can do with jobs. To know a job's id is to have the right to it. `JobRunner` does their work. */
export class Jobs {
  readonly store: JobStore;
  /** Set by this process's runner, so that it need not wait for its next look. */
  onQueued?: (id: string, partCount: number) => void;

  constructor(
    database: Database,
    readonly settings: JobSettings,
  ) {
    this.store = new JobStore(database);
  }

  /** Undefined unless there is such a job, and it is of one of the kinds. */
  async find(id: string, ...kinds: Pick<JobKind, 'name'>[]): Promise<Job | undefined> {
    const job = await this.store.jobs.find(id);
    return kinds.some(({ name }) => name === job?.kind) ? job : undefined;
  }

  /** Creates a job and starts it. A request that is refused leaves no job. Gives its id. */
  async submit<Input>(
    kind: JobKind<Input>,
    request: JobRequest<Input>,
    caller: Caller,
    session: Session,
  ): Promise<string> {
    const plan = await planOf(kind, request, session);
    const id = await this.create(kind, request, caller);
    await this.store.jobs.enqueue({ id, revision: 0 }, plan);
    this.onQueued?.(id, plan.parts.length);
    return id;
  }

  /** Creates a PENDING job, whose request is not checked until it starts. Gives its id. */
  async create<Input>(
    kind: Pick<JobKind, 'name'>,
    { input, uploads }: JobRequest<Input>,
    caller: Caller,
  ): Promise<string> {
    const { maxAnonymousJobs, pendingJobSeconds } = this.settings;
    const id = randomBytes(16).toString('hex');
    const created = Date.now();
    const startBy = created + 1000 * pendingJobSeconds;
    const job = { id, kind: kind.name, caller, created, startBy, ...this.quotaOf({ ...caller, created }) };
    const shortage = await this.store.jobs.insert(job, [input, uploads], maxAnonymousJobs);
    if (!shortage) return id;
    const cause =
      shortage === 'share'
        ? `You hold your share of the gateway's ${maxAnonymousJobs} anonymous jobs.`
        : `The gateway holds ${maxAnonymousJobs} anonymous jobs, which is its limit.`;
    throw limitExceeded(`${cause} Delete one of yours, or try again later.`);
  }

  /** Reads no uploads. */
  async input<Input>(job: Job): Promise<Input> {
    return (await this.requestValues(job).next()).value as Input;
  }

  async request<Input>(job: Job): Promise<JobRequest<Input>> {
    const values = this.requestValues(job);
    return { input: (await values.next()).value, uploads: (await values.next()).value } as JobRequest<Input>;
  }

  /** A change drops the request before it, which another caller may be in the middle of reading. */
  private async requestUnlessChanged<Input>(job: Job): Promise<JobRequest<Input> | undefined> {
    try {
      return await this.request<Input>(job);
    } catch (error) {
      const now = await this.store.jobs.find(job.id);
      if (now && now.revision !== job.revision) return undefined;
      throw error;
    }
  }

  /** Changes the request of a PENDING job. `edit` is called again if another caller changed it first. */
  async change<Input>(id: string, edit: (request: JobRequest<Input>) => JobRequest<Input>): Promise<void> {
    for (;;) {
      const job = await this.store.jobs.find(id);
      if (job?.state !== 'PENDING') throw notPending();
      const request = await this.requestUnlessChanged<Input>(job);
      if (!request) continue;
      const { input, uploads } = edit(request);
      if (await this.store.jobs.replaceInput(job, [input, uploads])) return;
    }
  }

  /** Queues a PENDING job, or fails it if its kind refuses the request. Any other job is left as it is. */
  async start<Input>(id: string, kind: JobKind<Input>, session: Session): Promise<void> {
    for (let job; (job = await this.find(id, kind))?.state === 'PENDING';) {
      const request = await this.requestUnlessChanged<Input>(job!);
      if (!request) continue;
      const plan = await planOf(kind, request, session).catch((error: unknown) => {
        if (!(error instanceof SkygraphError) || session.signal?.aborted) throw error;
        return this.store.jobs.stop(id, { code: error.code, message: error.message });
      });
      if (plan && (await this.store.jobs.enqueue(job!, plan))) this.onQueued?.(id, plan.parts.length);
    }
  }

  /** Its workers stop within a second. A job that has ended is left as it is. */
  cancel(id: string): Promise<void> {
    return this.store.jobs.stop(id);
  }

  /** Stops a job, and removes all trace of it. */
  delete(id: string): Promise<void> {
    return this.store.jobs.remove(id);
  }

  /** For a PENDING job. It never gets more than its quota. */
  async setRunSeconds(job: Job, seconds: number): Promise<void> {
    if (!(await this.store.jobs.setRunSeconds(job.id, Math.min(seconds, this.quotaOf(job).runSeconds))))
      throw notPending();
  }

  /** `time` is in milliseconds since 1970. A job is never kept beyond its quota. */
  setExpiry(job: Job, time: number): Promise<void> {
    return this.store.jobs.setExpiry(job.id, Math.min(Math.round(time), this.quotaOf(job).expires));
  }

  /** The job as it is once its state has changed, `seconds` have passed or `signal` has aborted. */
  async wait({ id, state }: Job, seconds: number, signal?: AbortSignal): Promise<Job | undefined> {
    const deadline = Date.now() + 1000 * seconds;
    for (let pause = POLL_MS.first; ; pause = Math.min(1.5 * pause, POLL_MS.last)) {
      const job = await this.store.jobs.find(id);
      if (job?.state !== state || Date.now() >= deadline || signal?.aborted) return job;
      await sleep(Math.min(pause, deadline - Date.now()));
    }
  }

  /** Refused unless the job is DONE. */
  result<Notes>(job: Job, signal?: AbortSignal): Promise<JobResult<Notes>> {
    return readResult(this.store, job, signal);
  }

  private requestValues({ id, revision }: Job): AsyncGenerator<unknown, void> {
    return readValues(this.store.database, { job: id, part: INPUT_PART, attempt: revision });
  }

  private quotaOf({
    anonymous,
    created,
  }: Pick<Job, 'anonymous' | 'created'>): Pick<Job, 'runSeconds' | 'maxBytes' | 'expires'> {
    const { settings } = this;
    return {
      runSeconds: Math.min(settings.maxJobSeconds, anonymous ? settings.maxAnonymousJobSeconds : Infinity),
      maxBytes: Math.min(settings.maxJobBytes, anonymous ? settings.maxAnonymousJobBytes : Infinity),
      expires: created + 1000 * settings.jobExpirySeconds,
    };
  }
}

async function planOf<Input>(
  kind: JobKind<Input>,
  request: JobRequest<Input>,
  { gateway, signal }: Session,
): Promise<JobPlan> {
  const session = new JobSession(gateway, signal);
  const parts = await kind.split(request, session);
  return { parts, versions: [...session.versions] };
}

function notPending(): Error {
  return badInput('A job can be changed only before it is started.');
}
