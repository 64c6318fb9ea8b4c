// A plan only decides which rows are read. The tuples are then formed from the anchor in one way, whatever the plan.
import type { Method } from '../../catalog/catalog.js';
import { selectivity } from '../../catalog/check-filter.js';
import type { Span } from '../../indexing/spans.js';
import { zoneFloor, ZONES_PER_DEG } from '../../indexing/zones.js';
import { probeSpans, sweepSpans, type Circles } from '../../match/windows.js';
import { cosDec } from '../../sphere/position.js';
import { BLOCK_ROWS } from '../../store/blocks.js';
import { blockReading, RANGE_COST, rowsCost } from '../../store/read-costs.js';
import { columnsOfFilter } from '../../table/filter.js';
import type { Area } from './member-reader.js';
import type { CheckedMember } from './query.js';

/** The anchor's rows are divided by this, as beginning with another member costs a margin round each strip. */
const ANCHOR_ADVANTAGE = 2;
/** A row from another archive costs about as much as this many of our own. */
const REMOTE_ROW_COST = 100;
/** Up to this many circles are always probed, without working out what a sweep would cost. */
const FEW_CIRCLES = 8;

export interface MatchPlan {
  /** The members, by their index, in the order in which they are read. */
  readonly order: readonly number[];
  /** Each member's rows in the region. */
  readonly estimates: readonly number[];
}

/** SkyQuery's "count star" step: begin with the MUST member that has the fewest rows, unless `first` names one. */
export function planMatch(members: readonly CheckedMember[], spans: readonly Span[], first?: number): MatchPlan {
  const estimates = members.map(({ catalog, filter }) => catalog.estimate(spans) * selectivity(filter));
  const size = (k: number): number =>
    (estimates[k] * (members[k].catalog.isRemote ? REMOTE_ROW_COST : 1)) / (k === 0 ? ANCHOR_ADVANTAGE : 1);
  const isMust = (k: number): number => Number(members[k].role === 'MUST');
  const ranked = [...members.keys()].sort((a, b) => isMust(b) - isMust(a) || size(a) - size(b));
  // Every criterion bounds the distance from the anchor, so the rest are sought round the anchors.
  return { order: [...new Set([first ?? ranked[0], 0, ...ranked])], estimates };
}

/** About how many rows a span of anchors brings into memory, when counterparts lie up to `reach` degrees away. */
export function spanWeight(
  members: readonly CheckedMember[],
  { order }: MatchPlan,
  reach: number,
): (span: Span) => number {
  return (span) => {
    const area = ((span.raMax - span.raMin) * cosDec(zoneFloor(span.zone + 0.5))) / ZONES_PER_DEG;
    const leading = members[order[0]].catalog.estimate([span]);
    let weight = leading;
    for (let k = 1; k < order.length && leading > 0; k++) {
      const rows = members[order[k]].catalog.estimate([span]);
      weight += Math.min(rows, leading * (RANGE_COST + (rows / area) * Math.PI * reach * reach));
    }
    return weight;
  };
}

/** How to read a member round some circles: by probes or by a sweep, whichever costs less unless `method` says. */
export function areaAround(
  circles: Circles,
  { catalog, filter }: Pick<CheckedMember, 'catalog' | 'filter'>,
  method?: Method,
): Area {
  const count = circles.ra.length;
  const probe = (): Area => ({ method: 'PROBE', spans: probeSpans(circles), circles });
  // A remote has no blocks to sweep, and joins probes that lie close together itself.
  if (method === 'PROBE' || (!method && (count === 0 || catalog.isRemote))) return probe();
  const probing = !method && count <= FEW_CIRCLES ? probe() : undefined;
  if (probing && catalog.estimate(probing.spans) < BLOCK_ROWS && probing.spans.length < BLOCK_ROWS) return probing;
  const sweep: Area = { method: 'SWEEP', spans: sweepSpans(circles), circles };
  // A filter on packed columns about doubles the cost of blocks. Any other needs the rows.
  const byBlocks = blockReading(sweep.spans, catalog).cost;
  const packed = filter && catalog.sweeps?.(columnsOfFilter(filter)) ? 2 * byBlocks : Infinity;
  const cost = filter ? Math.min(packed, rowsCost(sweep.spans, catalog)) : byBlocks;
  if (method === 'SWEEP' || count * RANGE_COST >= cost) return sweep;
  const probes = probing ?? probe();
  return rowsCost(probes.spans, catalog) < cost ? probes : sweep;
}

/** How to read the first member of a plan, which has no circles to go by. */
export function areaOver(spans: readonly Span[], { catalog }: Pick<CheckedMember, 'catalog'>, method?: Method): Area {
  return {
    spans,
    method: method ?? (rowsCost(spans, catalog) < blockReading(spans, catalog).cost ? 'PROBE' : 'SWEEP'),
  };
}
