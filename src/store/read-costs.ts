// What it costs to read a version, counted in rows read from blocks. Such a row takes MariaDB and the gateway about
// 60 ns, a row of the table 1.5 microseconds, and a range of its index 15.
import { ALL_SPANS, type Span } from '../indexing/spans.js';
import { BLOCK_ROWS } from './blocks.js';

export const RANGE_COST = 200;
export const ROW_COST = 20;
/** Of finding a row by its whole key. */
export const LOOK_UP_COST = 100;
/** Of each value of a row's other columns, and of each value of a page of packed ones. */
export const ROW_VALUE_COST = 2;
export const PAGE_VALUE_COST = 1 / 8;

interface Estimator {
  estimate(spans: readonly Span[]): number;
}

/** Of reading some spans row by row. */
export function rowsCost(spans: readonly Span[], rows: Estimator): number {
  return spans.length * RANGE_COST + rows.estimate(spans) * ROW_COST;
}

/**
 * The cheaper way to read the blocks of some spans. A span reads a block more than it needs, on average. All the zones
 * from the first span to the last are one range, and often little more.
 */
export function blockReading(spans: readonly Span[], rows: Estimator): { cost: number; byZones: boolean } {
  if (spans.length === 0) return { cost: 0, byZones: false };
  const bySpans = rows.estimate(spans) + spans.length * BLOCK_ROWS;
  const zones = rowsOfZones(spans, rows);
  return { cost: Math.min(bySpans, zones), byZones: zones <= bySpans };
}

/** Of reading some spans from their blocks, with so many packed columns. */
export function packedCost(spans: readonly Span[], rows: Estimator, columns: number, pageRows: number): number {
  if (spans.length === 0) return 0;
  const pagedRows = Math.min(rows.estimate(spans) + spans.length * pageRows, rowsOfZones(spans, rows) + pageRows);
  return blockReading(spans, rows).cost + columns * pagedRows * PAGE_VALUE_COST;
}

/** In all the zones from that of the first span to that of the last. */
function rowsOfZones(spans: readonly Span[], rows: Estimator): number {
  return rows.estimate(ALL_SPANS.slice(spans[0].zone, spans[spans.length - 1].zone + 1));
}
