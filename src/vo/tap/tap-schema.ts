import type { Scalar } from '../../table/table.js';
import { adqlName } from '../../adql/language/names.js';
import { TAP_SCHEMA } from '../../adql/language/table-names.js';
import type { MemoryTable } from '../../adql/engine/tables.js';
import { fieldType } from '../result.js';
import { vectorFrom } from '../../table/build-vector.js';
import type { ListedSchema } from './schemas.js';

type Row = Readonly<Record<string, Scalar | undefined>>;

/** The five tables of TAP_SCHEMA, with their rows. */
export function tapSchemaTables(schemas: readonly ListedSchema[]): MemoryTable[] {
  const rows = rowsOf(schemas);
  return schemas
    .find(({ name }) => name === TAP_SCHEMA)!
    .tables.map(({ name, columns }) => {
      const { length } = rows[name];
      const vectors = columns.map((column) =>
        vectorFrom(column, length, (row) => rows[name][row][column.name] ?? null),
      );
      return { kind: 'memory', schema: TAP_SCHEMA, name, columns, rowCount: length, batches: [{ length, vectors }] };
    });
}

function rowsOf(schemas: readonly ListedSchema[]): Record<string, Row[]> {
  const tables = schemas.flatMap((schema) => schema.tables.map((table) => ({ ...table, schema: schema.name })));
  const keys = tables.flatMap(({ fullName, foreignKeys }) =>
    foreignKeys.map(({ from, table, to }) => ({
      key_id: `${fullName}.${from}`,
      from_table: fullName,
      target_table: table,
      from_column: from,
      target_column: to,
    })),
  );
  return {
    schemas: schemas.map(({ name, description }, k) => ({
      schema_name: name,
      description,
      schema_index: BigInt(k + 1),
    })),
    tables: tables.map(({ schema, fullName, description }, k) => ({
      schema_name: schema,
      table_name: fullName,
      table_type: 'table',
      description,
      table_index: BigInt(k + 1),
    })),
    columns: tables.flatMap(({ schema, fullName, columns }) =>
      columns.map((column, k) => ({
        table_name: fullName,
        column_name: adqlName(column.name),
        ...fieldType(column),
        description: column.description,
        unit: column.unit,
        ucd: column.ucd,
        indexed: BigInt(column.indexed ?? false),
        principal: 1n,
        std: BigInt(schema === TAP_SCHEMA),
        column_index: BigInt(k + 1),
      })),
    ),
    keys,
    key_columns: keys,
  };
}
