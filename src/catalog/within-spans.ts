import { firstRowOf, lowerBound } from '../indexing/sort-keys.js';
import type { CoverSpan, Span } from '../indexing/spans.js';
import { zoneOf } from '../indexing/zones.js';
import { slicePositions, takePositions, type Coordinates, type Positions } from '../table/positions.js';
import type { QueryContext } from '../query-context.js';
import type { PointTest } from './cover.js';

/** Gives the span that holds a position, if any. It must be asked about positions in key order. */
export function spanFinder<S extends Span>(spans: readonly S[]): (ra: number, dec: number) => S | undefined {
  let next = 0;
  return (ra, dec) => {
    const zone = zoneOf(dec);
    while (next < spans.length && (spans[next].zone < zone || (spans[next].zone === zone && spans[next].raMax <= ra)))
      next++;
    const span = spans[next] as S | undefined;
    return span?.zone === zone && span.raMin <= ra ? span : undefined;
  };
}

/** 1 for each of some rows in key order that is in the spans, and 0 for the rest. */
export function markWithin({ ra, dec }: Coordinates, spans: readonly Span[]): Uint8Array {
  const spanOf = spanFinder(spans);
  return Uint8Array.from(ra, (value, row) => (spanOf(value, dec[row]) ? 1 : 0));
}

/** Where each span begins and ends among some rows in key order. */
function rowsOf({ ra, dec }: Coordinates, spans: readonly Span[]): { start: number; end: number }[] {
  let [zone, zoneStart, zoneEnd] = [-1, 0, 0];
  return spans.map((span) => {
    if (span.zone !== zone) {
      zone = span.zone;
      zoneStart = firstRowOf(zone, dec, zoneEnd);
      zoneEnd = firstRowOf(zone + 1, dec, zoneStart);
    }
    const start = lowerBound(ra, span.raMin, zoneStart, zoneEnd);
    return { start, end: lowerBound(ra, span.raMax, start, zoneEnd) };
  });
}

export function countWithin(rows: Coordinates, spans: readonly Span[]): number {
  return rowsOf(rows, spans).reduce((sum, { start, end }) => sum + end - start, 0);
}

/** Those of some rows in key order that are in the spans, and pass the test of their span if it has one. */
export function selectWithin<P extends Positions, S extends Span>(
  positions: P,
  spans: readonly S[],
  testOf: (span: S) => ((row: number) => boolean | null) | undefined,
): P {
  const ranges = rowsOf(positions, spans).map(({ start, end }, k) => ({ start, end, test: testOf(spans[k]) }));
  const filled = ranges.filter(({ start, end }) => start < end);
  if (filled.every(({ start, test }, k) => !test && (k === 0 || start === filled[k - 1].end))) {
    return slicePositions(positions, filled[0]?.start ?? 0, filled.at(-1)?.end ?? 0);
  }
  const rows = new Int32Array(filled.reduce((sum, { start, end }) => sum + end - start, 0));
  let count = 0;
  for (const { start, end, test } of filled) {
    for (let row = start; row < end; row++) if (!test || test(row)) rows[count++] = row;
  }
  return takePositions(positions, rows.subarray(0, count));
}

/**
 * Those of some rows in key order that are in the spans of a cover, and in its region. It pauses, as a large region's
 * test is slow until its index has grown.
 */
export async function keepWithin<P extends Positions>(
  positions: P,
  spans: readonly CoverSpan[],
  contains: PointTest,
  context: QueryContext,
): Promise<P> {
  const { ra, dec } = positions;
  const held = new Uint8Array(ra.length);
  const edge = spans.filter(({ inside }) => !inside);
  let tested = 0;
  for (const { start, end } of rowsOf(positions, edge)) {
    for (let row = start; row < end; row++) {
      if (context.isDue(tested++)) await context.pause();
      held[row] = Number(contains(ra[row], dec[row]));
    }
  }
  const inRegion = (row: number): boolean => held[row] === 1;
  return selectWithin(positions, spans, ({ inside }) => (inside ? undefined : inRegion));
}
