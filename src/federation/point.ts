import type { Catalog } from '../catalog/catalog.js';
import { isKeyColumn } from '../catalog/columns.js';
import type { Value } from '../table/table.js';
import type { IdentifiedPositions } from '../table/positions.js';
import { valueAt } from '../table/value-at.js';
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
  const { columns, key } = catalog.shape;
  const ra = new Float64Array(points.length);
  const dec = new Float64Array(points.length);
  const longs = columns[key.id].type === 'long' ? new BigInt64Array(points.length) : undefined;
  points.forEach((point, row) => {
    ra[row] = point.ra;
    dec[row] = point.dec;
    if (longs) longs[row] = BigInt(point.id);
  });
  return { ra, dec, ids: longs ?? points.map(({ id }) => id) };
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
      const points = [...group.points];
      const columns = [...group.columns].filter((column) => !isKeyColumn(catalog, column));
      const vectors = await catalog.vectors(positionsOf(catalog, points), columns, context);
      await context.map(points, (point, row) =>
        read.set(point, {
          catalog,
          id: point.id,
          ra: point.ra,
          dec: point.dec,
          columns,
          values: vectors.map((vector) => valueAt(vector, row)),
        }),
      );
    }),
  );
  return requests.map(({ point }) => read.get(point)!);
}
