import { identifier, join, NOTHING, raw, roundLength, Sql, sql, type Param } from './sql.js';

/** `text` compares byte for byte. With `maxBytes` it can be part of a key. */
export type SqlType =
  | { readonly kind: 'byte' | 'short' | 'int' | 'long' | 'double' | 'blob' }
  | { readonly kind: 'text'; readonly maxBytes?: number };

export interface TableDefinition {
  readonly name: string;
  readonly columns: readonly { readonly name: string; readonly type: SqlType; readonly nullable?: boolean }[];
  readonly primaryKey: readonly string[];
  /** Columns by the name of their index. */
  readonly indexes?: Readonly<Record<string, readonly string[]>>;
}

/** The keys that begin with `prefix`, and go on with a value from `min` up to but not including `max`. */
export interface IndexRange {
  readonly prefix: readonly number[];
  readonly min: number;
  readonly max: number;
}

/** A walk along sorted, disjoint ranges of one index. */
export interface RangeScan {
  /** Known as `r` in the statement. */
  readonly table: string;
  /** The primary key, if none is named. */
  readonly index?: string;
  /** The columns of the index: those of the prefix, the one with the range, and any that order rows after it. */
  readonly key: readonly string[];
  /** From one to `MAX_RANGES`. */
  readonly ranges: readonly IndexRange[];
  readonly select: Sql;
  readonly joins?: Sql;
  readonly where?: Sql;
  /** Whether the rows must come in the order of `key`. */
  readonly ordered: boolean;
}

export interface KeyLookUp extends Pick<RangeScan, 'table' | 'key' | 'select' | 'joins'> {
  /** Each has a value for every column of `key`, of the same types as the others. They are distinct, and none begins with a negative number. */
  readonly keys: readonly (readonly Param[])[];
}

/** MariaDB's time to plan a range grows with their number. From 64 to 256 it is even, and at 1,024 it has doubled. */
export const MAX_RANGES = 256;

/** All that differs between the engines. */
export interface Dialect {
  readonly begin: Sql;
  /** Begins a transaction that reads one state of the database, and holds up no writer. */
  readonly beginSnapshot: Sql;
  readonly commit: Sql;
  readonly rollback: Sql;
  /** One row for each table of the database, with its name. */
  readonly listTables: Sql;
  /** Ends a SELECT whose rows a transaction is about to change. */
  readonly forUpdate: Sql;
  /** Does nothing if the table is there. Its indexes are made by `createIndexes`. */
  createTable(table: TableDefinition): Sql;
  createIndexes(table: TableDefinition): Sql[];
  scan(scan: RangeScan): Sql;
  /** Reads the rows that have some values of the primary key, in no order. */
  lookUp(lookUp: KeyLookUp): Sql;
}

export function tableBody({ name, columns, primaryKey }: TableDefinition, typeName: (type: SqlType) => string): Sql {
  const lines = columns.map(
    (column) =>
      sql`${identifier(column.name)} ${raw(typeName(column.type))}${column.nullable ? NOTHING : raw(' NOT NULL')}`,
  );
  return sql`CREATE TABLE IF NOT EXISTS ${identifier(name)} (${join(lines)}, PRIMARY KEY (${join(primaryKey.map(identifier))}))`;
}

/** With empty ones after them up to a round number, so that few statements need preparing. */
export function paddedRanges(ranges: readonly IndexRange[]): readonly IndexRange[] {
  const { prefix, max } = ranges[ranges.length - 1];
  return ranges.concat(Array(roundLength(ranges.length) - ranges.length).fill({ prefix, min: max, max }));
}

/** Rows of values in brackets. They are padded with rows that equal no key, so that few statements need preparing. */
export function keyRows({ keys }: KeyLookUp): Sql {
  const count = roundLength(keys.length);
  const padding = Array<Param[]>(count - keys.length).fill([-1, ...keys[0].slice(1)]);
  const { text } = sql`(${join(keys[0].map((value) => sql`${value}`))})`;
  return new Sql(Array(count).fill(text).join(', '), [...keys, ...padding].flat());
}
