import { checkDeadline } from '../region/deadline.js';
import { cellCap, distance, EVERYWHERE, NOWHERE, radiansOfChord, type Locator } from '../region/locator/locator.js';
import { compilePredicate, locatorOf } from '../region/predicate.js';
import type { Region } from '../region/region.js';
import { largestOf, MOST_CELLS, MOST_COST } from './cover-limits.js';
import { INDEX_LEVEL } from './htm.js';
import { childTrixels, FIRST_ROOT_ID, ROOT_TRIXELS, trixelCentre, type Trixel } from './trixel.js';

/** Inclusive level-20 ids. */
export interface HtmRange {
  readonly start: number;
  readonly end: number;
  /** Every position of the range is in the region, so its rows need no exact test. */
  readonly inside: boolean;
}

/** Trixels on the boundary are split until there are this many for each range allowed. */
const TRIXELS_PER_RANGE = 6;
/** The factor on that number for a region so thin that the trixels on its boundary are much of its cover. */
const THIN_FACTOR = 4;

/** What sparing a row its exact test is worth, where not reading a row at all is worth 1. */
const INSIDE_WORTH = 1 / 16;

/** At most `maxRanges` sorted, disjoint ranges. They may reach beyond the region, and never miss any of it. */
export function htmCover(region: Region, maxRanges: number): HtmRange[] {
  const ranges = fineRanges(locatorOf(compilePredicate(region)), TRIXELS_PER_RANGE * maxRanges);
  return ranges.length <= maxRanges ? ranges : coarsened(ranges, maxRanges);
}

interface BoundaryTrixel {
  readonly id: number;
  readonly corners: Trixel;
  readonly locator: Locator;
}

function fineRanges(whole: Locator, enough: number): HtmRange[] {
  const found: HtmRange[] = [];
  let boundary: BoundaryTrixel[] = [];
  let idsPerTrixel = 4 ** INDEX_LEVEL;
  let insideIds = 0;
  const keep = (id: number, inside: boolean): void => {
    if (inside) insideIds += idsPerTrixel;
    found.push({ start: id * idsPerTrixel, end: (id + 1) * idsPerTrixel - 1, inside });
  };
  const visit = (id: number, corners: Trixel, parent: Locator): void => {
    const centre = trixelCentre(corners);
    let chord = 0;
    for (const corner of corners) chord = Math.max(chord, distance(corner[0], corner[1], corner[2], centre));
    checkDeadline();
    const locator = parent.narrow(cellCap(centre, radiansOfChord(chord)));
    if (locator === EVERYWHERE) keep(id, true);
    else if (locator !== NOWHERE) boundary.push({ id, corners, locator });
  };

  ROOT_TRIXELS.forEach((corners, k) => visit(FIRST_ROOT_ID + k, corners, whole));
  for (let cost = 0; idsPerTrixel > 1 && boundary.length > 0;) {
    const thin = 2 * boundary.length * idsPerTrixel > insideIds;
    if (boundary.length >= Math.min(MOST_CELLS, thin ? THIN_FACTOR * enough : enough)) break;
    cost += boundary.reduce((sum, { locator }) => sum + 4 * locator.cost, 0);
    if (cost > MOST_COST) break;
    const parents = boundary;
    boundary = [];
    idsPerTrixel /= 4;
    for (const { id, corners, locator } of parents) {
      childTrixels(corners).forEach((child, k) => visit(4 * id + k, child, locator));
    }
  }
  for (const { id } of boundary) keep(id, false);
  found.sort((a, b) => a.start - b.start);
  return joined(found, (k) => found[k].end + 1 < found[k + 1].start || found[k].inside !== found[k + 1].inside);
}

/** Joins each range to the next, except where `apart(k)` says that ranges k and k + 1 stay apart. */
function joined(ranges: readonly HtmRange[], apart: (k: number) => boolean): HtmRange[] {
  const result: HtmRange[] = [];
  ranges.forEach((range, k) => {
    if (k === 0 || apart(k - 1)) return void result.push(range);
    const last = result[result.length - 1];
    const inside = last.inside && range.inside && last.end + 1 === range.start;
    result[result.length - 1] = { start: last.start, end: range.end, inside };
  });
  return result;
}

/** Keeps the breaks that save most: those at wide gaps, and those round long ranges inside the region. */
function coarsened(ranges: readonly HtmRange[], maxRanges: number): HtmRange[] {
  const worth = ({ start, end, inside }: HtmRange): number => (inside ? ((end - start + 1) * INSIDE_WORTH) / 2 : 0);
  const savings = ranges.slice(1).map((next, k) => next.start - ranges[k].end - 1 + worth(ranges[k]) + worth(next));
  const kept = largestOf(savings, maxRanges - 1);
  return joined(ranges, (k) => kept[k]);
}
