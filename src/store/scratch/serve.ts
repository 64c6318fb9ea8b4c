// The far end: a process that holds one query's databases in memory.
import { Worker } from 'node:worker_threads';
import Sqlite from 'better-sqlite3';
import { SkygraphError } from '../../errors.js';
import type { Batch, Column, Value } from '../../table/table.js';
import { valuesOf } from '../../table/value-at.js';
import { packagePath } from '../../package-root.js';
import { lowerPriority } from '../../priority.js';
import type { Param } from '../sql.js';
import { toParam, vectorOfParams } from './params.js';
import type { ScratchAnswer, ScratchReply, ScratchRequest } from './messages.js';

/** An aggregate's state in one group. */
export interface Accumulator {
  add(args: Param[]): void;
  result(): Value;
}

/** A function of one row, or an aggregate. */
export type ScratchFunction = { readonly name: string } & (
  { readonly deterministic: boolean; readonly apply: (args: Param[]) => Value } | { readonly start: () => Accumulator }
);

/** A batch ends at whichever of these comes first. */
const BATCH_VALUES = 32_768;
const BATCH_CHARACTERS = 4_000_000;
/** SQLite's own limits, which a query may reach though each of its parts is allowed. */
const TOO_COMPLEX = /too many|too large|too complex|too big|at most \d+ tables|stack overflow|recursion limit/i;

class ScratchDatabase {
  private readonly connection = new Sqlite(':memory:').defaultSafeIntegers();
  private cursor?: { rows: Iterator<unknown>; columns: readonly Column[] };

  constructor(functions: readonly ScratchFunction[]) {
    // Sorting stays in memory too, where the watchdog can see it.
    this.connection.exec('PRAGMA temp_store = MEMORY; PRAGMA journal_mode = OFF; BEGIN');
    for (const definition of functions) this.define(definition);
  }

  answer(request: ScratchRequest): Partial<ScratchAnswer> {
    if (request.kind === 'more') return this.more();
    this.cursor?.rows.return?.();
    if (request.kind === 'close') this.connection.close();
    else if (request.kind === 'insert') this.insert(request.table, request.batch);
    else if (request.kind === 'run') this.connection.prepare(request.text).run(request.params);
    else {
      const rows = this.connection.prepare(request.text).raw().iterate(request.params);
      this.cursor = { rows, columns: request.columns };
      return this.more();
    }
    return {};
  }

  private define(definition: ScratchFunction): void {
    const options = { varargs: true, safeIntegers: true };
    if ('apply' in definition) {
      const { name, deterministic, apply } = definition;
      this.connection.function(name, { ...options, deterministic }, (...args) => toParam(apply(args as Param[])));
    } else {
      this.connection.aggregate<Accumulator>(definition.name, {
        ...options,
        start: definition.start,
        step: (state, ...args: unknown[]) => state.add(args as Param[]),
        result: (state) => toParam(state.result()),
      });
    }
  }

  /** The first column of the table numbers its rows. */
  private insert(table: string, { length, vectors }: Batch): void {
    const statement = this.connection.prepare(`INSERT INTO ${table} VALUES (NULL${', ?'.repeat(vectors.length)})`);
    const columns = vectors.map(valuesOf);
    for (let row = 0; row < length; row++) statement.run(columns.map((values) => toParam(values[row])));
  }

  private more(): Partial<ScratchAnswer> {
    const { rows: cursor, columns } = this.cursor!;
    const rows: Param[][] = [];
    let more = true;
    for (let characters = 0; more && rows.length * columns.length < BATCH_VALUES && characters < BATCH_CHARACTERS;) {
      const next = cursor.next();
      more = !next.done;
      if (more) rows.push(next.value as Param[]);
      if (more) for (const param of rows[rows.length - 1]) if (typeof param === 'string') characters += param.length;
    }
    return {
      batch: { length: rows.length, vectors: columns.map((column, i) => vectorOfParams(rows, i, column)) },
      more,
    };
  }
}

/** Answers the parent process until it goes. `functionsOfDatabase` is called for each new database. */
export function serveScratch(functionsOfDatabase: () => readonly ScratchFunction[]): void {
  lowerPriority({ ownSession: true });
  new Worker(packagePath('dist/src/store/scratch/watchdog.js'), { workerData: Number(process.argv[2]) }).unref();
  const databases = new Map<number, ScratchDatabase>();
  process.on('message', (request: ScratchRequest) => {
    let reply: ScratchReply;
    try {
      const database = databases.get(request.database) ?? new ScratchDatabase(functionsOfDatabase());
      if (request.kind === 'close') databases.delete(request.database);
      else databases.set(request.database, database);
      reply = { ...database.answer(request), residentBytes: process.memoryUsage.rss() };
    } catch (error) {
      reply = failureOf(error as Error);
    }
    process.send!(reply);
  });
}

function failureOf(error: Error): ScratchReply {
  const { message } = error;
  if (error instanceof SkygraphError) return { failure: message, code: error.code };
  if (message === 'integer overflow') {
    return { failure: 'A sum needs more than 64 bits. Use CAST(... AS DOUBLE PRECISION).', code: 'BAD_USER_INPUT' };
  }
  if (!TOO_COMPLEX.test(message)) return { failure: message };
  return { failure: 'The query has too many terms or tables. Upload long lists as tables.', code: 'LIMIT_EXCEEDED' };
}
