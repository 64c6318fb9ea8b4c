import { keyRows, rangeCondition, rangeParams, tableBody, type Dialect } from '../dialect.js';
import { identifier, join, NOTHING, raw, Sql, sql } from '../sql.js';

const TYPES = { byte: 'INT', short: 'INT', int: 'INT', long: 'INT', double: 'REAL', blob: 'BLOB', text: 'TEXT' };

export const sqliteDialect: Dialect = {
  begin: raw('BEGIN IMMEDIATE'),
  beginSnapshot: [raw('BEGIN')],
  // `begin` itself waits.
  awaitTurn: [],
  commit: raw('COMMIT'),
  rollback: raw('ROLLBACK'),
  listTables: raw(`SELECT name FROM sqlite_schema WHERE type = 'table'`),
  forUpdate: NOTHING,

  createTable: (table) => sql`${tableBody(table, ({ kind }) => TYPES[kind])} WITHOUT ROWID`,

  // An index's name belongs to the whole database.
  createIndexes: ({ name, indexes = {} }) =>
    Object.entries(indexes).map(
      ([index, columns]) =>
        sql`CREATE INDEX ${identifier(`${name}_${index}`)} ON ${identifier(name)} (${join(columns.map(identifier))})`,
    ),

  // CROSS JOIN and INDEXED BY fix the loops, which then give key order. ORDER BY would read every row before a LIMIT.
  scan(scan) {
    const { count, params } = rangeParams(scan.ranges);
    const row = `(${Array(params.length / count)
      .fill('?')
      .join(', ')})`;
    const ranges = new Sql(Array(count).fill(row).join(', '), params);
    const index = identifier(scan.index ? `${scan.table}_${scan.index}` : `sqlite_autoindex_${scan.table}_1`);
    const on = raw(rangeCondition(scan, (n) => `s.column${n + 1}`));
    const from = sql`(VALUES ${ranges}) s CROSS JOIN ${identifier(scan.table)} r INDEXED BY ${index} ON ${on}`;
    return sql`SELECT ${scan.select} FROM ${from} ${scan.joins ?? NOTHING}${scan.where ? sql` WHERE ${scan.where}` : NOTHING}`;
  },

  lookUp(lookUp) {
    const { table, key, select, joins = NOTHING } = lookUp;
    const equalities = key.map((column, n) => sql`r.${identifier(column)} = s.${raw(`column${n + 1}`)}`);
    const from = sql`(VALUES ${keyRows(lookUp)}) s CROSS JOIN ${identifier(table)} r ON ${join(equalities, ' AND ')}`;
    return sql`SELECT ${select} FROM ${from} ${joins}`;
  },
};
