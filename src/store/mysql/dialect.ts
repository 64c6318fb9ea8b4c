import {
  keyRows,
  rangeCondition,
  rangeParams,
  tableBody,
  type Dialect,
  type RangeScan,
  type SqlType,
  type TableDefinition,
} from '../dialect.js';
import { chunksOf, identifier, join, NOTHING, raw, Sql, sql, type Param } from '../sql.js';

const TYPES = { byte: 'TINYINT', short: 'SMALLINT', int: 'INT', long: 'BIGINT', double: 'DOUBLE', blob: 'LONGBLOB' };

// Text is kept as its UTF-8 bytes, because no collation of both MySQL and MariaDB heeds case and trailing spaces.
function typeName(type: SqlType): string {
  if (type.kind !== 'text') return TYPES[type.kind];
  return type.maxBytes === undefined ? 'LONGBLOB' : `VARBINARY(${Math.max(1, type.maxBytes)})`;
}

const GROUP_RANGES = 16;

/**
 * The server tests each row that it finds against the ranges again, one after another. So they are put in groups,
 * and one comparison with the end of a group lets a row pass all of it by. `IS TRUE` hides that from the planner.
 */
function anyRange(scan: RangeScan): Sql {
  const { count, params } = rangeParams(scan.ranges);
  const width = params.length / count;
  const term = `(${rangeCondition(scan, () => '?')})`;
  const listed = (values: Param[]): Sql => new Sql(`${term} OR `.repeat(values.length / width - 1) + term, values);
  if (count <= GROUP_RANGES) return listed(params);
  const key = join(scan.key.slice(0, width - 1).map((column) => sql`r.${identifier(column)}`));
  const groups = [...chunksOf(params, GROUP_RANGES * width)].map((values) => {
    const end = [...values.slice(-width, -2), values[values.length - 1]].map((value) => sql`${value}`);
    return sql`(((${key}) < (${join(end)})) IS TRUE AND (${listed(values)}))`;
  });
  return join(groups, ' OR ');
}

/** A CREATE TABLE that has yet to name its engine. */
export function mysqlTable(table: TableDefinition): Sql {
  return tableBody(table, typeName);
}

export const mysqlDialect: Dialect = {
  begin: raw('START TRANSACTION'),
  beginSnapshot: [raw('SET TRANSACTION ISOLATION LEVEL REPEATABLE READ'), raw('START TRANSACTION READ ONLY')],
  // A wait for a row's lock gives up after 50 seconds, and may leave the transaction with a view from before it.
  awaitTurn: [raw(`DO GET_LOCK(SHA1(CONCAT(DATABASE(), '/turn')), 86400)`)],
  commit: raw('COMMIT'),
  rollback: raw('ROLLBACK'),
  listTables: raw('SELECT table_name FROM information_schema.tables WHERE table_schema = DATABASE()'),
  forUpdate: raw('FOR UPDATE'),

  createTable: (table) => sql`${mysqlTable(table)} ENGINE=InnoDB ROW_FORMAT=DYNAMIC`,

  createIndexes({ name, indexes = {} }) {
    const additions = Object.entries(indexes).map(
      ([index, columns]) => sql`ADD INDEX ${identifier(index)} (${join(columns.map(identifier))})`,
    );
    return additions.length === 0 ? [] : [sql`ALTER TABLE ${identifier(name)} ${join(additions)}`];
  },

  // The ranges are listed one by one: given `zone BETWEEN`, or a join to a list of zones, MariaDB reads whole zones.
  scan(scan) {
    const ranges = anyRange(scan);
    const where = scan.where ? sql`(${ranges}) AND ${scan.where}` : ranges;
    const order = scan.ordered
      ? sql` ORDER BY ${join(scan.key.map((column) => sql`r.${identifier(column)}`))}`
      : NOTHING;
    const from = sql`${identifier(scan.table)} r FORCE INDEX (${identifier(scan.index ?? 'PRIMARY')})`;
    return sql`SELECT STRAIGHT_JOIN ${scan.select} FROM ${from} ${scan.joins ?? NOTHING} WHERE ${where}${order}`;
  },

  lookUp(lookUp) {
    const { table, key, select, joins = NOTHING } = lookUp;
    const columns = join(key.map((column) => sql`r.${identifier(column)}`));
    const from = sql`${identifier(table)} r FORCE INDEX (PRIMARY)`;
    return sql`SELECT STRAIGHT_JOIN ${select} FROM ${from} ${joins} WHERE (${columns}) IN (${keyRows(lookUp)})`;
  },
};
