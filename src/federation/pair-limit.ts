import { limitExceeded } from '../errors.js';
import type { Find } from '../match/criterion.js';
import { phrase, option } from '../vocabulary.js';
import type { Limits } from './limits.js';
import { selectionOf } from './match/rules.js';

/** `maxPairs` is for a time limit of up to this long. A longer one allows more in proportion. */
const PAIR_SECONDS = 30;

/** The pairs of points that a request or a job may compare. */
export class PairLimit {
  private readonly most: number;
  private spent = 0;

  /** `otherwise` is the last remedy that a refusal names. */
  constructor(
    { maxPairs }: Limits,
    seconds: number,
    private readonly otherwise: string,
  ) {
    this.most = maxPairs * Math.max(1, seconds / PAIR_SECONDS);
  }

  /** Refuses a match whose estimated pairs would pass the limit. It spends nothing. */
  expect(pairs: number, find: Find): void {
    const weight = selectionOf(find).pairWeight;
    const expected = this.spent / weight + pairs;
    if (expected <= this.most / weight) return;
    this.refuse(`about ${rounded(expected)} pairs of points, and ${rounded(this.most / weight)} are allowed`);
  }

  /** `cost` is pairs times their weight. */
  spend(cost: number, find: Find): void {
    this.spent += cost;
    if (this.spent <= this.most) return;
    this.refuse(`more than the ${rounded(this.most / selectionOf(find).pairWeight)} pairs of points that are allowed`);
  }

  private refuse(what: string): never {
    throw limitExceeded(
      phrase`This would compare ${what}. Use a smaller radius, narrow it with \`${option('within')}\`, or ${this.otherwise}.`,
    );
  }
}

function rounded(count: number): string {
  return Number(count.toPrecision(2)).toLocaleString('en');
}
