import type { Steps } from '../../query-context.js';
import type { IntList } from '../int-list.js';
import { ABSENT } from '../member.js';
import { sortInSteps } from '../sort-in-steps.js';
import { TieBreaker } from '../tie-breaker.js';
import type { Keeper, KeeperInput, RowOrder } from './keeper.js';

/** Keeps an anchor's tuple with the most members, and then the best score. */
export class KeepBest implements Keeper {
  readonly most = 1;
  readonly rowOrders: readonly (RowOrder | undefined)[];
  private readonly ties: TieBreaker;
  /** For each member, the score of each of its candidates with the anchor alone. */
  private readonly pairScores: Float64Array[] = [];
  private hasChoice = false;
  private readonly best: Int32Array;
  /** 0 until the anchor has a tuple. */
  private bestSize = 0;
  private bestScore = 0;

  constructor(private readonly input: KeeperInput) {
    this.rowOrders = input.members.map(() => undefined);
    this.ties = new TieBreaker(input.members);
    this.best = new Int32Array(input.members.length);
  }

  begin(hasChoice: boolean): void {
    this.hasChoice = hasChoice;
    this.bestSize = 0;
  }

  *narrow(candidates: readonly IntList[]): Steps<void> {
    if (this.hasChoice) for (const member of this.input.order) yield* this.rank(member, candidates[member]);
  }

  couldKeep(candidates: readonly IntList[]): boolean {
    const { order, tuple } = this.input;
    if (this.bestSize === 0 || tuple.test === undefined) return true;
    let { size } = tuple;
    for (const member of order) if (tuple.rows[member] === ABSENT && candidates[member].length > 0) size++;
    return size === this.bestSize ? tuple.couldScore(this.bestScore, order, candidates) : size > this.bestSize;
  }

  offer(): void {
    const { tuple, scorer, out } = this.input;
    const { rows, size } = tuple;
    if (!this.hasChoice) return out.pushAll(rows);
    const score = scorer.score(rows);
    if ((this.bestSize - size || score - this.bestScore || this.ties.compareTuples(rows, this.best)) >= 0) return;
    this.best.set(rows);
    this.bestSize = size;
    this.bestScore = score;
  }

  end(): void {
    if (this.bestSize > 0) this.input.out.pushAll(this.best);
  }

  /**
   * Puts a member's likeliest candidates first, so that a good tuple is found soon and rules out most others. It drops
   * those that cannot win: all but the first of rows that score alike, and those beyond the scorer's `rivalMargin`.
   */
  private *rank(member: number, found: IntList): Steps<void> {
    const { members, tuple, scorer, pace } = this.input;
    const rows = found.view();
    const scores = (this.pairScores[member] ??= new Float64Array(members[member].at.ra.length));
    for (const row of rows) {
      scores[row] = scorer.pairScore(tuple.rows[0], member, row);
      pace.effort++;
      if (pace.endsStep()) yield;
    }
    const differ = (a: number, b: number): number => scores[a] - scores[b] || scorer.compareAlike(member, a, b);
    yield* sortInSteps(rows, (a, b) => differ(a, b) || this.ties.compareRows(member, a, b), pace);
    const worst = scores[rows[0]] + scorer.rivalMargin;
    found.length = 0;
    for (const row of rows) {
      if (scores[row] > worst) break;
      if (found.length === 0 || differ(rows[found.length - 1], row) !== 0) rows[found.length++] = row;
    }
  }
}
