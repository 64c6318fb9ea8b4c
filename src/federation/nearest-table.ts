import type { Catalog } from '../catalog/catalog.js';
import { vectorsOfPoints } from '../catalog/columns.js';
import { distinctNames } from '../formats/binary/values.js';
import { realVector } from '../table/number-vector.js';
import type { Batch, Column, Table } from '../table/table.js';
import type { QueryContext } from '../query-context.js';
import type { Neighbor } from './nearest.js';
import { BATCH_VALUES } from './point-search.js';
import { positionsOf } from './point.js';

const BATCH_ROWS = 4096;

/** The rows that `nearest` found, with their separations last. */
export function nearestTable(
  catalog: Catalog,
  found: readonly Neighbor[],
  wanted: readonly number[],
  context: QueryContext,
): Table {
  const own = wanted.map((column) => catalog.shape.columns[column]);
  const [name] = distinctNames([...own.map((column) => column.name), 'separation_arcsec']).slice(-1);
  const separation: Column = { name, type: 'double', unit: 'arcsec', ucd: 'pos.angDistance' };
  const batchRows = Math.min(BATCH_ROWS, Math.ceil(BATCH_VALUES / wanted.length));

  async function* batches(): AsyncGenerator<Batch> {
    for (let start = 0; start < found.length; start += batchRows) {
      const neighbors = found.slice(start, start + batchRows);
      const points = positionsOf(
        catalog,
        neighbors.map(({ point }) => point),
      );
      const vectors = await vectorsOfPoints(catalog, points, wanted, context);
      const separations = Float64Array.from(neighbors, ({ separationArcsec }) => separationArcsec);
      yield { length: neighbors.length, vectors: [...vectors, realVector(separations)] };
    }
  }
  return { columns: [...own, separation], batches: batches() };
}
