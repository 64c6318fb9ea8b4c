// Each change of state is one statement that names the states it may leave, so any number of processes can race.
import type { Caller } from '../../caller.js';
import type { ErrorCode } from '../../errors.js';
import { Shares, type Shortage } from '../../shares.js';
import { textOf, type Row } from '../database.js';
import { insertColumns } from '../insert.js';
import { raw, sql, type Param, type Sql } from '../sql.js';
import { dropChunks, dropEarlierChunks, INPUT_PART, writeInput } from './chunks.js';
import { asStored, CALLER_COLUMNS, callerOfRow, callerValues } from './job-caller.js';
import type { JobDatabase } from './job-database.js';

export const JOB_STATES = ['PENDING', 'QUEUED', 'RUNNING', 'DONE', 'FAILED', 'CANCELLED'] as const;

type JobState = (typeof JOB_STATES)[number];

interface JobFailure {
  readonly code: ErrorCode | 'INTERNAL_SERVER_ERROR';
  readonly message: string;
}

/** Times are milliseconds since 1970. */
interface NewJob {
  readonly id: string;
  readonly kind: string;
  readonly anonymous: boolean;
  /** The longest that it may run, from `started`. */
  readonly runSeconds: number;
  readonly maxBytes: number;
  readonly created: number;
  readonly expires: number;
}

export interface JobPlan {
  /** JSON values. */
  readonly parts: readonly unknown[];
  /** Each catalog's name and version. */
  readonly versions: readonly (readonly [string, string])[];
}

export interface Job extends NewJob, Pick<JobPlan, 'versions'> {
  readonly state: JobState;
  /** How many times its input has been changed. */
  readonly revision: number;
  readonly started?: number;
  readonly ended?: number;
  readonly failure?: JobFailure;
  readonly partCount: number;
  readonly partsDone: number;
  /** In the parts that are done. */
  readonly rowCount: number;
  /** Of the result, with what running parts have reported. */
  readonly bytes: number;
}

export interface ListedJob extends Job {
  readonly caller: Caller;
}

export const UNDER_WAY = raw(`state IN ('QUEUED', 'RUNNING')`);
const UNFINISHED = raw(`state IN ('PENDING', 'QUEUED', 'RUNNING')`);

const overParts = (total: string): Sql => raw(`(SELECT ${total} FROM skygraph_job_parts WHERE job = id)`);
const JOB_COLUMNS = sql`id, kind, state, failure, versions, started, ended, anonymous, revision, run_seconds, max_bytes,
  created, expires, part_count, ${overParts('COUNT(row_total)')}, ${overParts('SUM(row_total)')}, ${overParts('SUM(bytes)')}`;

export class JobTable {
  constructor(private readonly database: JobDatabase) {}

  /** A job past its expiry is never found, whether or not it has been removed yet. */
  async find(id: string): Promise<Job | undefined> {
    return (await this.select(sql`id = ${id} AND expires > ${Date.now()}`))[0];
  }

  underWay(): Promise<Job[]> {
    return this.select(UNDER_WAY);
  }

  /** The oldest first. */
  async list(): Promise<ListedJob[]> {
    const rows = await this.database.readUpgraded(sql`
      SELECT ${CALLER_COLUMNS}, ${JOB_COLUMNS} FROM skygraph_jobs WHERE expires > ${Date.now()} ORDER BY created, id`);
    return rows.map((row) => ({ ...jobOf(row.slice(3)), caller: callerOfRow(row) }));
  }

  async expiredIds(): Promise<string[]> {
    const rows = await this.database.read(sql`SELECT id FROM skygraph_jobs WHERE expires <= ${Date.now()}`);
    return rows.map(([id]) => textOf(id));
  }

  /** Has the jobs that were not started in time expire now. It writes only if there are some. */
  async expireUnstarted(): Promise<void> {
    const late = sql`state = 'PENDING' AND start_by <= ${Date.now()}`;
    for (const [id] of await this.database.readUpgraded(sql`SELECT id FROM skygraph_jobs WHERE ${late}`)) {
      await this.database.run(
        sql`UPDATE skygraph_jobs SET state = 'CANCELLED', expires = 0 WHERE id = ${textOf(id)} AND ${late}`,
      );
    }
  }

  /** Adds a PENDING job, or says why not: anonymous callers share `maxAnonymous` of them. */
  insert(
    job: Omit<NewJob, 'anonymous'> & { readonly caller: Caller; readonly startBy: number },
    input: unknown[],
    maxAnonymous: number,
  ): Promise<Shortage | undefined> {
    const { id, kind, caller, runSeconds, maxBytes, created, expires, startBy } = job;
    return this.database.transaction(async (writer) => {
      if (caller.anonymous) {
        // Replicas count in turn.
        await writer.query(sql`SELECT version FROM skygraph_format ${writer.dialect.forUpdate}`);
        const holders = await writer.query(sql`
          SELECT COUNT(*), ${CALLER_COLUMNS} FROM skygraph_jobs
          WHERE anonymous = 1 AND expires > ${created} GROUP BY ${CALLER_COLUMNS}`);
        const shares = new Shares(maxAnonymous);
        for (const [count, ...holder] of holders) shares.take(callerOfRow(holder), Number(count));
        const shortage = shares.shortage(asStored(caller));
        if (shortage) return shortage;
      }
      await writer.run(sql`
        INSERT INTO skygraph_jobs (id, kind, state, revision, run_seconds, max_bytes, created, expires, start_by, ${CALLER_COLUMNS})
        VALUES (${id}, ${kind}, 'PENDING', 0, ${runSeconds}, ${maxBytes}, ${created}, ${expires}, ${startBy}, ${callerValues(caller)})`);
      await writeInput(writer, id, 0, input);
      return undefined;
    });
  }

