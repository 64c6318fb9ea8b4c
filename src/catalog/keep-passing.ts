import type { QueryContext } from '../query-context.js';
import { evaluateFilter } from '../table/evaluate-filter.js';
import { columnsOfFilter, leavesOf, type Filter } from '../table/filter.js';
import { slicePositions, takePositions, type IdentifiedPositions, type Positions } from '../table/positions.js';
import type { ColumnVector } from '../table/vector.js';
import type { Catalog } from './catalog.js';
import { vectorsOfPoints } from './columns.js';

/** The columns of a filter are read for about this many values at a time. */
const READ_VALUES = 2 ** 18;
/** This many comparisons take under a millisecond. */
const PAUSE_TESTS = 16_384;

/** Those of a catalog's rows that pass a filter, tested here. With a filter, the rows must have their ids. */
export async function keepPassing<P extends Positions>(
  catalog: Pick<Catalog, 'shape' | 'vectors'>,
  positions: P,
  filter: Filter | undefined,
  context: QueryContext,
): Promise<P> {
  if (!filter) return positions;
  const read = (columns: readonly number[], start: number, end: number): Promise<ColumnVector[]> =>
    vectorsOfPoints(catalog, slicePositions(positions, start, end) as IdentifiedPositions, columns, context);
  return takePositions(positions, await rowsPassing(positions.ra.length, read, filter, context));
}

/** The numbers of those of `length` rows that pass. `read` gives columns of the rows from `start` up to `end`. */
export async function rowsPassing(
  length: number,
  read: (columns: readonly number[], start: number, end: number) => Promise<ColumnVector[]>,
  filter: Filter,
  context: QueryContext,
): Promise<Int32Array> {
  const columns = columnsOfFilter(filter);
  const readRows = Math.ceil(READ_VALUES / Math.max(1, columns.length));
  const pauseRows = Math.ceil(PAUSE_TESTS / Math.max(1, leavesOf(filter).length));
  const rows = new Int32Array(length);
  let count = 0;
  for (let start = 0; start < length; start += readRows) {
    const end = Math.min(length, start + readRows);
    const vectors: ColumnVector[] = [];
    (await read(columns, start, end)).forEach((vector, k) => (vectors[columns[k]] = vector));
    const passes = evaluateFilter(filter, vectors);
    for (let row = start; row < end; await context.pause()) {
      for (const stop = Math.min(end, row + pauseRows); row < stop; row++) if (passes(row - start)) rows[count++] = row;
    }
  }
  return rows.subarray(0, count);
}
