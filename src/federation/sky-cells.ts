// Where a catalog's rows lie, in HEALPix cells: its counts for a map, and its coverage.
import type { Catalog } from '../catalog/catalog.js';
import { compute } from '../catalog/compute/compute.js';
import { Coverer } from '../catalog/cover.js';
import { strips } from '../catalog/strips.js';
import { spanFinder } from '../catalog/within-spans.js';
import { badInput, limitExceeded, quoted } from '../errors.js';
import type { CellCounts } from '../indexing/cell-counts.js';
import { lowerBound } from '../indexing/sort-keys.js';
import type { Span } from '../indexing/spans.js';
import { shiftOf } from '../region/moc.js';
import type { Moc, Region } from '../region/region.js';
import { healpixNumber, MAX_NUMBER_ORDER } from '../sphere/healpix.js';
import { QueryContext } from '../query-context.js';
import type { Session } from './session.js';

/** Any coverage of order 8 is within this, and so is what the reader of MOCs takes back. */
const MOST_COVERAGE_CELLS = 1_000_000;

interface CellQuery {
  readonly catalog: Catalog;
  readonly order: number;
  /** It chooses cells, each of which is then counted whole. */
  readonly overlapping?: Region;
  readonly mostCells: number;
}

export async function countCells(session: Session, query: CellQuery): Promise<CellCounts> {
  const { catalog, order, overlapping } = query;
  if (!Number.isInteger(order) || order < 0 || order > MAX_NUMBER_ORDER) {
    throw badInput(`order must be a whole number from 0 to ${MAX_NUMBER_ORDER}, not ${order}.`);
  }
  if (catalog.isRemote) {
    throw badInput(
      `The catalog ${quoted(catalog.name)} is in another archive, and a map of it would take all its rows. Count those of a region with points.`,
    );
  }
  const context = session.newContext();
  const chosen = overlapping && (await compute(context, 'mocOf', overlapping, order));
  const isChosen = chosen ? cellTest(chosen, order) : (): boolean => true;
  const kept = await catalog.keptCells?.(order, context);
  if (!kept) {
    const { ranges } = await new Coverer(chosen, session.gateway.cache, context).byZones();
    return countRows(query, ranges, isChosen, context);
  }
  const cells = kept.cells.filter(isChosen);
  checkSize(cells.length, query);
  return { cells, counts: kept.counts.filter((_, k) => isChosen(kept.cells[k])) };
}

/** Exactly the cells of `order` that hold a row. */
export async function coverageOf(session: Session, catalog: Catalog, order: number): Promise<Moc> {
  const { cells } = await countCells(session, { catalog, order, mostCells: MOST_COVERAGE_CELLS });
  return compute(new QueryContext(session.signal), 'mocOfCells', cells, order);
}

function cellTest({ ranges }: Moc, order: number): (cell: number) => boolean {
  const bounds = Float64Array.from(ranges, (bound) => Number(BigInt(bound) >> shiftOf(order)));
  return (cell) => lowerBound(bounds, cell + 1, 0, bounds.length) % 2 === 1;
}

async function countRows(
  query: CellQuery,
  cover: readonly Span[],
  isChosen: (cell: number) => boolean,
  context: QueryContext,
): Promise<CellCounts> {
  const { catalog, order } = query;
  const counts = new Map<number, number>();
  for (const spans of strips(cover, (span) => catalog.estimate([span]))) {
    const positions = await catalog.positions({ spans, method: 'SWEEP', ids: false, fields: [] }, context);
    // Rows of other spans come too, and another strip counts those.
    const spanOf = spanFinder(spans);
    for (let row = 0; row < positions.ra.length; row++) {
      if (context.isDue(row)) await context.pause();
      if (!spanOf(positions.ra[row], positions.dec[row])) continue;
      const cell = healpixNumber(positions.ra[row], positions.dec[row], order);
      if (isChosen(cell)) counts.set(cell, (counts.get(cell) ?? 0) + 1);
    }
    checkSize(counts.size, query);
    await context.pause();
  }
  const cells = Float64Array.from(counts.keys()).sort();
  return { cells, counts: cells.map((cell) => counts.get(cell)!) };
}

function checkSize(cells: number, { catalog, order, mostCells }: CellQuery): void {
  if (cells <= mostCells) return;
  throw limitExceeded(
    `The rows of ${quoted(catalog.name)} are in more than the ${mostCells} cells allowed, at order ${order}. Ask for a lower order.`,
  );
}
