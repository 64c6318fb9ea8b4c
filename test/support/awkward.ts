// Server defaults that an operator may choose, and that would each break a client which relied on the usual ones.
import type { SqlServer } from './servers.js';

const BOTH = [
  'autocommit = 0',
  "completion_type = 'RELEASE'",
  'sql_select_limit = 2',
  'max_join_size = 1',
  'sql_safe_updates = 1',
  'sql_auto_is_null = 1',
  "tx_isolation = 'READ-UNCOMMITTED'",
  'tx_read_only = 1',
  'unique_checks = 0',
  'foreign_key_checks = 0',
  'max_sort_length = 4',
  'max_allowed_packet = 1048576',
  'max_error_count = 0',
  'group_concat_max_len = 4',
  'div_precision_increment = 0',
  'lock_wait_timeout = 1',
  'innodb_lock_wait_timeout = 1',
  'wait_timeout = 2',
  'net_read_timeout = 1',
  'net_write_timeout = 1',
  "default_storage_engine = 'MyISAM'",
  "innodb_default_row_format = 'REDUNDANT'",
  "character_set_server = 'latin1'",
  "init_connect = 'SET NAMES latin1'",
  "time_zone = '-09:30'",
];
const MODES = 'ANSI,NO_BACKSLASH_ESCAPES,HIGH_NOT_PRECEDENCE,PAD_CHAR_TO_FULL_LENGTH,NO_UNSIGNED_SUBTRACTION';

const OWN = {
  mariadb: [
    `sql_mode = '${MODES},ORACLE,EMPTY_STRING_IS_NULL'`,
    'max_statement_time = 0.25',
    'idle_transaction_timeout = 1',
    "alter_algorithm = 'INSTANT'",
    'innodb_snapshot_isolation = 1',
    'sql_if_exists = 1',
  ],
  mysql: [`sql_mode = '${MODES}'`, 'max_execution_time = 1', 'range_optimizer_max_mem_size = 1', 'local_infile = 0'],
};

/** It holds for the connections that are made afterwards. `init_connect` holds for all but root's. */
export async function makeAwkward(server: SqlServer, engine: keyof typeof OWN): Promise<void> {
  await server.sql([...BOTH, ...OWN[engine]].map((setting) => `SET GLOBAL ${setting};`).join(''));
}

/** Undoes enough of that for a test's own SQL. */
export const USUAL_SESSION = `SET sql_mode = 'STRICT_ALL_TABLES' /*M! , max_statement_time = 0 */;
  SET NAMES utf8mb4, autocommit = 1, completion_type = 'NO_CHAIN', sql_select_limit = 1000000000, sql_big_selects = 1,
    sql_safe_updates = 0, tx_read_only = 0, unique_checks = 1, lock_wait_timeout = 100, wait_timeout = 100,
    default_storage_engine = 'InnoDB', max_sort_length = 1024, div_precision_increment = 4 /*!50700 , max_execution_time = 0 */
    /*M! , alter_algorithm = 'DEFAULT' */`;
