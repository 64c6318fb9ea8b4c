import type { Find } from '../../match/criterion.js';
import type { RequestQuota } from '../request-quota.js';
import { PAIR_WEIGHTS, type PairLimit } from '../pair-limit.js';

/** Hears of the pairs of one pass over a match. Either method may throw to stop it. */
export interface PassTally {
  /** Pairs that the pass meets for the first time. `rivals` are those of them that compete under ONE_TO_ONE. */
  compare(pairs: number, rivals?: number): void;
  /** Work that counts against no limit but time: pairs that are looked at again, and combinations. */
  exert(amount: number): void;
}

/**
 * Charges the pairs of one match to a limit, each once. Its estimate, its page and its count are all about the same
 * pairs, so it pays for the greatest of them.
 */
export class PairTally {
  private charged = 0;

  constructor(
    private readonly find: Find,
    private readonly limit?: PairLimit,
    private readonly quota?: RequestQuota,
  ) {}

  expect(pairs: number): void {
    this.limit?.expect(pairs, this.find);
    this.raiseTo(pairs * PAIR_WEIGHTS[this.find]);
  }

  beginPass(): PassTally {
    let cost = 0;
    return {
      compare: (pairs, rivals = 0) => this.raiseTo((cost += pairs + rivals * (PAIR_WEIGHTS[this.find] - 1))),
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
