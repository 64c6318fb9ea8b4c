// A part's values are its batches. Part 0 has the head of the table before them.
import { badInput } from '../errors.js';
import type { Notice } from '../table/notice.js';
import type { Batch } from '../table/table.js';
import { jobGone, readValues } from '../store/jobs/chunks.js';
import type { JobStore } from '../store/jobs/job-store.js';
import type { Job } from '../store/jobs/job-table.js';
import type { PartTable } from './kind.js';

type Head = Pick<PartTable, 'columns' | 'roles'>;

export interface JobResult<Notes = object> extends Omit<PartTable, 'notes'> {
  /** Those of each part. */
  readonly notes: readonly Notes[];
}

/** What is stored for a part, each with its number of rows. */
export async function* partValues(table: PartTable, part: number): AsyncGenerator<[Head | Batch, number]> {
  if (part === 0) yield [{ columns: table.columns, roles: table.roles }, 0];
  for await (const { length, cells } of table.batches) if (length > 0) yield [{ length, cells }, length];
}

export async function readResult<Notes>(
  { database, parts }: JobStore,
  job: Job,
  signal?: AbortSignal,
): Promise<JobResult<Notes>> {
  if (job.state !== 'DONE') throw badInput(`The job has no result, because it is ${job.state}.`);
  const finished = await parts.finished(job.id);
  if (finished.length !== job.partCount) throw jobGone();
  async function* values(): AsyncGenerator<unknown> {
    for (const part of finished) {
      for await (const value of readValues(database, part, part.chunks)) {
        signal?.throwIfAborted();
        yield value;
      }
    }
  }
  const stored = values();
  const head = (await stored.next()).value as Head;
  const notes = finished.map((part) => part.notes as Notes & { notices?: Notice[] });
  const notices = new Map(notes.flatMap((own) => own.notices ?? []).map((notice) => [notice.code, notice]));
  return { ...head, batches: stored as AsyncGenerator<Batch>, notes, notices: () => [...notices.values()] };
}
