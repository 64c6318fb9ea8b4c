import type { Catalog } from '../catalog/catalog.js';
import { isKeyColumn, parseId } from '../catalog/columns.js';
import { cellAt, type Value } from '../table/table.js';
import type { IdentifiedPositions } from '../table/positions.js';
import type { RowKey } from '../store/read-rows.js';
import type { QueryContext } from '../query-context.js';

/** One row of a catalog, on a page of results. */
export interface Point {
  readonly catalog: Catalog;
  readonly id: string;
  readonly ra: number;
  readonly dec: number;
  /** The columns that were read with it, and their values. */
  readonly columns?: readonly number[];
  readonly values?: readonly Value[];
}

export function pointAt(catalog: Catalog, { ids, ra, dec }: IdentifiedPositions, row: number): Point {
  return { catalog, id: String(ids[row]), ra: ra[row], dec: dec[row] };
}

export function pointOfKey(catalog: Catalog, { id, ra, dec }: RowKey): Point {
  return { catalog, id: String(id), ra, dec };
}

export function positionsOf(catalog: Catalog, points: readonly Omit<Point, 'catalog'>[]): IdentifiedPositions {
  const ids = points.map(({ id }) => parseId(catalog, id)!);
  return {
    ra: Float64Array.from(points, ({ ra }) => ra),
    dec: Float64Array.from(points, ({ dec }) => dec),
    ids:
      catalog.shape.columns[catalog.shape.key.id].type === 'long'
        ? BigInt64Array.from(ids as bigint[])
        : (ids as string[]),
  };
}

/** Gives each point with at least the columns that were asked for it. Each catalog is asked once, and all at once. */
export async function withColumns(
  requests: readonly { point: Point; columns: readonly number[] }[],
  context: QueryContext,
): Promise<Point[]> {
  const groups = new Map<Catalog, { points: Set<Point>; columns: Set<number> }>();
  for (const { point, columns } of requests) {
    let group = groups.get(point.catalog);
    if (!group) groups.set(point.catalog, (group = { points: new Set(), columns: new Set() }));
    group.points.add(point);
    for (const column of columns) group.columns.add(column);
  }
  const read = new Map<Point, Point>();
  await Promise.all(
    [...groups].map(async ([catalog, group]) => {
      const [points, columns] = [
        [...group.points],
        [...group.columns].filter((column) => !isKeyColumn(catalog, column)),
      ];
      const cells = await catalog.cells(positionsOf(catalog, points), columns, context);
      await context.map(points, (point, row) =>
        read.set(point, {
          catalog,
          id: point.id,
          ra: point.ra,
          dec: point.dec,
          columns,
          values: cells.map((own) => cellAt(own, row)),
        }),
      );
    }),
  );
  return requests.map(({ point }) => read.get(point)!);
}
