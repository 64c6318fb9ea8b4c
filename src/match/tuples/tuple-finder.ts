import type { Steps } from '../../query-context.js';
import { IntList } from '../int-list.js';
import type { KeeperKind } from '../keepers/keeper.js';
import { countCandidates, findCandidates, type PartnerRows, type MemberRows } from '../member.js';
import { Pace } from '../pace.js';
import { Combinations, type TupleRules } from './combinations.js';

/** Finds the tuples of each anchor of a strip. A tuple is a row number for each member, the anchor first. */
export class TupleFinder {
  /** The tuples found so far. The caller may empty it between steps. */
  readonly out = new IntList();
  /** Whether `count` may be used: every candidate makes a tuple, so their numbers can be multiplied. */
  readonly canCount: boolean;
  private readonly pace = new Pace();
  private readonly combinations: Combinations;
  /** Two MUST members, where every candidate makes a tuple. */
  private readonly plainPairs: boolean;
  private readonly anchorCount: number;
  private next = 0;
  private pairs = 0;
  private triedBefore = 0;

  constructor(
    anchors: MemberRows,
    private readonly partners: readonly PartnerRows[],
    private readonly rules: TupleRules,
    keeperKind: KeeperKind,
  ) {
    this.anchorCount = anchors.at.ra.length;
    this.combinations = new Combinations(anchors, partners, rules, keeperKind, this.out, this.pace);
    this.canCount = this.combinations.tuple.test === undefined;
    this.plainPairs =
      this.canCount &&
      !rules.distinct &&
      partners.length === 1 &&
      partners[0].role === 'MUST' &&
      partners[0].sweeps.length === 1;
  }

  /** Appends to `out` the tuples that are kept of every anchor. */
  *find(): Steps<void> {
    while (this.next < this.anchorCount) {
      if (this.gatherNext()) yield* this.combinations.form(this.next++);
      if (this.pace.endsStep()) yield;
    }
  }

  /** Counts the tuples that would be kept, without forming them. */
  *count(): Steps<number> {
    const { most } = this.combinations.keeper;
    let count = 0;
    while (this.next < this.anchorCount) {
      count += this.countSome(most);
      yield;
    }
    return count;
  }

  /** The pairs of an anchor and a candidate, and the larger combinations, since this was last asked. */
  takeCounts(): { pairs: number; combinations: number } {
    const counts = { pairs: this.pairs, combinations: this.combinations.tuple.tried - this.triedBefore };
    this.pairs = 0;
    this.triedBefore = this.combinations.tuple.tried;
    return counts;
  }

  /** Goes on to an anchor whose candidates must be combined. False if the step or the anchors end first. */
  private gatherNext(): boolean {
    for (; this.next < this.anchorCount && !this.pace.isSpent; this.next++) {
      if (this.plainPairs && this.lonePair(this.next)) continue;
      if (this.gather(this.next) && !this.combinations.formAlone(this.next)) return true;
    }
    return false;
  }

  /** A short cut for the usual anchor of the usual match. False if it has several candidates. */
  private lonePair(anchor: number): boolean {
    const sweep = this.partners[0].sweeps[0];
    const count = sweep.count(anchor, this.pace);
    if (count !== 1) return count === 0;
    this.pairs++;
    this.out.push(anchor);
    sweep.find(anchor, this.out);
    return true;
  }

  /** Finds each member's points in reach of an anchor. False if a MUST member has none. */
  private gather(anchor: number): boolean {
    for (let k = 0; k < this.partners.length; k++) {
      const found = this.combinations.candidates[k + 1];
      findCandidates(this.partners[k], anchor, found, this.pace);
      this.pairs += found.length;
      if (found.length === 0 && this.partners[k].role === 'MUST') return false;
    }
    return true;
  }

  private countSome(most: number): number {
    let count = 0;
    for (; this.next < this.anchorCount && !this.pace.endsStep(); this.next++) {
      count += Math.min(most, this.countTuples(this.next));
    }
    return count;
  }

  private countTuples(anchor: number): number {
    let count = 1;
    for (let k = 0; k < this.partners.length && count > 0; k++) {
      const { role } = this.partners[k];
      const found = countCandidates(this.partners[k], anchor, this.pace);
      this.pairs += found;
      count *= role === 'MUST' ? found : role === 'MAY' ? Math.max(1, found) : Number(found === 0);
    }
    // Each point finds itself, once.
    return this.rules.distinct ? count - 1 : count;
  }
}
