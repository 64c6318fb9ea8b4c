import { resolve } from 'node:path';
import { callerOf, type Caller } from '../../caller.js';
import { Shares } from '../../shares.js';
import { abortable, type QueryContext } from '../../query-context.js';
import { DatabaseError, type Database, type PoolUse, type Row, type Writer } from '../database.js';
import { readyInsert } from '../insert.js';
import type { Sql } from '../sql.js';
import { sqliteDialect } from './dialect.js';
import { SqliteThread, type ThreadResult } from './thread.js';

/** Statements that run at once, each in a thread of its own. More than one match keeps busy. */
const READERS = 4;
/** Like the token, they have room on top of what callers hold. */
const LOOK_UPS: Caller = { anonymous: false, name: 'look-ups' };

export class SqliteDatabase implements Database {
  readonly dialect = sqliteDialect;
  readonly label: string;
  private readonly path: string;
  private readers: SqliteThread[] = [];
  private readonly shares = new Shares(READERS);
  private closed = false;

  constructor(path: string) {
    this.path = resolve(path);
    this.label = `sqlite:${path}`;
  }

  query(statement: Sql, context?: QueryContext): Promise<Row[]> {
    return this.queryAs(callerOf(context?.signal), statement, context);
  }

  lookUp(statement: Sql, context: QueryContext): Promise<Row[]> {
    return this.queryAs(LOOK_UPS, statement, context);
  }

  async write<T>(task: (writer: Writer) => Promise<T>): Promise<T> {
    const thread = new SqliteThread(this.label, { path: this.path, writable: true });
    const writer: Writer = {
      label: this.label,
      dialect: this.dialect,
      query: async (statement) => (await execute(thread, statement)).rows,
      run: async (statement) => (await execute(thread, statement)).changes,
      tryLock: async (name) => (await thread.ask({ kind: 'lock', name })).changes === 1,
      // Beginning a transaction waits by itself.
      awaitTurn: async () => undefined,
      loaders: 1,
      maxPacketBytes: Infinity,
      readyLoad: (table, vectors) => readyInsert(writer, table, vectors),
    };
    try {
      return await task(writer);
    } finally {
      await thread.close();
    }
  }

  poolUse(): PoolUse {
    const busy = this.readers.filter(({ load }) => load > 0).length;
    return { busy, idle: this.readers.length - busy, waiting: this.shares.waiting };
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(this.readers.splice(0).map((reader) => reader.close()));
  }

  private async queryAs(caller: Caller, statement: Sql, context?: QueryContext): Promise<Row[]> {
    await this.shares.wait(caller, context?.signal);
    if (context) context.statements++;
    // A running statement cannot be interrupted. Each is kept short instead, and no further one is sent.
    const reading = this.read(statement).finally(() => this.shares.release(caller));
    return (await abortable(reading, context?.signal)).rows;
  }

  private async read(statement: Sql): Promise<ThreadResult> {
    // A thread started now would keep the process alive.
    if (this.closed) throw new DatabaseError(this.label, 'the database is closed', 'other');
    this.readers = this.readers.filter(({ ended }) => !ended);
    let reader = this.readers.find(({ load }) => load === 0);
    if (!reader) this.readers.push((reader = new SqliteThread(this.label, { path: this.path, writable: false })));
    return execute(reader, statement);
  }
}

function execute(thread: SqliteThread, { text, params }: Sql): Promise<ThreadResult> {
  return thread.ask({ kind: 'statement', text, params });
}
