import { SkygraphError } from '../../errors.js';
import { QueryContext } from '../../query-context.js';
import { DatabaseError, failedWith, transaction, type Database, type Row, type Writer } from '../database.js';
import { ensureFormat } from '../format.js';
import type { Sql } from '../sql.js';
import { columnProbe, upgradeJobs } from './upgrade.js';

/** A database that takes longer than this over a few rows is taken to be down. */
const READ_TIMEOUT_MS = 10_000;
/** Longer than the pause between the writes of a running job, which would otherwise each pay for a connection. */
const LINGER_MS = 5000;
/** An account that may only read is not made to try an upgrade at every look. */
const UPGRADE_PAUSE_MS = 10_000;

interface Turn {
  readonly task: (writer: Writer) => Promise<void>;
  readonly fail: (error: unknown) => void;
}

/** The database that holds the jobs. A process's writes take turns on one connection, which is open only while needed. */
export class JobDatabase {
  private readonly turns: Turn[] = [];
  private serving?: Promise<void>;
  private wake?: () => void;
  private closed = false;
  private upgrade?: { readonly since: number; readonly ended: Promise<void> };

  constructor(private readonly database: Database) {}

  /** A database that was never written to has no jobs. */
  async read(statement: Sql): Promise<Row[]> {
    const timeout = new AbortController();
    const timer = setTimeout(() => timeout.abort(), READ_TIMEOUT_MS);
    try {
      return await this.database.query(statement, new QueryContext(timeout.signal));
    } catch (error) {
      if (failedWith(error, 'missingTable')) return [];
      throw unreachable(error);
    } finally {
      clearTimeout(timer);
    }
  }

  /** For a statement that needs what `upgradeJobs` adds. */
  async readUpgraded(statement: Sql): Promise<Row[]> {
    try {
      return await this.read(statement);
    } catch {
      // This fails too if the database is down.
      await this.read(columnProbe('id'));
      if (!this.upgrade || performance.now() - this.upgrade.since > UPGRADE_PAUSE_MS)
        this.upgrade = { since: performance.now(), ended: this.write(upgradeJobs) };
      await this.upgrade.ended;
      return this.read(statement);
    }
  }

  /** Whether the statement met any row. */
  async run(statement: Sql): Promise<boolean> {
    return (await this.write((writer) => writer.run(statement))) > 0;
  }

  transaction<T>(task: (writer: Writer) => Promise<T>): Promise<T> {
    return this.write((writer) => transaction(writer, () => task(writer)));
  }

  async close(): Promise<void> {
    this.closed = true;
    this.wake?.();
    await this.serving;
  }

  private write<T>(task: (writer: Writer) => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.turns.push({
        task: async (writer) => resolve(await task(writer)),
        fail: (error) => reject(error instanceof DatabaseError ? unreachable(error) : error),
      });
      this.wake?.();
      this.serving ??= this.serve();
    });
  }

  /** A failure ends the connection, and the turn that met it. The next turn connects anew. */
  private async serve(): Promise<void> {
    while (this.turns.length > 0) {
      try {
        await this.database.write(async (writer) => {
          await ensureFormat(writer);
          await upgradeJobs(writer);
          for (; this.turns.length > 0 || (await this.linger()); this.turns.shift()) await this.turns[0].task(writer);
        });
      } catch (error) {
        this.turns.shift()?.fail(error);
      }
    }
    this.serving = undefined;
  }

  /** Whether another turn came. */
  private async linger(): Promise<boolean> {
    if (this.closed) return false;
    let timer;
    await new Promise<void>((resolve) => (timer = setTimeout((this.wake = resolve), LINGER_MS)));
    clearTimeout(timer);
    return this.turns.length > 0;
  }
}

function unreachable(cause: unknown): SkygraphError {
  const message = 'The database that holds the jobs did not answer, or refused a write. Try again later.';
  return new SkygraphError('CATALOG_UNAVAILABLE', message, { cause });
}
