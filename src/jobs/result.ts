// A part's values are its batches. Part 0 has the head of the table before them.
import { badInput } from '../errors.js';
import type { Notice } from '../table/notice.js';
import type { Batch } from '../table/table.js';
import { jobGone, readValues } from '../store/jobs/chunks.js';
import type { JobStore } from '../store/jobs/job-store.js';
import type { Job } from '../store/jobs/job-table.js';
import { decodeBatch, encodeBatch, type StoredBatch } from '../store/jobs/stored-batch.js';
import type { PartRows } from './kind.js';

type Head = Pick<PartRows, 'columns' | 'roles'>;

export interface JobResult<Notes = object> extends Omit<PartRows, 'notes'> {
  /** Those of each part. */
  readonly notes: readonly Notes[];
}

/** What is stored for a part, each with its number of rows. */
export async function* partValues(table: PartRows, part: number): AsyncGenerator<[Head | StoredBatch, number]> {
  if (part === 0) yield [{ columns: table.columns, roles: table.roles }, 0];
  for await (const batch of table.batches) if (batch.length > 0) yield [encodeBatch(batch), batch.length];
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
  async function* batches(): AsyncGenerator<Batch> {
    for await (const batch of stored) yield decodeBatch(batch as StoredBatch, head.columns);
  }
  const notes = finished.map((part) => part.notes as Notes & { notices?: Notice[] });
  const notices = new Map(notes.flatMap((own) => own.notices ?? []).map((notice) => [notice.code, notice]));
  return { ...head, batches: batches(), notes, notices: () => [...notices.values()] };
}
