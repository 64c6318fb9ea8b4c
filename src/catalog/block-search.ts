// A search for ids and positions alone can be answered from a version's blocks, far faster than row by row.
import { mergeSpans, type Span } from '../indexing/spans.js';
import type { Positions } from '../table/positions.js';
import { BLOCK_ROWS } from '../store/blocks.js';
import { blockReading, rowsCost } from '../store/read-costs.js';
import type { PositionReader } from '../store/read-positions.js';
import type { QueryContext } from '../query-context.js';
import type { Catalog, FoundRow, Search } from './catalog.js';
import { scanSearch } from './scan-search.js';
import { countWithin } from './within-spans.js';

/** A search reads some thousands of rows from blocks or none, which takes as long as this many rows of the table. */
const LEAST_ROWS = 256;
/** A strip may hold this many times the rows that are wanted, beside the two blocks at the ends of each span. */
const MOST_EXCESS = 8;

const TOO_CROWDED = new Error('The strip holds far more rows than its estimate.');

/** Undefined where the rows would be quicker. A cluster may show that only once its blocks are being read. */
export async function searchBlocks(
  catalog: Catalog,
  reader: PositionReader,
  search: Search,
  context: QueryContext,
): Promise<FoundRow[] | undefined> {
  const { cover, filter, columns, limit } = search;
  if (cover.index !== 'ZONES' || filter || columns.length > 0) return undefined;
  if (Math.min(limit, catalog.estimate(cover.ranges)) < LEAST_ROWS) return undefined;
  const merged = mergeSpans(cover.ranges);
  if (blockReading(merged, catalog).cost >= rowsCost(merged, catalog)) return undefined;

  const read = async (spans: readonly Span[]): Promise<Positions> => {
    const filled = mergeSpans(spans).filter((span) => catalog.estimate([span]) > 0).length;
    const most = 2 * filled + (MOST_EXCESS * Math.max(limit, BLOCK_ROWS)) / BLOCK_ROWS;
    const rows = await reader.fromFewBlocks(spans, most, context);
    if (!rows) throw TOO_CROWDED;
    context.rowsExamined += countWithin(rows, spans);
    return rows;
  };
  return scanSearch(catalog, search, context, read).catch((error: unknown) => {
    if (error === TOO_CROWDED) return undefined;
    throw error;
  });
}
