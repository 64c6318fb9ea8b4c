import type { CoverSpan } from '../../../indexing/spans.js';
import type { MemberRows, Role } from '../../../match/member.js';
import type { TupleRules } from '../../../match/tuples/combinations.js';
import type { QueryContext } from '../../../query-context.js';
import type { PassTally } from '../pair-tally.js';
import type { Strip, StripReader } from '../strip-reader.js';

/** Decides which of the tuples that meet the criterion are matches: what a caller asks for with `find`. */
export interface MatchSelection {
  /** What a pair that competes with others counts as, against the limit on pairs. */
  readonly pairWeight: number;
  /** Whether the number of matches can depend on ids, which must then be read even for a count. */
  readonly needsIds: boolean;
  /** Refuses members that it cannot select among. */
  checkRoles?(roles: readonly Role[]): void;
  matcher(pass: MatchPass): StripMatcher;
}

/** One pass over a match's strips, for a page, a table or a count. */
export interface MatchPass {
  readonly rules: TupleRules;
  readonly reader: StripReader;
  /** The spans of all the match's anchors, whichever of them the pass is for. */
  readonly region: readonly CoverSpan[];
  readonly tally: PassTally;
  readonly context: QueryContext;
}

/** Strips are read ahead, but each is matched only when its turn comes, so a page pays for no pairs beyond it. */
export interface StripMatcher {
  /** Reads the rows that decide the matches of the anchors in `spans`. */
  read(spans: readonly CoverSpan[]): Promise<Strip>;
  /** `strip` is what `read` gave for the spans. */
  match(spans: readonly CoverSpan[], strip: Strip): StripMatches | Promise<StripMatches>;
}

/** The matches of one strip. Ask either for their tuples or for their count, once. */
export interface StripMatches {
  readonly members: readonly MemberRows[];
  /** Gives the tuples in order, whenever at least `size` row numbers are ready, and at the end. */
  tuples(size: number): AsyncIterable<Int32Array> | Iterable<Int32Array>;
  count(): number | Promise<number>;
}
