import { chunksOf } from '../../store/sql.js';
import { spansFrom, type Span } from '../../indexing/spans.js';
import { zoneOf } from '../../indexing/zones.js';
import type { Id } from '../../table/ids.js';
import { MAX_RANGES } from '../../store/dialect.js';
import type { NeighborReader, PairSelection, StoredPair } from '../../store/neighbor-table.js';
import type { RowKey } from '../../store/read-rows.js';
import type { QueryContext } from '../../query-context.js';

const MOST_RETURNED = 8192;

interface PairKey {
  readonly point: RowKey;
  readonly neighbor: Id;
}

/** The pairs of a Neighbors table in its order, after a key, a statement's worth at a time. */
export async function* storedPairs(
  table: NeighborReader,
  { spans, radius, after, wanted = MOST_RETURNED }: PairSelection & { after?: PairKey; wanted?: number },
  context: QueryContext,
): AsyncGenerator<StoredPair[]> {
  const from = (all: readonly Span[], key?: PairKey): readonly Span[] =>
    key ? spansFrom(all, zoneOf(key.point.dec), key.point.ra) : all;
  let most = Math.min(MOST_RETURNED, 2 ** Math.ceil(Math.log2(wanted)));
  for (const chunk of chunksOf(from(spans, after), MAX_RANGES)) {
    for (let more = true; more; most = Math.min(MOST_RETURNED, 2 * most)) {
      const pairs = await table.page({ spans: from(chunk, after), radius }, most, after, context);
      yield pairs;
      more = pairs.length === most;
      if (more) after = { point: pairs[most - 1].point, neighbor: pairs[most - 1].neighbor.id };
    }
  }
}
