import type { ErrorCode } from '../../errors.js';
import type { Batch, Column } from '../../table/table.js';
import type { Param } from '../sql.js';

interface Statement {
  readonly text: string;
  readonly params: readonly Param[];
}

/** What a gateway asks of a scratch process. A database is made when its number is first used. */
export type ScratchRequest = { readonly database: number } & (
  | ({ readonly kind: 'run' } & Statement)
  | { readonly kind: 'insert'; readonly table: string; readonly batch: Batch }
  | ({ readonly kind: 'select'; readonly columns: readonly Column[] } & Statement)
  /** The next rows of the database's last `select`. */
  | { readonly kind: 'more' }
  | { readonly kind: 'close' }
);

export interface ScratchAnswer {
  readonly batch?: Batch;
  /** The `select` has rows still to give. */
  readonly more?: boolean;
  readonly residentBytes: number;
}

/** A failure with a code is the user's to read. */
export type ScratchReply = ScratchAnswer | { readonly failure: string; readonly code?: ErrorCode };
