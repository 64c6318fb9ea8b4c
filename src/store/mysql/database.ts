import { callerOf } from '../../caller.js';
import { isTimeout } from '../../errors.js';
import type { QueryContext } from '../../query-context.js';
import { silenceExplains, type Database, type PoolUse, type Row, type Writer } from '../database.js';
import type { Sql } from '../sql.js';
import { CLOSED, NO_ANSWER, type Connection, type DriverError } from './connection.js';
import { ControlConnection } from './control-connection.js';
import { mysqlDialect } from './dialect.js';
import { databaseError } from './failure.js';
import { Pool, type Borrower, type Lane } from './pool.js';
import { Liveness, type Wait } from './liveness.js';
import { parseMysqlUrl } from './url.js';
import { MysqlWriter } from './writer.js';

const STREAM_ROWS = 8192;
/** A connection that was dropped while idle fails at once. One that fails later was lost in its statement. */
const STALE_MS = 1000;
/** The server holds all the prepared statements that it may. A connection's are freed when it closes. */
const TOO_MANY_STATEMENTS = 1461;

export class MysqlDatabase implements Database {
  readonly dialect = mysqlDialect;
  readonly label: string;
  private readonly pool: Pool;
  private readonly control: ControlConnection;
  private readonly liveness = new Liveness(() => this.control.ping());
  private closed = false;

  constructor(url: string, poolSize: number) {
    const address = parseMysqlUrl(url);
    this.label = address.label;
    this.pool = new Pool(address, poolSize);
    this.control = new ControlConnection(this.pool);
  }

  get silentMs(): number {
    return this.liveness.silentMs;
  }

  query(statement: Sql, context?: QueryContext): Promise<Row[]> {
    return this.read('read', statement, context);
  }

  lookUp(statement: Sql, context: QueryContext): Promise<Row[]> {
    return this.read('lookUp', statement, context);
  }

  async write<T>(task: (writer: Writer) => Promise<T>, { patient = false } = {}): Promise<T> {
    const connection = await this.ownConnection(patient);
    const exchange = <R>(start: () => Promise<R>): Promise<R> =>
      (patient ? start() : this.watched(connection, start)).catch((error: Error) => {
        throw databaseError(this.label, error);
      });
    try {
      return await task(new MysqlWriter(this.label, connection, exchange));
    } finally {
      connection.close();
    }
  }

  /** The rows of one statement, some thousands at a time, read only as fast as they are taken. */
  async *stream(statement: Sql): AsyncGenerator<Row[]> {
    const connection = await this.ownConnection(true);
    try {
      let batch: Row[] = [];
      for await (const row of connection.stream(statement, STREAM_ROWS)) {
        if (batch.push(row as Row) < STREAM_ROWS) continue;
        yield batch;
        batch = [];
      }
      if (batch.length > 0) yield batch;
    } catch (error) {
      throw databaseError(this.label, error as Error);
    } finally {
      connection.close();
    }
  }

  poolUse(): PoolUse {
    return this.pool.use();
  }

  async close(): Promise<void> {
    this.closed = true;
    this.liveness.close();
    await this.control.finish();
    this.pool.close();
  }

  private read(lane: Lane, statement: Sql, context?: QueryContext): Promise<Row[]> {
    const send = (connection: Connection): Promise<Row[]> => {
      if (context) context.statements++;
      return connection.send(statement) as Promise<Row[]>;
    };
    return this.borrow(lane, send, { context });
  }

  private ownConnection(patient: boolean): Promise<Connection> {
    return this.borrow('own', (connection) => connection.session.makeOwn().then(() => connection), { patient });
  }

  /**
   * Waits for a connection and runs `use` on it, which changes nothing and so can be run again on another. The
   * connection then goes back to the pool, unless it is to be the caller's own.
   */
  private borrow<T>(
    lane: Lane,
    use: (connection: Connection) => Promise<T>,
    { context, patient }: { context?: QueryContext; patient?: boolean },
  ): Promise<T> {
    return new Promise((resolve, reject) => {
      const { pool, liveness } = this;
      const signal = context?.signal;
      signal?.throwIfAborted();
      if (this.closed) throw databaseError(this.label, CLOSED);
      let running: Connection | undefined;
      let ended = false;
      const end = (): void => {
        ended = true;
        liveness.end(wait);
        signal?.removeEventListener('abort', stop);
      };
      const abandon = (reason: unknown): void => {
        end();
        pool.withdraw(borrower);
        if (running) this.control.kill(running);
        reject(reason);
      };
      const fail = (error: DriverError): void => abandon(databaseError(this.label, error));
      const stop = (): void =>
        isTimeout(signal!.reason) && silenceExplains(liveness, context!.elapsedMs)
          ? fail(NO_ANSWER)
          : abandon(signal!.reason);
      const take = (connection: Connection): void => {
        const takenAt = performance.now();
        const succeed = (result: T): void => {
          if (ended) return;
          end();
          if (lane !== 'own') pool.release(connection, lane);
          liveness.heard();
          resolve(result);
        };
        const retryOrFail = (error: DriverError): void => {
          if (ended) return;
          running = undefined;
          const wasStale = connection.ended !== undefined && performance.now() - takenAt < STALE_MS;
          const retry = connection.wasIdle && (wasStale || error.errno === TOO_MANY_STATEMENTS);
          if (retry || lane === 'own') connection.close();
          else pool.release(connection, lane);
          if (retry) pool.enqueue(borrower);
          else fail(error);
        };
        running = connection;
        use(connection).then(succeed, retryOrFail);
      };
      const since = performance.now();
      const borrower: Borrower = { lane, caller: callerOf(signal), since, take, fail };
      const wait: Wait = { since, start: () => pool.enqueue(borrower), giveUp: () => fail(NO_ANSWER) };
      signal?.addEventListener('abort', stop, { once: true });
      if (patient) wait.start();
      else liveness.begin(wait);
    });
  }

  /** Gives the connection up if its server goes down before the exchange ends. */
  private watched<T>(connection: Connection, start: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const run = async (): Promise<T> => {
        const result = await start().finally(() => this.liveness.end(wait));
        this.liveness.heard();
        return result;
      };
      const giveUp = (): void => {
        this.liveness.end(wait);
        connection.sever(NO_ANSWER);
        reject(NO_ANSWER);
      };
      const wait: Wait = { since: performance.now(), start: () => void run().then(resolve, reject), giveUp };
      this.liveness.begin(wait);
    });
  }
}
