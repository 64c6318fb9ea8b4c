import { selectivity } from '../../catalog/check-filter.js';
import type { Span } from '../../indexing/spans.js';
import { zoneFloor, ZONES_PER_DEG } from '../../indexing/zones.js';
import { RAD_PER_DEG } from '../../sphere/angle.js';
import { cosDec } from '../../sphere/position.js';
import { layersOf } from './layers.js';
import type { MatchQuery, CheckedMember } from './query.js';
import { rulesOf } from './rules.js';

/** A span is cut into this many pieces. A piece with over `UNEVEN` times its share of the anchors is cut again. */
const PIECES = 6;
const UNEVEN = 1.5;
/** Fewer pairs than this matter to no limit, so they are not worked out closely. */
const FEW_PAIRS = 1_000_000;

/**
 * About how many pairs of an anchor in the spans and a point of another member lie within reach, without reading any.
 * It errs small, as it refuses queries: it assumes that filters pass few rows, and sees no cluster under a degree wide.
 */
export function expectedPairs(query: MatchQuery, spans: readonly Span[]): number {
  const [anchor, ...others] = query.members;
  const areas = searchAreas(query);
  const spreadEvenly = (span: Span, anchors: number): number => {
    if (anchors === 0) return 0;
    const area = ((span.raMax - span.raMin) * cosDec(zoneFloor(span.zone + 0.5))) / ZONES_PER_DEG;
    return others.reduce((pairs, member, k) => {
      const near = Math.min(
        (member.catalog.estimate([span]) / area) * areas[k],
        member.catalog.shape.rowCount ?? Infinity,
      );
      return pairs + anchors * leastShare(anchor) * near * leastShare(member);
    }, 0);
  };
  const byPieces = (span: Span, anchors: number): number => {
    const width = span.raMax - span.raMin;
    // Catalogs know their density by the degree.
    if (anchors === 0 || width <= 1) return spreadEvenly(span, anchors);
    let pairs = 0;
    for (let k = 0; k < PIECES; k++) {
      const raMin = span.raMin + (k * width) / PIECES;
      const raMax = span.raMin + ((k + 1) * width) / PIECES;
      const piece = { zone: span.zone, raMin, raMax };
      const own = anchor.catalog.estimate([piece]);
      pairs += (own > (UNEVEN * anchors) / PIECES ? byPieces : spreadEvenly)(piece, own);
    }
    return pairs;
  };
  const sum = (pairsIn: typeof byPieces): number =>
    spans.reduce((pairs, span) => pairs + pairsIn(span, anchor.catalog.estimate([span])), 0);
  const rough = sum(spreadEvenly);
  // At worst, all the rows of a span are in one of its 360 degrees.
  return rough * 360 < FEW_PAIRS ? rough : sum(byPieces);
}

/** The square degrees searched round an ordinary anchor, for each further member. */
function searchAreas(query: MatchQuery): number[] {
  const { criterion } = rulesOf(query);
  const members = query.members.map((member) => ({
    role: member.role,
    sigmaArcsec: layersOf(member, criterion, query.epoch).layers[0].sigmaArcsec,
  }));
  const reach = criterion.reach(members);
  return members.slice(1).map(({ sigmaArcsec }, k) => {
    const radius = Math.min(180, Math.max(0, reach(k + 1, members[0].sigmaArcsec, sigmaArcsec)));
    return 4 * Math.PI * (Math.sin((radius * RAD_PER_DEG) / 2) / RAD_PER_DEG) ** 2;
  });
}

/** A filter may pass far fewer rows than the planner guesses. */
function leastShare({ filter }: CheckedMember): number {
  return selectivity(filter) ** 3;
}
