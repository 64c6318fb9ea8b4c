import { badInput } from '../../errors.js';
import type { DeclaredFrame } from '../file-table.js';
import type { Column, ScalarType } from '../../table/table.js';
import type { Slot } from './split-fixed.js';

export const MAX_COLUMNS = 10_000;

export function checkWidth(columns: number, place: string): void {
  if (columns > MAX_COLUMNS) throw badInput(`${place}: a table may have at most ${MAX_COLUMNS} columns.`);
}

export interface TextColumn extends Omit<Column, 'type'> {
  /** Left out where the file does not say, and the cells must. */
  readonly type?: ScalarType;
  /** What the file says that it writes for a missing value. */
  readonly nullText?: string;
}

/** How to split the rows of a text file. It is plain data. */
export interface RowLayout {
  /** A name may be empty or repeated. */
  readonly columns: readonly TextColumn[];
  /** The separator of the fields, unless they have fixed places. */
  readonly separator?: string;
  /** Those places, as `fixedSplitter` takes them. */
  readonly fixed?: { readonly slots: readonly Slot[]; readonly strict: boolean };
  /** The line of column names, which comes again where files were joined end to end. */
  readonly header?: Uint8Array;
}

/** What the head of a text file says of the rows below it. */
export interface Layout extends RowLayout {
  /** The byte and the line at which the rows begin. */
  readonly start: { readonly offset: number; readonly line: number };
  /** How many rows a file with no `separator` says that it has. */
  readonly promisedRows?: number;
  readonly frameOf?: (column: string) => DeclaredFrame | undefined;
}
