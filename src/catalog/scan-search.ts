// Searching by the positions in some spans, which every catalog can give.
import { spansFrom, type Span } from '../indexing/spans.js';
import { zoneOf } from '../indexing/zones.js';
import { idTexts } from '../table/ids.js';
import { compareKeyAt } from '../match/key-order.js';
import { slicePositions, takePositions, type IdentifiedPositions, type Positions } from '../table/positions.js';
import { valueAt } from '../table/value-at.js';
import type { ColumnVector } from '../table/vector.js';
import { NO_VALUES, type RowKey } from '../store/read-rows.js';
import type { QueryContext } from '../query-context.js';
import type { Catalog, FoundRow, LazyBatch, ScanRequest, Search, Selection } from './catalog.js';
import { vectorsOfPoints } from './columns.js';
import type { ZoneCover } from './cover.js';
import { circlesRound } from './remote/region-circles.js';
import { strips } from './strips.js';
import { keepWithin } from './within-spans.js';

/** The rows of some spans that pass the filter, with their ids, and perhaps rows of other spans. */
type ReadSpans = (spans: readonly Span[]) => Promise<Positions>;

/** The rows of a selection by zones, strip by strip, from a key's place on. `limit` sizes the first strip. */
async function* scanPositions(
  catalog: Catalog,
  { cover, filter, after, limit }: Selection & { after?: RowKey; limit?: number },
  context: QueryContext,
  read: ReadSpans = (spans) => {
    const circles = circlesRound(cover.region, catalog);
    return catalog.positions({ spans, circles, filter, method: 'SWEEP', ids: true, fields: [] }, context);
  },
): AsyncGenerator<IdentifiedPositions> {
  const { ranges, contains } = cover as ZoneCover;
  const rest = after ? spansFrom(ranges, zoneOf(after.dec), after.ra) : ranges;
  for (const spans of strips(rest, (span) => catalog.estimate([span]), limit)) {
    await context.pause();
    yield keepWithin((await read(spans)) as IdentifiedPositions, spans, contains, context);
  }
}

export async function scanSearch(
  catalog: Catalog,
  search: Search,
  context: QueryContext,
  read?: ReadSpans,
): Promise<FoundRow[]> {
  const { after, limit, columns } = search;
  const found: FoundRow[] = [];
  for await (const positions of scanPositions(catalog, search, context, read)) {
    let start = 0;
    while (after && start < positions.ra.length && compareKeyAt(positions, start, after) <= 0) start++;
    const points = slicePositions(positions, start, start + limit - found.length);
    addRows(found, points, columns.length === 0 ? [] : await catalog.vectors(points, columns, context));
    if (found.length === limit) break;
  }
  return found;
}

function addRows(found: FoundRow[], { ra, dec, ids }: IdentifiedPositions, vectors: readonly ColumnVector[]): void {
  const texts = idTexts(ids);
  for (let row = 0; row < ra.length; row++) {
    const values = vectors.length === 0 ? NO_VALUES : vectors.map((vector) => valueAt(vector, row));
    found.push({ id: texts[row], ra: ra[row], dec: dec[row], values });
  }
}

export async function* scanBatches(
  catalog: Catalog,
  { cover, filter, batchRows, likely }: ScanRequest,
  context: QueryContext,
): AsyncGenerator<LazyBatch> {
  for await (const positions of scanPositions(catalog, { cover, filter, limit: likely }, context)) {
    for (let start = 0; start < positions.ra.length; start += batchRows) {
      const points = slicePositions(positions, start, start + batchRows);
      yield {
        length: points.ra.length,
        read: (columns, rows) =>
          vectorsOfPoints(catalog, rows ? takePositions(points, rows) : points, columns, context),
      };
    }
  }
}

export async function scanCount(catalog: Catalog, selection: Selection, context: QueryContext): Promise<number> {
  let count = 0;
  for await (const { ra } of scanPositions(catalog, selection, context)) count += ra.length;
  return count;
}
