import type { QueryContext } from '../query-context.js';
import type { ColumnVector } from '../table/vector.js';
import type { Dialect } from './dialect.js';
import type { Param, Sql } from './sql.js';

/** An integer may come as a number, a bigint or digits, and text as a string or as its bytes. */
export type Row = Param[];

export interface Queryable {
  readonly dialect: Dialect;
  /** Counts the statement in `work`, and stops with it. */
  query(statement: Sql, context?: QueryContext): Promise<Row[]>;
}

export interface Database extends Queryable {
  /** Its URL without the password. */
  readonly label: string;
  /** How long its server has left a ping unanswered. It is pinged only while a statement waits for it. */
  readonly silentMs?: number;
  /** Where statements may be long: a query of a few rows, which does not queue behind them. */
  lookUp?(statement: Sql, context: QueryContext): Promise<Row[]>;
  /** Gives `task` a connection of its own, which ends with it. A patient one outlasts a server that is frozen. */
  write<T>(task: (writer: Writer) => Promise<T>, options?: { readonly patient: boolean }): Promise<T>;
  poolUse(): PoolUse;
  close(): Promise<void>;
}

/** The connections that reads share, and the statements that wait for one. */
export type PoolUse = Readonly<Record<'busy' | 'idle' | 'waiting', number>>;

export interface Writer extends Queryable {
  readonly label: string;
  /** Runs a statement, and tells how many rows it met. */
  run(statement: Sql): Promise<number>;
  /**
   * Readies many rows, given as a vector for each of the table's columns, for the engine's quickest way in.
   * Calling the result stores them, so one batch can be readied while another is being stored.
   */
  readyLoad(table: string, vectors: readonly ColumnVector[]): () => Promise<void>;
  /** How many writers can usefully load one table at once. */
  readonly loaders: number;
  /** The size of the largest statement that its server takes. */
  readonly maxPacketBytes: number;
  /** Takes a named lock that lasts until this writer ends or its process dies. False if another holds it. */
  tryLock(name: string): Promise<boolean>;
  /** Comes before a transaction, and waits however long for the other writers that called it to end. */
  awaitTurn(): Promise<void>;
}

/** `noAccess` is also how a server tells of a database that is gone, or of a view whose tables are. */
export type Failure = 'missingTable' | 'missingColumn' | 'noAccess' | 'duplicateKey' | 'other';

/** Its message is the driver's: for the operator, never for a caller of the gateway. */
export class DatabaseError extends Error {
  constructor(
    label: string,
    message: string,
    readonly failure: Failure,
  ) {
    super(`${label}: ${message}`);
  }
}

export function failedWith(error: unknown, failure: Failure): boolean {
  return error instanceof DatabaseError && error.failure === failure;
}

/** A silence is to blame for a wait once it has lasted this share of it, within these bounds. */
const BLAME = { share: 1 / 4, leastMs: 20, mostMs: 1000 };

/** Whether a server that does not answer, and not slow work, is what kept a caller waiting this long. */
export function silenceExplains({ silentMs = 0 }: Pick<Database, 'silentMs'>, waitedMs: number): boolean {
  return silentMs >= Math.min(BLAME.mostMs, Math.max(BLAME.leastMs, BLAME.share * waitedMs));
}

/** Commits what `task` wrote if it returns, and none of it otherwise. MySQL cannot create or drop tables in one. */
export async function transaction<T>(writer: Writer, task: () => Promise<T>): Promise<T> {
  await writer.run(writer.dialect.begin);
  try {
    const result = await task();
    await writer.run(writer.dialect.commit);
    return result;
  } catch (error) {
    // A connection that cannot roll back is broken, and its server rolls back for it.
    await writer.run(writer.dialect.rollback).catch(() => undefined);
    throw error;
  }
}

export function textOf(param: Param): string {
  return param instanceof Uint8Array
    ? Buffer.from(param.buffer, param.byteOffset, param.length).toString()
    : String(param);
}