  /** False if the job has been started or changed since it was read. */
  async replaceInput(job: Job, input: unknown[]): Promise<boolean> {
    const revision = job.revision + 1;
    const replaced = await this.database.transaction(async (writer) => {
      if (!(await writer.run(sql`UPDATE skygraph_jobs SET revision = ${revision} WHERE ${stillPending(job)}`)))
        return false;
      await writeInput(writer, job.id, revision, input);
      return true;
    });
    if (replaced) await dropEarlierChunks(this.database, { job: job.id, part: INPUT_PART, attempt: revision });
    return replaced;
  }

  /** False if the job has been started or changed since it was read. */
  enqueue(job: Pick<Job, 'id' | 'revision'>, { parts, versions }: JobPlan): Promise<boolean> {
    return this.database.transaction(async (writer) => {
      const changes = sql`state = 'QUEUED', part_count = ${parts.length}, versions = ${JSON.stringify(versions)}`;
      if (!(await writer.run(sql`UPDATE skygraph_jobs SET ${changes} WHERE ${stillPending(job)}`))) return false;
      const each = (value: Param): Param[] => parts.map(() => value);
      const specs = parts.map((part) => JSON.stringify(part));
      const untried = [0, Date.now(), 0, null, null, null].map(each);
      await insertColumns(writer, 'skygraph_job_parts', [each(job.id), [...parts.keys()], specs, ...untried]);
      return true;
    });
  }

  /** Only while it is PENDING. */
  setRunSeconds(id: string, seconds: number): Promise<boolean> {
    return this.database.run(
      sql`UPDATE skygraph_jobs SET run_seconds = ${seconds} WHERE id = ${id} AND state = 'PENDING'`,
    );
  }

  async setExpiry(id: string, time: number): Promise<void> {
    await this.database.run(
      sql`UPDATE skygraph_jobs SET expires = ${time} WHERE id = ${id} AND expires > ${Date.now()}`,
    );
  }

  async markRunning(id: string): Promise<void> {
    await this.database.run(
      sql`UPDATE skygraph_jobs SET state = 'RUNNING', started = ${Date.now()} WHERE id = ${id} AND state = 'QUEUED'`,
    );
  }

  async markDone(id: string): Promise<void> {
    await this.database.run(
      sql`UPDATE skygraph_jobs SET state = 'DONE', ended = ${Date.now()} WHERE id = ${id} AND ${UNDER_WAY}`,
    );
  }

  /** Fails a job, or cancels it if there is no failure, and drops its rows. One that has ended stays as it is. */
  async stop(id: string, failure?: JobFailure): Promise<void> {
    const [state, json] = failure ? ['FAILED', JSON.stringify(failure)] : ['CANCELLED', null];
    const changes = sql`state = ${state}, failure = ${json}, ended = ${Date.now()}`;
    if (await this.database.run(sql`UPDATE skygraph_jobs SET ${changes} WHERE id = ${id} AND ${UNFINISHED}`))
      await this.drop(id, 0);
  }

  /** The job expires first and its own row goes last, so a removal that is cut off is finished later. */
  async remove(id: string): Promise<void> {
    await this.database.run(sql`UPDATE skygraph_jobs SET state = 'CANCELLED', expires = 0 WHERE id = ${id}`);
    await this.drop(id, INPUT_PART);
    await this.database.run(sql`DELETE FROM skygraph_jobs WHERE id = ${id}`);
  }

  /** The parts go first, because no chunk of a result can be written without its part. */
  private async drop(id: string, fromPart: number): Promise<void> {
    await this.database.run(sql`DELETE FROM skygraph_job_parts WHERE job = ${id}`);
    await dropChunks(this.database, id, fromPart);
  }

  private async select(where: Sql): Promise<Job[]> {
    const rows = await this.database.read(sql`SELECT ${JOB_COLUMNS} FROM skygraph_jobs WHERE ${where}`);
    return rows.map(jobOf);
  }
}

function stillPending({ id, revision }: Pick<Job, 'id' | 'revision'>): Sql {
  return sql`id = ${id} AND state = 'PENDING' AND revision = ${revision}`;
}

function jobOf([id, kind, state, failure, versions, started, ended, ...numbers]: Row): Job {
  const [anonymous, revision, runSeconds, maxBytes, created, expires, partCount, partsDone, rowCount, bytes] =
    numbers.map(Number);
  return {
    id: textOf(id),
    kind: textOf(kind),
    state: textOf(state) as JobState,
    failure: failure === null ? undefined : (JSON.parse(textOf(failure)) as JobFailure),
    versions: versions === null ? [] : (JSON.parse(textOf(versions)) as Job['versions']),
    started: started === null ? undefined : Number(started),
    ended: ended === null ? undefined : Number(ended),
    anonymous: anonymous === 1,
    ...{ revision, runSeconds, maxBytes, created, expires, partCount, partsDone, rowCount, bytes },
  };
}
