import { markWithin } from '../../catalog/within-spans.js';
import { dilateSpans, intersectSpans, type CoverSpan } from '../../indexing/spans.js';
import { IntList } from '../../match/int-list.js';
import { ABSENT } from '../../match/member.js';
import { Pairing } from '../../match/one-to-one.js';
import { runSteps } from '../../match/pace.js';
import { ARCSEC_PER_DEG } from '../../sphere/angle.js';
import type { QueryContext } from '../../query-context.js';
import type { PassTally } from './pair-tally.js';
import type { MatchQuery } from './query.js';
import type { Strip, StripReader } from './strip-reader.js';

const LEAST_MARGIN_DEG = 1 / ARCSEC_PER_DEG;
const MARGIN_GROWTH = 4;

/**
 * Gives the one-to-one pairs of a strip's anchors, just as if the whole sky had been paired at once. A pair's fate can
 * hang on a chain of better pairs that leaves the strip, so it is read with a margin, which grows until none does.
 */
export class StripPairer {
  /** Anchors further apart than this many degrees have no partner in common. */
  private readonly rivalry: number;
  private readonly firstMargin: number;

  constructor(
    private readonly query: MatchQuery,
    private readonly reader: StripReader,
    private readonly region: readonly CoverSpan[],
    private readonly tally: PassTally,
    private readonly context: QueryContext,
  ) {
    this.rivalry = 2 * reader.furthest;
    this.firstMargin = Math.max(2 * this.rivalry, LEAST_MARGIN_DEG);
  }

  read(spans: readonly CoverSpan[], margin = this.firstMargin): Promise<Strip> {
    return this.reader.read(intersectSpans(this.region, dilateSpans(dilateSpans(spans, margin), this.rivalry)));
  }

  /** `strip` is what `read` gave for the spans. */
  async pair(spans: readonly CoverSpan[], strip: Strip): Promise<Strip & { tuples: Int32Array }> {
    for (let margin = this.firstMargin; ; strip = await this.read(spans, (margin *= MARGIN_GROWTH))) {
      const tuples = await this.pairWithin(spans, strip, margin);
      if (tuples) return { ...strip, tuples };
    }
  }

  /** Undefined if the margin is too narrow. */
  private async pairWithin(
    spans: readonly CoverSpan[],
    { anchors, partners: [partner] }: Strip,
    margin: number,
  ): Promise<Int32Array | undefined> {
    const { tally, context } = this;
    const own = markWithin(anchors.points, spans);
    await context.pause();
    const inner = markWithin(anchors.points, dilateSpans(spans, margin));
    await context.pause();
    const pairing = new Pairing(anchors, partner, this.query.criterion);
    const settled = await runSteps(pairing.run(own, inner), () => {
      const { pairs, rivals, looked } = pairing.takeCounts();
      // The strip's own anchors have the same pairs under every margin, and the rest count in their own strips.
      if (margin === this.firstMargin) tally.compare(pairs, rivals);
      tally.exert(looked);
      return context.pause();
    });
    if (!settled) return undefined;
    const tuples = new IntList();
    for (let anchor = 0; anchor < own.length; anchor++) {
      const row = pairing.partnerOf[anchor];
      if (!own[anchor] || (row === ABSENT && partner.role === 'MUST')) continue;
      tuples.push(anchor);
      tuples.push(row);
    }
    return tuples.view();
  }
}
