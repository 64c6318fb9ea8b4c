// Reads all of a version, and checks that what is stored twice agrees.
import { ALL_SPANS } from '../indexing/spans.js';
import { ZONE_COUNT } from '../indexing/zones.js';
import { idHashes } from '../table/ids.js';
import { gatherPages } from '../table/gather-pages.js';
import { slicePositions, type IdentifiedPositions } from '../table/positions.js';
import { valuesOf } from '../table/value-at.js';
import type { ColumnVector } from '../table/vector.js';
import type { QueryContext } from '../query-context.js';
import { CellTally, KEPT_ORDER, readCells } from './cell-table.js';
import { PageReader } from './column-pages.js';
import type { Queryable } from './database.js';
import type { CatalogVersion } from './directory.js';
import { checksumOfIds, storedIdChecksum } from './id-table.js';
import { astrometryFields } from './layout.js';
import { PositionReader } from './read-positions.js';
import { RowReader } from './read-rows.js';
import type { RecordedCounts, ZoneRun } from './recorded-counts.js';
import { RowSource } from './row-source.js';

const STEP_ROWS = 100_000;
/** Every HTM id is below this. */
const HTM_END = 2 ** 44;

/** Throws `Damage` at the first fault. An attached table itself is not read. */
export async function verifyVersion(
  database: Queryable,
  version: CatalogVersion,
  counts: RecordedCounts,
  context: QueryContext,
): Promise<void> {
  const { descriptor } = version;
  const source = new RowSource(version.id, descriptor);
  const reader = new PositionReader(database, source, version, counts);
  const pages = descriptor.packed && new PageReader(database, version.id, descriptor, descriptor.packed, counts);
  const fields = astrometryFields(descriptor);
  const tally = new CellTally();
  let idChecksum = 0;
  for (const run of steps(counts)) {
    const query = { spans: ALL_SPANS.slice(run.first, run.last + 1), ids: true, fields };
    const [rows, blocks] = await Promise.all([
      reader.fromRows(query, context),
      reader.fromBlocks(query, context),
      counts.checkRows(run, context),
    ]);
    for (const field of ['ids', 'ra', 'dec', ...fields] as const) {
      const row = firstDifference(rows[field]!, blocks[field]!);
      if (row >= 0) throw counts.damage(`its rows and its blocks differ at the id ${blocks.ids![row]}`);
    }
    if (pages)
      await verifyPages(blocks as IdentifiedPositions, new RowReader(database, source), pages, counts, context);
    tally.add(rows);
    const { ra, dec, ids } = rows as IdentifiedPositions;
    idChecksum = checksumOfIds({ ra, dec, hashes: idHashes(ids) }, idChecksum);
  }

  const wholeSky = { index: 'HTM', ranges: [{ start: 0, end: HTM_END, inside: true }] } as const;
  const byHtm = await new RowReader(database, source).count(wholeSky, undefined, context);
  if (byHtm !== descriptor.rowCount) throw counts.damage(`its HTM index finds ${byHtm} rows of ${descriptor.rowCount}`);
  if ((await storedIdChecksum(database, version.id, descriptor.rowCount!, context)) !== idChecksum)
    throw counts.damage('its index of ids does not agree with its rows');
  const expected = tally.byOrder();
  for (let order = 0; order <= KEPT_ORDER; order++) {
    const kept = await readCells(database, version.id, order, context);
    if (
      !kept ||
      (['cells', 'counts'] as const).some((field) => firstDifference(kept[field], expected[order][field]) >= 0)
    )
      throw counts.damage(`its counts by sky cell of order ${order} do not agree with its rows`);
  }
}

async function verifyPages(
  points: IdentifiedPositions,
  rows: RowReader,
  pages: PageReader,
  counts: RecordedCounts,
  context: QueryContext,
): Promise<void> {
  const { pageRows, columns } = pages.packing;
  const read = (numbers: readonly number[]): Promise<ColumnVector[][]> => pages.read(numbers, columns, context);
  for (let start = 0; start < points.ra.length; start += pageRows) {
    const some = slicePositions(points, start, start + pageRows);
    const [stored, packed] = await Promise.all([
      rows.vectorsAt(some, columns, context),
      gatherPages(some.ordinals!, { pageRows, mostPages: Infinity, read }),
    ]);
    for (const k of columns.keys()) {
      const row = stored ? firstDifference(valuesOf(stored[k]), valuesOf(packed[k])) : 0;
      if (row >= 0) throw counts.damage(`its rows and its packed columns differ at the id ${some.ids[row]}`);
    }
    for (const ordinal of some.ordinals!)
      if (ordinal % pageRows === 0) await pages.checkBounds(ordinal / pageRows, context);
  }
}

function* steps(counts: RecordedCounts): Generator<ZoneRun> {
  for (let first = 0, last = 0, rows = 0; last < ZONE_COUNT; last++) {
    rows += counts.rowsIn({ first: last, last });
    if (rows < STEP_ROWS && last < ZONE_COUNT - 1) continue;
    yield { first, last };
    first = last + 1;
    rows = 0;
  }
}

/** Or -1. A table has no infinity, and holds the largest double in its place. */
function firstDifference(a: ArrayLike<unknown>, b: ArrayLike<unknown>): number {
  const stored = (value: unknown): unknown =>
    value === Infinity || value === -Infinity ? Math.sign(value) * Number.MAX_VALUE : value;
  for (let k = 0; k < Math.max(a.length, b.length); k++) {
    if (a[k] !== b[k] && !Object.is(stored(a[k]), stored(b[k]))) return k;
  }
  return -1;
}
