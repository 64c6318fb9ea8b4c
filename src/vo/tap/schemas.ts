// What the service says of its tables. TAP_SCHEMA and the `tables` document are both made from this.
import type { Catalog } from '../../catalog/catalog.js';
import type { Notice } from '../../table/notice.js';
import type { VoColumn } from '../../adql/language/checked.js';
import { adqlName } from '../../adql/language/names.js';
import { CATALOG_SCHEMA, listedName, TAP_SCHEMA } from '../../adql/language/table-names.js';
import { catalogTable } from '../../adql/engine/tables.js';

export interface ListedColumn extends VoColumn {
  readonly indexed?: boolean;
}

export interface ListedTable {
  readonly name: string;
  /** As a query should spell it. */
  readonly fullName: string;
  readonly description?: string;
  readonly columns: readonly ListedColumn[];
  readonly foreignKeys: readonly { readonly from: string; readonly table: string; readonly to: string }[];
}

export interface ListedSchema {
  readonly name: string;
  readonly description: string;
  readonly tables: readonly ListedTable[];
}

/** A description has the `notices`, as a client that reads the `tables` document shows nothing else. */
export function listSchemas(catalogs: readonly Catalog[], notices: readonly Notice[]): ListedSchema[] {
  const tables = catalogs.map(listCatalog).sort((a, b) => (a.name < b.name ? -1 : 1));
  const bySchema = new Map<string, ListedTable[]>([[CATALOG_SCHEMA, []]]);
  for (const table of tables) {
    const { schema } = listedName(table.name);
    if (!bySchema.get(schema)?.push(table)) bySchema.set(schema, [table]);
  }
  const describe = (schema: string): string =>
    schema === CATALOG_SCHEMA
      ? [
          'The catalogs that have no schema of their own. A query may leave out the name of this schema.',
          ...notices.map(({ message }) => message),
        ].join(' ')
      : `The catalogs of ${schema}.`;
  return [
    ...Array.from(bySchema, ([name, own]) => ({ name, description: describe(name), tables: own })),
    { name: TAP_SCHEMA, description: 'What tables and columns there are.', tables: TAP_SCHEMA_TABLES },
  ];
}

/** By its full name, or else by its catalog's name, bare or in quotes. */
export function findListed(schemas: readonly ListedSchema[], wanted: string): ListedTable | undefined {
  const tables = schemas.flatMap((schema) => schema.tables);
  return (
    tables.find(({ fullName }) => fullName === wanted) ??
    tables.find(({ name }) => name === wanted || adqlName(name) === wanted)
  );
}

function listCatalog(catalog: Catalog): ListedTable {
  const { name, shape } = catalog;
  const keys = Object.values(shape.key);
  const columns = catalogTable(catalog).columns.map((column, index) => ({ ...column, indexed: keys.includes(index) }));
  const description = shape.rowCount === null ? undefined : `A catalog of ${shape.rowCount} rows.`;
  return { name, fullName: listedName(name).fullName, description, columns, foreignKeys: [] };
}

function text(name: string, description: string): ListedColumn {
  return { name, type: 'text', datatype: 'char', description };
}

function integer(name: string, description: string): ListedColumn {
  return { name, type: 'long', datatype: 'int', description };
}

/** Each foreign key is a column, and the table and column that it refers to. */
function standard(name: string, description: string, columns: ListedColumn[], keys: string[][] = []): ListedTable {
  const foreignKeys = keys.map(([from, table, to]) => ({ from, table: `${TAP_SCHEMA}.${table}`, to }));
  return { name, fullName: `${TAP_SCHEMA}.${name}`, description, columns, foreignKeys };
}

const UTYPE = text('utype', 'Its place in a data model');
const DESCRIPTION = text('description', 'What it is');

const TAP_SCHEMA_TABLES = [
  standard('schemas', 'The schemas', [
    text('schema_name', 'Its name'),
    UTYPE,
    DESCRIPTION,
    integer('schema_index', 'Its place in a listing'),
  ]),
  standard(
    'tables',
    'The tables',
    [
      text('schema_name', 'The schema that holds it'),
      text('table_name', 'Its name, as a query should spell it'),
      text('table_type', 'table or view'),
      UTYPE,
      DESCRIPTION,
      integer('table_index', 'Its place in a listing'),
    ],
    [['schema_name', 'schemas', 'schema_name']],
  ),
  standard(
    'columns',
    'The columns of every table',
    [
      text('table_name', 'The table that holds it'),
      text('column_name', 'Its name, as a query should spell it'),
      text('datatype', 'Its VOTable type'),
      text('arraysize', 'Its VOTable array size'),
      text('xtype', 'Its VOTable extended type'),
      integer('size', 'Its fixed length, for TAP 1.0 clients'),
      DESCRIPTION,
      UTYPE,
      text('unit', 'The unit of its values'),
      text('ucd', 'The Unified Content Descriptor of its values'),
      integer('indexed', '1 if an index serves conditions on it'),
      integer('principal', '1 if it should be shown by default'),
      integer('std', '1 if a standard defines it'),
      integer('column_index', 'Its place in its table'),
    ],
    [['table_name', 'tables', 'table_name']],
  ),
  standard(
    'keys',
    'The foreign keys',
    [
      text('key_id', 'Its name'),
      text('from_table', 'The table that refers'),
      text('target_table', 'The table referred to'),
      DESCRIPTION,
      UTYPE,
    ],
    [
      ['from_table', 'tables', 'table_name'],
      ['target_table', 'tables', 'table_name'],
    ],
  ),
  standard(
    'key_columns',
    'The columns of the foreign keys',
    [
      text('key_id', 'The key that it belongs to'),
      text('from_column', 'The column that refers'),
      text('target_column', 'The column referred to'),
    ],
    [['key_id', 'keys', 'key_id']],
  ),
];
