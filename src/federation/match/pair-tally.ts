import type { Find } from '../../match/criterion.js';
import type { RequestQuota } from '../request-quota.js';
import type { PairLimit } from '../pair-limit.js';
import { selectionOf } from './rules.js';

/** Hears of the pairs of one pass over a match. Either method may throw to stop it. */
export interface PassTally {
  /** Pairs that the pass meets for the first time. `rivals` are those of them that compete with other pairs. */
  compare(pairs: number, rivals?: number): void;
  /** Pairs that are looked at again, and combinations. They make a request heavy, but are not held to the limit. */
  exert(amount: number): void;
}

/**
 * Charges the pairs of one match to a limit, each once. Its estimate, its page and its count are all about the same
 * pairs, so it pays for the greatest of them.
 */
export class PairTally {
  private charged = 0;
  private readonly weight: number;

  constructor(
    private readonly find: Find,
    private readonly limit?: PairLimit,
    private readonly quota?: RequestQuota,
  ) {
    this.weight = selectionOf(find).pairWeight;
  }

  expect(pairs: number): void {
    this.limit?.expect(pairs, this.find);
    this.raiseTo(pairs * this.weight);
  }

  beginPass(): PassTally {
    let cost = 0;
    return {
      compare: (pairs, rivals = 0) => this.raiseTo((cost += pairs + rivals * (this.weight - 1))),
      exert: (amount) => this.quota?.exert('pairs', amount),
    };
  }

  private raiseTo(cost: number): void {
    const more = cost - this.charged;
    if (more <= 0) return;
    this.charged = cost;
    this.limit?.spend(more, this.find);
    this.quota?.exert('pairs', more);
  }
}
