import { keyRows, paddedRanges, tableBody, type Dialect } from '../dialect.js';
import { identifier, join, NOTHING, raw, Sql, sql } from '../sql.js';

const TYPES = { byte: 'INT', short: 'INT', int: 'INT', long: 'INT', double: 'REAL', blob: 'BLOB', text: 'TEXT' };

/** Of the VALUES that are known as `s`, counted from 0. */
function valueColumn(n: number): Sql {
  return raw(`s.column${n + 1}`);
}

function equalities(columns: readonly string[]): Sql[] {
  return columns.map((column, n) => sql`r.${identifier(column)} = ${valueColumn(n)}`);
}

export const sqliteDialect: Dialect = {
  begin: raw('BEGIN IMMEDIATE'),
  beginSnapshot: raw('BEGIN'),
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
    const depth = scan.ranges[0].prefix.length;
    const rows = paddedRanges(scan.ranges).map(({ prefix, min, max }) => [...prefix, min, max]);
    const ranges = new Sql(rows.map(() => `(${'?, '.repeat(depth)}?, ?)`).join(', '), rows.flat());
    const index = identifier(scan.index ? `${scan.table}_${scan.index}` : `sqlite_autoindex_${scan.table}_1`);
    const ranged = sql`r.${identifier(scan.key[depth])}`;
    const bounds = [sql`${ranged} >= ${valueColumn(depth)}`, sql`${ranged} < ${valueColumn(depth + 1)}`];
    const on = join([...equalities(scan.key.slice(0, depth)), ...bounds], ' AND ');
    const from = sql`(VALUES ${ranges}) s CROSS JOIN ${identifier(scan.table)} r INDEXED BY ${index} ON ${on}`;
    return sql`SELECT ${scan.select} FROM ${from} ${scan.joins ?? NOTHING}${scan.where ? sql` WHERE ${scan.where}` : NOTHING}`;
  },

  lookUp(lookUp) {
    const { table, key, select, joins = NOTHING } = lookUp;
    const from = sql`(VALUES ${keyRows(lookUp)}) s CROSS JOIN ${identifier(table)} r ON ${join(equalities(key), ' AND ')}`;
    return sql`SELECT ${select} FROM ${from} ${joins}`;
  },
};
