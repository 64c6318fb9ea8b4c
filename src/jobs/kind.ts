import type { Table } from '../table/table.js';
import type { Roles } from '../store/descriptor.js';
import type { Session } from '../federation/session.js';

/** What a job was asked to do. */
export interface JobRequest<Input> {
  /** Plain data. */
  readonly input: Input;
  /** Files that came with it, by name. */
  readonly uploads?: ReadonlyMap<string, Uint8Array>;
}

export interface PartRows extends Table {
  /** What its columns mean, if the result can be kept as a catalog. */
  readonly roles?: Roles;
  /** A little JSON to keep with the rows, such as whether they were cut. It is asked for after the last of them. */
  notes?(): object;
}

/**
 * A sort of work that can be a job. Its methods run in any process, perhaps more than once, and must stop with the
 * session. Any catalog that `split` finds through the session has the same version in every `produce`.
 * A `SkygraphError` from either becomes the job's failure.
 */
export interface JobKind<Input = unknown, Part = unknown> {
  /** It is stored with each job. */
  readonly name: string;
  /** Checks a request, and divides it into one or more parts: JSON values whose tables, end to end, are the result. */
  split(request: JobRequest<Input>, session: Session): Promise<Part[]>;
  /** Every part of a job has the same columns. */
  produce(request: JobRequest<Input>, part: Part, session: Session): Promise<PartRows>;
}
