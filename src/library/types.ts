import type { FilterInput } from '../catalog/check-filter.js';
import type { RegionInput } from '../gateway/inputs.js';
import type { Notice } from '../table/notice.js';
import type { Batch, Column, Value } from '../table/table.js';

export interface OpenOptions {
  /** Each is `sqlite:PATH` or `mysql://user:password@host:port/database`. Writes go to the first. */
  readonly db?: string | readonly string[];
  /** As `redis://host:port`. Without it the cache is in memory. */
  readonly redis?: string;
  /** A JSON or YAML file of further settings, such as limits and remote archives. */
  readonly config?: string;
  /** Hears what a command would print: which columns were chosen, which rows were left out, and faults. */
  readonly onWarning?: (message: string) => void;
}

export interface CallOptions {
  /** Stops the call, and the reading of its result. They then fail with its reason. */
  readonly signal?: AbortSignal;
}

/** Which of a file's columns hold what. Any that is left out is looked for. */
export interface FileColumns {
  readonly id?: string;
  readonly ra?: string;
  readonly dec?: string;
  /** One-sigma positional error on each axis: a column, or a number of arcseconds. */
  readonly sigma?: string | number;
  readonly pmra?: string;
  readonly pmdec?: string;
  /** When the positions held: a column, or a Julian year. */
  readonly epoch?: string | number;
  /** Set aside the rows that cannot be read, as those with no position always are, rather than stop. */
  readonly skipBadRows?: boolean;
}

export interface FileSource extends FileColumns {
  /** A path, in any format that can be imported. */
  readonly file: string;
}

/** Arrays of one length. They are copied before the call returns, and may then be used again. */
export interface PositionArrays {
  /** ICRS degrees. */
  readonly ra: ArrayLike<number>;
  readonly dec: ArrayLike<number>;
  /** Unique, and all text or all integers. Without them a row's id is its index, from 0. */
  readonly id?: ArrayLike<string> | ArrayLike<number> | ArrayLike<bigint>;
  /** Each row's one-sigma positional error on each axis. NaN is a missing one. */
  readonly sigmaArcsec?: ArrayLike<number>;
}

/** A catalog by its name, a file, or arrays of positions. */
export type Source = string | FileSource | PositionArrays;

export interface ImportOptions extends FileColumns, CallOptions {
  readonly name: string;
  /** Replace a catalog of that name, switching over at once. */
  readonly replace?: boolean;
}

export interface SearchOptions extends CallOptions {
  readonly within?: RegionInput;
  readonly where?: FilterInput;
  /** Only these, in this order. */
  readonly columns?: readonly string[];
}

/** A source with settings of its own in a match. */
export interface Member {
  readonly source: Source;
  /** The default is MUST, which the first member always is. */
  readonly role?: 'MUST' | 'MAY' | 'NOT';
  readonly where?: FilterInput;
  /** One error for all its rows, in place of their own. */
  readonly sigmaArcsec?: number;
}

/** Give exactly one of `radiusArcsec`, `maxChiSquare` and `minLog10Bayes`. */
export interface MatchOptions extends CallOptions {
  readonly radiusArcsec?: number;
  readonly maxChiSquare?: number;
  readonly minLog10Bayes?: number;
  /** The default is ALL. */
  readonly find?: 'ALL' | 'BEST' | 'ONE_TO_ONE';
  /** Selects the anchors: the rows of the first member. */
  readonly within?: RegionInput;
  /** Members with proper motions are moved to this Julian year. */
  readonly epoch?: number;
  /** Only these, in this order. A member's own end in its number from 1, as in `mag_2`. */
  readonly columns?: readonly string[];
}

/**
 * Rows that are read as they are asked for, once: as batches of columns by iterating over it, or through `rows`. It
 * holds its resources until that ends, its signal aborts or the gateway is closed.
 */
export interface Result extends AsyncIterable<Batch> {
  readonly columns: readonly Column[];
  /** What must be known beside the rows. They are all here once the rows have ended. */
  readonly notices: readonly Notice[];
  /** Each row as an object, by the names of its columns. */
  rows(): AsyncIterable<Record<string, Value>>;
}

export interface GraphqlResult<Data = Record<string, unknown>> {
  readonly data?: Data | null;
  readonly errors?: readonly {
    readonly message: string;
    readonly path?: readonly (string | number)[];
    readonly locations?: readonly { readonly line: number; readonly column: number }[];
    readonly extensions: { readonly code: string };
  }[];
  readonly extensions?: { readonly notices?: readonly Notice[] };
}

export interface Skygraph {
  /** Answers as `/graphql` does to a caller with the token, under the same limits. Errors are in the result. */
  graphql<Data = Record<string, unknown>>(
    query: string,
    variables?: object,
    options?: CallOptions & { readonly operationName?: string },
  ): Promise<GraphqlResult<Data>>;

  /** Stores files of one shape as a catalog: all their rows, or none. `notices` tells of any that were set aside. */
  import(
    files: string | readonly string[],
    options: ImportOptions,
  ): Promise<{ readonly rowCount: number; readonly notices: readonly Notice[] }>;

  /** The rows of a source that are in a region and pass a filter. */
  search(source: Source, options?: SearchOptions): Promise<Result>;

  /** Cross-matches two or more members. The first is the anchor. */
  match(members: readonly (Source | Member)[], options: MatchOptions): Promise<Result>;

  /**
   * What the resolvers of `skygraph/graphql` need, to spread into the context of one request to your own Apollo Server.
   * Mutations are refused unless `mayWrite` is true.
   */
  context(options?: CallOptions & { readonly mayWrite?: boolean }): { readonly skygraph: unknown };

  /** Stops any calls in progress, and lets go of every connection and temporary file. */
  close(): Promise<void>;
}
