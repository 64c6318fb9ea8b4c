import { createHash } from 'node:crypto';
import type { ResultSetHeader } from 'mysql2';
import { DatabaseError, textOf, type Row, type Writer } from '../database.js';
import { readyInsert } from '../insert.js';
import { raw, sql, type Sql } from '../sql.js';
import type { ColumnVector } from '../../table/vector.js';
import type { Connection } from './connection.js';
import { mysqlDialect } from './dialect.js';
import { loadData, tabSeparated } from './load-data.js';

const TURN_SECONDS = 86_400;
/** An account with fewer connections than this has none to spare for a second loader. */
const FEW_CONNECTIONS = 8;

/** Runs one exchange with the server, and tells its failure as a `DatabaseError`. */
export type Exchange = <T>(start: () => Promise<T>) => Promise<T>;

export class MysqlWriter implements Writer {
  readonly dialect = mysqlDialect;
  readonly loaders: number;
  readonly maxPacketBytes: number;

  constructor(
    readonly label: string,
    private readonly connection: Connection,
    private readonly exchange: Exchange,
  ) {
    this.loaders = connection.session.maxConnections < FEW_CONNECTIONS ? 1 : 2;
    this.maxPacketBytes = connection.session.maxPacketBytes;
  }

  async query(statement: Sql): Promise<Row[]> {
    return (await this.send(statement)) as Row[];
  }

  async run(statement: Sql): Promise<number> {
    return ((await this.send(statement)) as ResultSetHeader).affectedRows;
  }

  readyLoad(table: string, vectors: readonly ColumnVector[]): () => Promise<void> {
    if (!this.connection.session.allowsLoadData) return readyInsert(this, table, vectors);
    const lines = tabSeparated(vectors);
    return () => this.exchange(() => loadData(this.connection, table, lines, vectors[0].length));
  }

  tryLock(name: string): Promise<boolean> {
    return this.lock(name, 0);
  }

  /** A wait for a row's lock would give up after 50 seconds, and may leave the transaction with a view from before it. */
  async awaitTurn(): Promise<void> {
    if (await this.lock('turn', TURN_SECONDS)) return;
    throw new DatabaseError(this.label, 'another write did not end in time', 'other');
  }

  /**
   * Locks belong to the whole server, and their names have at most 64 characters. Every release must give a lock the
   * same name, so the database's is taken as the server spells it.
   */
  private async lock(name: string, seconds: number): Promise<boolean> {
    const [[database]] = await this.query(raw('SELECT DATABASE()'));
    const digest = createHash('sha1')
      .update(`${textOf(database)}/${name}`)
      .digest('hex');
    const [[taken]] = await this.query(sql`SELECT GET_LOCK(${digest}, ${raw(String(seconds))})`);
    return Number(taken) === 1;
  }

  private send(statement: Sql): Promise<unknown> {
    return this.exchange(() => this.connection.send(statement));
  }
}
