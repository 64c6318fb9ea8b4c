import type { HtmRange } from '../indexing/htm-cover.js';
import { spansFrom, type Span } from '../indexing/spans.js';
import { zoneOf } from '../indexing/zones.js';
import { comparePlaces } from '../match/key-order.js';
import { spansInStatement, type RowKey } from '../store/read-rows.js';
import type { ZoneRun } from '../store/recorded-counts.js';
import type { FoundRow } from './catalog.js';
import type { Cover } from './cover.js';
import { spanFinder } from './within-spans.js';

/** The part of a cover from a row's place in its index onwards. */
export function coverFrom(cover: Cover, { ra, dec, htm }: RowKey): Cover {
  if (cover.index === 'ZONES') return { ...cover, ranges: spansFrom(cover.ranges, zoneOf(dec), ra) };
  const ranges = cover.ranges.filter(({ end }) => end >= htm!);
  return { ...cover, ranges: ranges.map((range) => (range.start < htm! ? { ...range, start: htm! } : range)) };
}

export function withRanges(cover: Cover, choose: <R extends { inside: boolean }>(ranges: readonly R[]) => R[]): Cover {
  return cover.index === 'ZONES'
    ? { ...cover, ranges: choose(cover.ranges) }
    : { ...cover, ranges: choose(cover.ranges) };
}

/** The first ranges of a cover, as many as make one statement of about `rows` rows, and the rest of it. */
export function splitCover(
  cover: Cover,
  rows: number,
  maxRanges: number,
  estimate: (spans: readonly Span[]) => number,
): [Cover, Cover] {
  let count = cover.index === 'ZONES' ? spansInStatement(cover.ranges, maxRanges) : maxRanges;
  for (let i = 0; cover.index === 'ZONES' && i < count - 1; i++) {
    rows -= estimate([cover.ranges[i]]);
    if (rows < 0) count = i + 1;
  }
  return [withRanges(cover, (ranges) => ranges.slice(0, count)), withRanges(cover, (ranges) => ranges.slice(count))];
}

/** The parts of some runs within bounds. The zone `apart`, with which the bounds may begin, is a run of its own. */
export function runsWithin(runs: readonly ZoneRun[], bounds: ZoneRun, apart?: number): ZoneRun[] {
  const clipped = runs.flatMap((run) => {
    const first = Math.max(run.first, bounds.first);
    const last = Math.min(run.last, bounds.last);
    if (first !== apart || first > last) return { first, last };
    return [
      { first, last: first },
      { first: first + 1, last },
    ];
  });
  return clipped.filter(({ first, last }) => first <= last);
}

/** Tells whether each row of a cover's ranges is in its region. It must be asked in the order of the index. */
export function rowTest(cover: Cover): (row: FoundRow) => boolean {
  const rangeOf = cover.index === 'ZONES' ? spanOfRow(cover.ranges) : htmRangeOfRow(cover.ranges);
  let last: FoundRow | undefined;
  return (row) => {
    const range = rangeOf(row);
    // Pages would lose rows if an engine broke this order, so it is never taken on trust.
    if (!range || (last && precedes(row, last)))
      throw new Error(`The database gave row ${row.id} out of the order of its index.`);
    last = row;
    return range.inside || cover.contains(row.ra, row.dec);
  };
}

function precedes(row: FoundRow, other: FoundRow): boolean {
  if (row.htm !== undefined) return row.htm < other.htm!;
  return comparePlaces(row.ra, row.dec, other.ra, other.dec) < 0;
}

function spanOfRow<S extends Span>(spans: readonly S[]): (row: FoundRow) => S | undefined {
  const spanOf = spanFinder(spans);
  return ({ ra, dec }) => spanOf(ra, dec);
}

function htmRangeOfRow(ranges: readonly HtmRange[]): (row: FoundRow) => HtmRange | undefined {
  let next = 0;
  return ({ htm }) => {
    while (next < ranges.length && ranges[next].end < htm!) next++;
    return next < ranges.length && ranges[next].start <= htm! ? ranges[next] : undefined;
  };
}
