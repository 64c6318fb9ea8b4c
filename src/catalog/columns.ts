import { badInput, quoted } from '../errors.js';
import type { Value } from '../table/table.js';
import { parseLong, vectorOfIds, type Id } from '../table/ids.js';
import { realVector } from '../table/number-vector.js';
import type { IdentifiedPositions } from '../table/positions.js';
import type { ColumnVector } from '../table/vector.js';
import type { CatalogShape } from '../store/descriptor.js';
import type { QueryContext } from '../query-context.js';
import type { Catalog } from './catalog.js';

const NAMES_SHOWN = 30;

/** The index of a column: by its exact name, else by its name in any case, else `id`, `ra` or `dec`. */
export function columnIndex({ name: catalog, shape }: Pick<Catalog, 'name' | 'shape'>, name: string): number {
  const exact = shape.columns.findIndex((column) => column.name === name);
  if (exact >= 0) return exact;
  const lower = name.toLowerCase();
  const alike = shape.columns.flatMap((column, index) => (column.name.toLowerCase() === lower ? [index] : []));
  if (alike.length === 1) return alike[0];
  if (name === 'id' || name === 'ra' || name === 'dec') return shape.key[name];
  const names = shape.columns.slice(0, NAMES_SHOWN).map((column) => column.name);
  const more = shape.columns.length - names.length;
  throw badInput(
    `The catalog ${quoted(catalog)} has no column ${quoted(name)}. It has ${names.join(', ')}${more > 0 ? ` and ${more} more` : ''}.`,
  );
}

/** The columns of the user's own table. */
export function ownColumns({ shape }: Catalog): number[] {
  return shape.columns.flatMap(({ derived }, index) => (derived ? [] : [index]));
}

/** Every column, with those that Skygraph made first. */
export function allColumns(catalog: Catalog): number[] {
  return [...catalog.shape.columns.flatMap(({ derived }, index) => (derived ? [index] : [])), ...ownColumns(catalog)];
}

/** The named columns, each once, or every column where none is named. */
export function chosenColumns(catalog: Catalog, names?: readonly string[] | null): number[] {
  return names?.length ? [...new Set(names.map((name) => columnIndex(catalog, name)))] : allColumns(catalog);
}

export function isKeyColumn({ shape: { key } }: Pick<Catalog, 'shape'>, column: number): boolean {
  return column === key.id || column === key.ra || column === key.dec;
}

/** An id as the catalog keeps it, unless no row of it could have that id. */
export function parseId({ shape }: Catalog, text: string): Id | undefined {
  return shape.columns[shape.key.id].type === 'long' ? parseLong(text) : text;
}

/** The value of a key column, which a point has without asking its catalog. */
export function keyValue(catalog: Catalog, point: { id: string; ra: number; dec: number }, column: number): Value {
  const { key } = catalog.shape;
  return column === key.id ? parseId(catalog, point.id)! : column === key.ra ? point.ra : point.dec;
}

/** The id, RA or dec column of some points. */
export function keyVector({ key }: CatalogShape, points: IdentifiedPositions, column: number): ColumnVector {
  return column === key.id ? vectorOfIds(points.ids) : realVector(column === key.ra ? points.ra : points.dec);
}

/** Any columns of some points of a catalog. It is asked only for those that are no part of the key. */
export async function vectorsOfPoints(
  catalog: Pick<Catalog, 'shape' | 'vectors'>,
  points: IdentifiedPositions,
  columns: readonly number[],
  context: QueryContext,
): Promise<ColumnVector[]> {
  const others = columns.filter((column) => !isKeyColumn(catalog, column));
  const read = others.length > 0 ? await catalog.vectors(points, others, context) : [];
  let next = 0;
  return columns.map((column) =>
    isKeyColumn(catalog, column) ? keyVector(catalog.shape, points, column) : read[next++],
  );
}
