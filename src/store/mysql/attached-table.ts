// A user's own MySQL table, known as `u` in statements. Skygraph only ever reads it.
import { badInput, quoted } from '../../errors.js';
import type { Column, ScalarType, Value } from '../../table/table.js';
import type { QueryContext } from '../../query-context.js';
import { DatabaseError, textOf, type Failure, type Queryable, type Row } from '../database.js';
import type { AttachedColumn, AttachedTable } from '../descriptor.js';
import { identifier, join, raw, sql, type Param, type Sql } from '../sql.js';
import { decodeValue } from '../values.js';
import { shortestFloat } from '../../table/shortest-float.js';
import { BINARY, columnExpression, idChecksums, INTEGER, utf8 } from './attached-column.js';
import type { MysqlDatabase } from './database.js';

const BYTES = /blob$|^(geometry|point|linestring|polygon|multi\w+|geom\w*collection|vector)$/;
/** Every integer of this many digits fits 64 bits. */
const LONG_DIGITS = 18;

export interface DescribedTable {
  readonly table: AttachedTable;
  readonly columns: readonly Column[];
  /** The columns of its primary key, if it has one. */
  readonly primaryKey: readonly string[];
  /** The columns with which some index begins. */
  readonly indexed: ReadonlySet<string>;
}

/** `name` is a table or view of the database, or `database.table` on the same server. */
export async function describeTable(database: MysqlDatabase, name: string): Promise<DescribedTable> {
  const [, schema, unqualified] = /^([^.]+)\.(.+)$/s.exec(name) ?? [];
  const described =
    (await describe(database, { name })) ?? (schema && (await describe(database, { schema, name: unqualified })));
  if (!described) throw badInput(`${database.label} has no table ${quoted(name)}, or its user may not read it.`);
  return described;
}

async function describe(
  database: MysqlDatabase,
  place: Omit<AttachedTable, 'columns'>,
): Promise<DescribedTable | undefined> {
  const where = sql`table_schema = ${place.schema ?? raw('DATABASE()')} AND table_name = ${place.name}`;
  const text = async (statement: Sql): Promise<string[][]> =>
    (await database.query(statement)).map((row) => row.map((cell) => textOf(cell ?? '')));
  const rows = await text(
    sql`SELECT column_name, LOWER(data_type), column_type, numeric_precision, numeric_scale, character_set_name, collation_name, column_comment FROM information_schema.columns WHERE ${where} ORDER BY ordinal_position`,
  );
  if (rows.length === 0) return undefined;
  const keys = await text(
    sql`SELECT index_name, column_name, seq_in_index FROM information_schema.statistics WHERE ${where} ORDER BY seq_in_index`,
  );

  const anyRow = async (condition: Sql): Promise<boolean> =>
    (await database.query(sql`SELECT 1 FROM ${tableName(place)} WHERE ${condition} LIMIT 1`)).length > 0;

  const attached: AttachedColumn[] = [];
  const columns: Column[] = [];
  for (const [name, sqlType, fullType, precision, scale, charset, collation, comment] of rows) {
    const mayOverflow = (sqlType === 'bigint' && fullType.includes('unsigned')) || sqlType === 'bit';
    const column = identifier(name);
    const wide =
      sqlType === 'decimal'
        ? Number(precision) > LONG_DIGITS
        : mayOverflow && (await anyRow(sql`${column} > 9223372036854775807`));
    const hex =
      BYTES.test(sqlType) || (BINARY.test(sqlType) && (await anyRow(sql`NOT (${utf8(column)} <=> ${column})`)));
    const whole = INTEGER.test(sqlType) || sqlType === 'bit' || (sqlType === 'decimal' && scale === '0');
    const decimal = sqlType === 'double' || sqlType === 'decimal';
    const type: ScalarType = whole
      ? wide
        ? 'text'
        : 'long'
      : sqlType === 'float'
        ? 'float'
        : decimal
          ? 'double'
          : 'text';
    attached.push({ name, sqlType, ...(charset && { charset, collation }), ...(hex && { hex }) });
    columns.push({ name, type, ...(comment && { description: comment }) });
  }
  return {
    table: { ...place, columns: attached },
    columns,
    primaryKey: keys.filter(([index]) => index === 'PRIMARY').map(([, column]) => column),
    indexed: new Set(keys.filter(([, , position]) => position === '1').map(([, column]) => column)),
  };
}

export function tableName({ schema, name }: Omit<AttachedTable, 'columns'>): Sql {
  return schema === undefined ? identifier(name) : sql`${identifier(schema)}.${identifier(name)}`;
}

/** Why the table can no longer be read as it was attached, if that is so. */
export async function tableFault(
  database: Queryable,
  table: AttachedTable,
  context?: QueryContext,
): Promise<Exclude<Failure, 'duplicateKey' | 'other'> | undefined> {
  const columns = table.columns.flatMap(({ name, composedOf }) => (composedOf ? [] : identifier(name)));
  try {
    await database.query(sql`SELECT ${join(columns)} FROM ${tableName(table)} LIMIT 0`, context);
    return undefined;
  } catch (error) {
    if (!(error instanceof DatabaseError) || error.failure === 'duplicateKey' || error.failure === 'other') throw error;
    return error.failure;
  }
}

/** One row, whose cells joined by commas are the table's `idSums` as it is now. */
export function sumIds(table: AttachedTable, id: number): Sql {
  return sql`SELECT ${join(idChecksums(table.columns[id]).map((term) => sql`SUM(${term})`))} FROM ${tableName(table)} u`;
}

/** A value that several rows have in a column, other than a missing or empty one. */
export async function repeatedValue(
  database: MysqlDatabase,
  { table }: DescribedTable,
  column: number,
): Promise<string | undefined> {
  const value = columnExpression(table.columns[column], 'text');
  const [row] = await database.query(
    sql`SELECT ${value} FROM ${tableName(table)} u WHERE LENGTH(${value}) > 0 GROUP BY 1 HAVING COUNT(*) > 1 LIMIT 1`,
  );
  return row && textOf(row[0]);
}

/** Whether some value of a TIMESTAMP column is not found again by its text, as in the hour when clocks go back. */
export async function hasAmbiguousTime(
  database: MysqlDatabase,
  { table }: DescribedTable,
  column: number,
): Promise<boolean> {
  const time = identifier(table.columns[column].name);
  const differs = sql`UNIX_TIMESTAMP(${time}) <> UNIX_TIMESTAMP(CAST(${time} AS DATETIME(6)))`;
  return (await database.query(sql`SELECT 1 FROM ${tableName(table)} WHERE ${differs} LIMIT 1`)).length > 0;
}

export function decodeAttached(cell: Param, column: Column): Value {
  const value = decodeValue(cell, column);
  return column.type === 'float' && value !== null ? shortestFloat(value as number) : value;
}

/** Some columns of every row, as one statement sees them. It returns the `idSums` of those same rows. */
export async function* readTable(
  database: MysqlDatabase,
  { table, columns }: DescribedTable,
  wanted: readonly number[],
  id: number,
): AsyncGenerator<Row[], string> {
  const select = wanted.map((column) => columnExpression(table.columns[column], columns[column].type));
  const checksums = idChecksums(table.columns[id]);
  let sums = checksums.map(() => 0n);
  for await (const rows of database.stream(sql`SELECT ${join([...select, ...checksums])} FROM ${tableName(table)} u`)) {
    sums = sums.map((sum, k) => sum + BigInt(rows.reduce((part, row) => part + Number(row[select.length + k]), 0)));
    yield rows;
  }
  return sums.join();
}
