// The tables of a version. Users' columns are named by their index (c0, c1...), so their names are never SQL.
import { badInput } from '../errors.js';
import { ASTROMETRY, type AstrometryField } from '../table/positions.js';
import type { CatalogShape, Descriptor } from './descriptor.js';
import type { SqlType, TableDefinition } from './dialect.js';
import { versionTable } from './directory.js';

/** The id is in every key, and an InnoDB key has at most 3,072 bytes. */
export const MAX_ID_BYTES = 512;
/** SQLite selects at most 2,000 columns. */
const MAX_COLUMNS = 1990;
/** An InnoDB row keeps 8,126 bytes in its page, the keys among them, and has at most 1,017 columns. */
const PART_BYTES = 6500;
const PART_COLUMNS = 900;
/** Longer text goes in a BLOB, which takes up to 41 bytes of the page and keeps the rest elsewhere. */
const INLINE_TEXT_BYTES = 64;

export const ZONE_KEY = ['zone', 'ra', 'id'];
export const HTM_KEY = ['htm', 'id'];

export function rowsTable(version: string, part = 0): string {
  return versionTable(version, part === 0 ? 'rows' : `rows${part}`);
}

export function blocksTable(version: string): string {
  return versionTable(version, 'blocks');
}

/** The name of a field's column, in the tables of rows and of blocks. */
export function fieldColumn(field: AstrometryField): string {
  return field === 'sigmaArcsec' ? 'sigma' : field;
}

export function astrometryFields({ roles }: Pick<CatalogShape, 'roles'>): AstrometryField[] {
  return ASTROMETRY.filter((field) => (field === 'sigmaArcsec' ? roles.sigma : roles.motion) !== undefined);
}

/** The name of a column in its table. `dec` is a reserved word. */
export function storedName({ key }: CatalogShape, column: number): string {
  return column === key.id ? 'id' : column === key.ra ? 'ra' : column === key.dec ? 'decl' : `c${column}`;
}

/** The columns of a part, other than the keys. */
export function columnsOfPart({ parts, key }: Descriptor, part: number): number[] {
  return parts.flatMap((own, column) => (own === part && !Object.values(key).includes(column) ? [column] : []));
}

function sqlType({ columns }: CatalogShape, textBytes: readonly number[], column: number): SqlType {
  const { type, array } = columns[column];
  if (array) return { kind: 'text' };
  if (type === 'text')
    return { kind: 'text', maxBytes: textBytes[column] <= INLINE_TEXT_BYTES ? textBytes[column] : undefined };
  return { kind: type === 'boolean' ? 'byte' : type === 'long' ? 'long' : 'double' };
}

/** Shares the columns among as many tables as they need. `textBytes` has the longest value of each text column. */
export function planParts(shape: CatalogShape, textBytes: readonly number[]): number[] {
  if (shape.columns.length > MAX_COLUMNS) {
    throw badInput(`The table has ${shape.columns.length} columns, and a catalog can have ${MAX_COLUMNS}.`);
  }
  let [part, bytes, count] = [0, 0, 0];
  return shape.columns.map((_, column) => {
    if (Object.values(shape.key).includes(column)) return 0;
    const type = sqlType(shape, textBytes, column);
    const size = type.kind === 'text' ? (type.maxBytes ?? 41) + 2 : 8;
    if (bytes + size > PART_BYTES || count === PART_COLUMNS) [part, bytes, count] = [part + 1, 0, 0];
    [bytes, count] = [bytes + size, count + 1];
    return part;
  });
}

/** The definitions of the parts, in order. */
export function rowTables(version: string, descriptor: Descriptor, textBytes: readonly number[]): TableDefinition[] {
  const { columns, key, parts, tiers } = descriptor;
  const id: SqlType =
    columns[key.id].type === 'long' ? { kind: 'long' } : { kind: 'text', maxBytes: textBytes[key.id] };
  const keyColumns: TableDefinition['columns'] = [
    { name: 'zone', type: { kind: 'short' } },
    { name: 'ra', type: { kind: 'double' } },
    { name: 'id', type: id },
  ];
  const spatial: TableDefinition['columns'] = [
    { name: 'decl', type: { kind: 'double' } },
    { name: 'htm', type: { kind: 'long' } },
    ...(tiers.length > 1 ? [{ name: 'tier', type: { kind: 'byte' } } as const] : []),
    ...astrometryFields(descriptor)
      .map(fieldColumn)
      .map((name) => ({ name, type: { kind: 'double' } as const, nullable: true })),
  ];
  const indexes = { htm: [...HTM_KEY, 'decl'], ...(tiers.length > 1 && { tier: ['tier', ...ZONE_KEY] }) };
  return Array.from({ length: Math.max(...parts) + 1 }, (_, part) => {
    const own = columnsOfPart(descriptor, part).map((column) => ({
      name: storedName(descriptor, column),
      type: sqlType(descriptor, textBytes, column),
      nullable: true,
    }));
    const name = rowsTable(version, part);
    if (part > 0) return { name, columns: [...keyColumns, ...own], primaryKey: ZONE_KEY };
    return { name, columns: [...keyColumns, ...spatial, ...own], primaryKey: ZONE_KEY, indexes };
  });
}

/** Each row packs consecutive rows of one zone: see blocks.ts. */
export function blockTable(version: string, shape: CatalogShape): TableDefinition {
  return {
    name: blocksTable(version),
    columns: [
      { name: 'zone', type: { kind: 'short' } },
      { name: 'number', type: { kind: 'long' } },
      { name: 'ra_first', type: { kind: 'double' } },
      { name: 'ra_last', type: { kind: 'double' } },
      ...['positions', 'ids', ...astrometryFields(shape).map(fieldColumn)].map((name) => ({
        name,
        type: { kind: 'blob' } as const,
      })),
    ],
    primaryKey: ['zone', 'number'],
    indexes: { extent: ['zone', 'ra_last', 'ra_first'] },
  };
}
