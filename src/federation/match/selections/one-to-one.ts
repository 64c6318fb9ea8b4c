import { markWithin } from '../../../catalog/within-spans.js';
import { badInput } from '../../../errors.js';
import { dilateSpans, intersectSpans, type CoverSpan } from '../../../indexing/spans.js';
import { IntList } from '../../../match/int-list.js';
import { ABSENT } from '../../../match/member.js';
import { runSteps } from '../../../match/pace.js';
import { Pairing } from '../../../match/pairing/pairing.js';
import { ARCSEC_PER_DEG } from '../../../sphere/angle.js';
import type { Strip } from '../strip-reader.js';
import { phrase, option, choice } from '../../../vocabulary.js';
import type { MatchPass, MatchSelection, StripMatcher, StripMatches } from './selection.js';

const LEAST_MARGIN_DEG = 1 / ARCSEC_PER_DEG;
const MARGIN_GROWTH = 4;

/** Takes the pairs of two members best first, and skips any with a point that is already taken. */
export const ONE_TO_ONE: MatchSelection = {
  // The pairs that compete are scored and ordered, and their anchors are searched round again.
  pairWeight: 20,
  needsIds: true,
  checkRoles(roles) {
    if (roles.length !== 2 || roles[1] === 'NOT') {
      throw badInput(
        phrase`${option('find')}: ${choice('ONE_TO_ONE')} pairs exactly two members, neither of them ${choice('NOT')}. Use ${choice('BEST')} or ${choice('ALL')}.`,
      );
    }
  },
  matcher: (pass) => new StripPairer(pass),
};

/**
 * Gives the pairs of a strip's anchors, just as if the whole sky had been paired at once. Whether a pair is taken can
 * depend on a chain of better pairs that leaves the strip, so it is read with a margin, which grows until none does.
 */
class StripPairer implements StripMatcher {
  /** Anchors further apart than this many degrees have no partner in common. */
  private readonly rivalReach: number;
  private readonly firstMargin: number;

  constructor(private readonly pass: MatchPass) {
    this.rivalReach = 2 * pass.reader.furthest;
    this.firstMargin = Math.max(2 * this.rivalReach, LEAST_MARGIN_DEG);
  }

  read(spans: readonly CoverSpan[], margin = this.firstMargin): Promise<Strip> {
    const { reader, region } = this.pass;
    return reader.read(intersectSpans(region, dilateSpans(dilateSpans(spans, margin), this.rivalReach)));
  }

  async match(spans: readonly CoverSpan[], strip: Strip): Promise<StripMatches> {
    for (let margin = this.firstMargin; ; strip = await this.read(spans, (margin *= MARGIN_GROWTH))) {
      const pairs = await this.pairWithin(spans, strip, margin);
      if (!pairs) continue;
      return { members: [strip.anchors, ...strip.partners], tuples: () => [pairs], count: () => pairs.length / 2 };
    }
  }

  /** Undefined if the margin is too narrow. */
  private async pairWithin(
    spans: readonly CoverSpan[],
    { anchors, partners: [partner] }: Strip,
    margin: number,
  ): Promise<Int32Array | undefined> {
    const { rules, tally, context } = this.pass;
    const own = markWithin(anchors.points, spans);
    await context.pause();
    const inner = markWithin(anchors.points, dilateSpans(spans, margin));
    await context.pause();
    const pairing = new Pairing(anchors, partner, rules.criterion.scorer([anchors, partner], rules.errors));
    const settled = await runSteps(pairing.run(own, inner), () => {
      const { pairs, rivals, scored } = pairing.takeCounts();
      // The strip's own anchors have the same pairs under every margin, and the rest count in their own strips.
      if (margin === this.firstMargin) tally.compare(pairs, rivals);
      tally.exert(scored);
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
