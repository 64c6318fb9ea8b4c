import {
  keyRows,
  paddedRanges,
  tableBody,
  type Dialect,
  type IndexRange,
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
function anyRange({ key, ranges: given }: RangeScan): Sql {
  const ranges = paddedRanges(given);
  const columns = key.slice(0, ranges[0].prefix.length + 1).map((column) => `r.${identifier(column).text}`);
  // Given `zone = ?` with one zone throughout, MariaDB sorts all rows of the ranges rather than stop at the LIMIT.
  const bounds = columns.map((column, k) => `${column} >= ? AND ${column} ${k + 1 < columns.length ? '<=' : '<'} ?`);
  const term = `(${bounds.join(' AND ')})`;
  const listed = (group: readonly IndexRange[]): Sql => {
    const params: Param[] = [];
    for (const { prefix, min, max } of group) {
      for (const value of prefix) params.push(value, value);
      params.push(min, max);
    }
    return new Sql(`${term} OR `.repeat(group.length - 1) + term, params);
  };
  if (ranges.length <= GROUP_RANGES) return listed(ranges);
  const groups = [...chunksOf(ranges, GROUP_RANGES)].map((group) => {
    const { prefix, max } = group[group.length - 1];
    const end = join([...prefix, max].map((value) => sql`${value}`));
    return sql`(((${raw(columns.join(', '))}) < (${end})) IS TRUE AND (${listed(group)}))`;
  });
  return join(groups, ' OR ');
}

/** A CREATE TABLE that has yet to name its engine. */
export function mysqlTable(table: TableDefinition): Sql {
  return tableBody(table, typeName);
}

export const mysqlDialect: Dialect = {
  begin: raw('START TRANSACTION'),
  beginSnapshot: raw('START TRANSACTION READ ONLY'),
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
