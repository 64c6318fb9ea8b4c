// A part belongs to its latest attempt, and every write names that attempt, so a worker that was given up for dead can
// change nothing. `due` is when another attempt may begin: a running one keeps putting it off. The one statement that
// sets `row_total` both finishes the part and makes that attempt's chunks its rows.
import type { Caller } from '../../caller.js';
import { textOf } from '../database.js';
import { sql, valueList, type Sql } from '../sql.js';
import type { Attempt } from './chunks.js';
import { CALLER_COLUMNS, callerOfRow } from './job-caller.js';
import type { JobDatabase } from './job-database.js';
import { UNDER_WAY } from './job-table.js';

export interface PartOutcome {
  readonly rows: number;
  readonly chunks: number;
  readonly notes?: object;
}

export interface WaitingPart extends Attempt {
  readonly caller: Caller;
}

export class PartTable {
  constructor(private readonly database: JobDatabase) {}

  /** Of each job, the first part that nobody is working on. Low numbers come first, so a new job passes a long one. */
  async waiting(kinds: readonly string[]): Promise<WaitingPart[]> {
    const now = Date.now();
    const next = (column: Sql): Sql => sql`
      SELECT ${column} FROM skygraph_job_parts WHERE job = id AND row_total IS NULL AND due <= ${now} ORDER BY part LIMIT 1`;
    // The sum keeps a planner from the index of expiry, which would lead it through every finished job.
    const rows = await this.database.readUpgraded(sql`
      SELECT id, (${next(sql`part`)}) AS next_part, (${next(sql`attempt`)}), ${CALLER_COLUMNS} FROM skygraph_jobs
      WHERE ${UNDER_WAY} AND kind IN (${valueList(kinds)}) AND expires + 0 > ${now} ORDER BY next_part, created`);
    return rows
      .filter(([, part]) => part !== null)
      .map(([job, part, attempt, ...caller]) => ({
        job: textOf(job),
        part: Number(part),
        attempt: Number(attempt) + 1,
        caller: callerOfRow(caller),
      }));
  }

  /** Begins an attempt, and holds the part until `due`. False if another process was first. */
  claim(at: Attempt, due: number): Promise<boolean> {
    return this.database.run(sql`
      UPDATE skygraph_job_parts SET attempt = ${at.attempt}, due = ${due}, bytes = 0
      WHERE ${heldBy({ ...at, attempt: at.attempt - 1 })} AND due <= ${Date.now()}`);
  }

  /** Undefined if the part is no longer this attempt's. */
  async spec(at: Attempt): Promise<unknown> {
    const [row] = await this.database.read(sql`SELECT spec FROM skygraph_job_parts WHERE ${heldBy(at)}`);
    return row && JSON.parse(textOf(row[0]));
  }

  /** False if the part is no longer this attempt's. */
  holdUntil(at: Attempt, due: number, bytes: number): Promise<boolean> {
    return this.database.run(sql`UPDATE skygraph_job_parts SET due = ${due}, bytes = ${bytes} WHERE ${heldBy(at)}`);
  }

  finish(at: Attempt, { rows, chunks, notes = {} }: PartOutcome): Promise<boolean> {
    return this.database.run(sql`
      UPDATE skygraph_job_parts SET row_total = ${rows}, chunk_total = ${chunks}, notes = ${JSON.stringify(notes)}
      WHERE ${heldBy(at)}`);
  }

  /** In their order. */
  async finished(job: string): Promise<(Attempt & Required<Omit<PartOutcome, 'rows'>>)[]> {
    const rows = await this.database.read(sql`
      SELECT part, attempt, chunk_total, notes FROM skygraph_job_parts
      WHERE job = ${job} AND row_total IS NOT NULL ORDER BY part`);
    return rows.map(([part, attempt, chunks, notes]) => ({
      job,
      part: Number(part),
      attempt: Number(attempt),
      chunks: Number(chunks),
      notes: JSON.parse(textOf(notes)) as object,
    }));
  }
}

function heldBy({ job, part, attempt }: Attempt): Sql {
  return sql`job = ${job} AND part = ${part} AND attempt = ${attempt} AND row_total IS NULL`;
}
