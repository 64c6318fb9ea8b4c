// The first pass over a text file, a segment at a time: what its cells say of their columns' types.
import { addCells, unsurprisingRow, type TextColumnStats } from './column-stats.js';
import { lineStartFrom, readBlocks, type Remark, type Segment } from './read-blocks.js';

interface ScanOrder extends Segment {
  /** The segment's first row is taken to begin where the first line from `start` on does. */
  readonly guessStart: boolean;
  /** What is known so far, of each column whose type is open. It is not changed. */
  readonly stats: readonly (TextColumnStats | undefined)[];
}

export interface Scanned {
  readonly start: number;
  readonly end: number;
  readonly lines: number;
  /** Those that were split. */
  readonly rows: number;
  /** The same, with the segment's cells added. */
  readonly stats: readonly (TextColumnStats | undefined)[];
  /** The first of each kind. */
  readonly remarks: readonly Parameters<Remark>[];
}

export function scanSegment(order: ScanOrder): Scanned {
  const { file, layout, guessStart } = order;
  const start = guessStart ? lineStartFrom(file, order.start) : order.start;
  const stats = order.stats.map((own) => own && { ...own });
  const remarks: Parameters<Remark>[] = [];
  let rows = 0;
  const { end, line } = readBlocks(
    { ...order, start },
    (...remark) => remarks.some(([kind]) => kind === remark[0]) || remarks.push(remark),
    (block) => {
      rows += block.length;
      stats.forEach((own, field) => own && addCells(own, block, field, layout.columns[field].nullText));
    },
    () => unsurprisingRow(stats, layout.separator),
  );
  return { start, end, lines: line - order.line, rows, stats, remarks };
}
