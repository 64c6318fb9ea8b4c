// A server's defaults are its operator's to choose, and many of them change what a statement does. So each connection
// sets all the session variables that Skygraph relies on. docs/mysql.md lists them.
import { textOf, type Row } from '../database.js';
import { raw, type Sql } from '../sql.js';

type Variables = Readonly<Record<string, string | number>>;
type Send = (statement: Sql) => Promise<unknown>;

const NO_LIMIT = '18446744073709551615';
const DAY_SECONDS = 86_400;

/** These decide whether the other variables can even be listed. */
const FIRST = raw(
  `SET NAMES utf8mb4 COLLATE utf8mb4_general_ci, autocommit = 1, sql_select_limit = ${NO_LIMIT}, ` +
    `max_join_size = ${NO_LIMIT}, sql_big_selects = 1, sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION' ` +
    // Skygraph keeps its own time limits. MariaDB runs only the first of these comments, and MySQL only the second.
    '/*M! , max_statement_time = 0 */ /*!50708 , max_execution_time = 0 */',
);

/** Each is set where the server has it, which depends on its maker and version, and has another value. */
const FOR_ALL: Variables = {
  // A lower level shows what a write may yet roll back, and a higher one makes reads take locks.
  transaction_isolation: 'REPEATABLE-READ',
  tx_isolation: 'REPEATABLE-READ',
  sql_auto_is_null: 'OFF',
  system_versioning_asof: 'DEFAULT',
  // Text is sorted and grouped by only this many bytes.
  max_sort_length: 1024,
  // With less, MySQL gives up a long list of ranges and reads the whole table.
  range_optimizer_max_mem_size: 2 ** 23,
  // With more, MariaDB may join in batches, and must then sort all rows to give the first page.
  join_cache_level: 2,
  lock_wait_timeout: DAY_SECONDS,
  // Well past the minute after which the pool closes an idle connection itself.
  wait_timeout: 600,
  net_read_timeout: 30,
  net_write_timeout: 60,
};

/** For a connection that one task keeps, which may leave it idle or unread while it works on a file. */
const FOR_OWN: Variables = {
  transaction_read_only: 'OFF',
  tx_read_only: 'OFF',
  completion_type: 'NO_CHAIN',
  sql_safe_updates: 'OFF',
  sql_if_exists: 'OFF',
  unique_checks: 'ON',
  foreign_key_checks: 'ON',
  alter_algorithm: 'DEFAULT',
  // With it, a transaction fails if a row that it changes was changed since it first read.
  innodb_snapshot_isolation: 'OFF',
  innodb_lock_wait_timeout: 50,
  // The most that Windows allows.
  wait_timeout: 2_147_483,
  idle_transaction_timeout: 0,
  idle_readonly_transaction_timeout: 0,
  idle_write_transaction_timeout: 0,
  net_read_timeout: DAY_SECONDS,
  net_write_timeout: DAY_SECONDS,
};

const SERVER_NAMING = ['hostname', 'port', 'server_uuid'];
const FACTS = ['local_infile', 'max_allowed_packet', 'max_user_connections', ...SERVER_NAMING];
const NAMES = [...new Set([...Object.keys(FOR_ALL), ...Object.keys(FOR_OWN), ...FACTS])];
const LIST = raw(`SHOW SESSION VARIABLES WHERE Variable_name IN ('${NAMES.join("', '")}')`);

/** The variables of one connection. */
export class MysqlSession {
  private constructor(
    private readonly send: Send,
    private readonly values: Map<string, string>,
  ) {}

  static async begin(send: Send): Promise<MysqlSession> {
    await send(FIRST);
    const rows = (await send(LIST)) as Row[];
    const session = new MysqlSession(send, new Map(rows.map(([name, value]) => [textOf(name), textOf(value)])));
    await session.set(FOR_ALL);
    return session;
  }

  /** Tells apart the servers behind one address, unless they are exact copies. */
  get server(): string {
    return SERVER_NAMING.map((name) => this.values.get(name)).join();
  }

  get allowsLoadData(): boolean {
    return this.values.get('local_infile') === 'ON';
  }

  get maxPacketBytes(): number {
    return Number(this.values.get('max_allowed_packet')) || Infinity;
  }

  /** How many the account may have at once, in all processes. */
  get maxConnections(): number {
    return Number(this.values.get('max_user_connections')) || Infinity;
  }

  /** After this the connection is not fit to be shared. */
  makeOwn(): Promise<void> {
    return this.set(FOR_OWN);
  }

  private async set(variables: Variables): Promise<void> {
    const changes = Object.entries(variables).filter(([name, value]) => {
      const current = this.values.get(name);
      return current !== undefined && (typeof value === 'number' ? Number(current) : current) !== value;
    });
    if (changes.length === 0) return;
    const assignments = changes.map(([name, value]) => `${name} = ${typeof value === 'number' ? value : `'${value}'`}`);
    await this.send(raw(`SET SESSION ${assignments.join(', ')}`));
    for (const [name, value] of changes) this.values.set(name, String(value));
  }
}
