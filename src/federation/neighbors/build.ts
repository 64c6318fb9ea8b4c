import { StoredCatalog } from '../../catalog/stored-catalog.js';
import { STRIP_ROWS } from '../../catalog/strips.js';
import { badInput, quoted } from '../../errors.js';
import { ALL_SPANS } from '../../indexing/spans.js';
import { ZONE_COUNT } from '../../indexing/zones.js';
import { IntList } from '../../match/int-list.js';
import { compareKeyAt } from '../../match/key-order.js';
import { takePositions, type IdentifiedPositions } from '../../table/positions.js';
import { separation } from '../../sphere/position.js';
import { NeighborWriter } from '../../store/neighbor-table.js';
import type { MatchBatch } from '../match/batch.js';
import { MatchRun } from '../match/run.js';
import type { Session } from '../session.js';
import { asMatch, type NeighborQuery } from './query.js';

interface BuildOptions {
  /** Told the share that is done, first as the build begins and then after each commit. */
  readonly onProgress?: (share: number) => void;
  /** The points whose pairs are committed together. */
  readonly stepRows?: number;
}

/** Builds a catalog's Neighbors table, or the rest of one that was begun at this radius. It replaces any other. */
export async function buildNeighbors(
  session: Session,
  query: NeighborQuery,
  options: BuildOptions = {},
): Promise<void> {
  const { catalog, radiusArcsec } = query;
  if (!(catalog instanceof StoredCatalog)) throw badInput(`${quoted(catalog.name)} is in no database of this gateway.`);
  const rowsOf = (first: number, end: number): number => catalog.estimate(ALL_SPANS.slice(first, end));
  await catalog.database.write(async (writer) => {
    if (!(await writer.tryLock(`${catalog.version}-neighbors`))) {
      throw badInput(`Another process is building the neighbors of ${quoted(catalog.name)}.`);
    }
    const table = new NeighborWriter(writer, catalog.version, radiusArcsec);
    for (let first = await table.begin(catalog.idType), end; first < ZONE_COUNT; first = end) {
      options.onProgress?.(rowsOf(0, first) / (catalog.shape.rowCount || 1));
      end = first;
      for (let rows = 0; end < ZONE_COUNT && rows < (options.stepRows ?? STRIP_ROWS); end++)
        rows += rowsOf(end, end + 1);
      const run = new MatchRun(session, asMatch({ catalog, radiusArcsec }), { zones: { first, last: end - 1 } });
      await table.advance(end, async () => {
        for await (const batch of run.batches()) await insertHalfAndMirror(table, batch);
      });
    }
    await table.dropOthers();
  });
}

/** Each couple is taken once, from its first point in key order, and stored both ways round. */
async function insertHalfAndMirror(table: NeighborWriter, { members, tuples }: MatchBatch): Promise<void> {
  const [all, others] = members.map(({ points }) => points as IdentifiedPositions);
  const rows = new IntList();
  const otherRows = new IntList();
  for (let at = 0; at < tuples.length; at += 2) {
    const other = tuples[at + 1];
    if (compareKeyAt(all, tuples[at], { ra: others.ra[other], dec: others.dec[other], id: others.ids[other] }) > 0)
      continue;
    rows.push(tuples[at]);
    otherRows.push(other);
  }
  const points = takePositions(all, rows.view());
  const neighbors = takePositions(others, otherRows.view());
  const separations = points.ra.map((ra, k) => separation(ra, points.dec[k], neighbors.ra[k], neighbors.dec[k]));
  await table.insert(points, neighbors, separations);
  await table.insert(neighbors, points, separations);
}
