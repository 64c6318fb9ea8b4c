import { limitExceeded } from '../errors.js';
import { mostRegionWork } from '../region/region-size-limit.js';
import type { Page } from './cursor.js';
import type { Limits } from './limits.js';
import { PairLimit } from './pair-limit.js';

/** A request is heavy once it has done, or is expected to do, any one of these or a mixture: some tens of milliseconds. */
const HEAVY = { rows: 250_000, pairs: 2_000_000, values: 100_000, corners: 5000, milliseconds: 50, searches: 100 };

/** What one caller's request has used, over all of its fields. Commands and jobs have none. */
export class RequestQuota {
  /** Once there is one, the request gets it in place of any answer, and all further spending throws it. */
  refusal?: Error;
  readonly pairs: PairLimit;
  private effort = 0;
  private values = 0;
  private cells = 0;
  private corners = 0;

  /** `admit` is called whenever the request is found to be heavy. It throws if there is no room for it. */
  constructor(
    private readonly limits: Limits,
    private readonly admit: () => void,
  ) {
    this.pairs = new PairLimit(limits, limits.timeoutSeconds, 'run it as a job');
  }

  /** Work that only time limits. */
  exert(kind: keyof typeof HEAVY, amount: number): void {
    if (this.refusal) throw this.refusal;
    this.effort += amount / HEAVY[kind];
    if (this.effort < 1) return;
    try {
      this.admit();
    } catch (error) {
      this.refuse(error as Error);
    }
  }

  /** The most that the query's own arguments allow. Its pages may turn out far shorter, so it is not yet heavy. */
  expectValues(count: number): void {
    if (count > this.limits.maxCost) this.refuseCost();
  }

  /** Values of the answer, which are all in memory at once. */
  spendValues(count: number): void {
    this.values += count;
    if (this.values > this.limits.maxCost) this.refuseCost();
    this.exert('values', count);
  }

  /** Reads no more cells at once than an answer may have, and refuses only if the page turns out to need more. */
  async readPage<Node>(first: number, width: number, read: (rows: number) => Promise<Page<Node>>): Promise<Page<Node>> {
    const rows = Math.min(first, Math.floor((this.limits.maxCost - this.cells) / width));
    this.cells += rows * width;
    const page = await read(rows).finally(() => (this.cells -= rows * width));
    if (rows < first && page.hasNextPage) this.refuseCost();
    this.exert('values', page.nodes.length * width);
    return page;
  }

  /** An error that is repeated for more cells than there is room for becomes the whole answer. */
  spendOnError(error: Error, values: number): void {
    if (this.values + values > this.limits.maxCost) this.refuse(error);
    this.values += values;
  }

  private refuseCost(): never {
    this.refuse(
      limitExceeded(
        `The query asks for more than the ${this.limits.maxCost} values allowed: rows times fields, over all of its ` +
          'aliases and nested lists. Use a smaller page or radius, select less, or download the result as a file.',
      ),
    );
  }

  /** All the regions of a request together may be as large as one. */
  spendCorners(count: number): void {
    const most = mostRegionWork(this.limits);
    this.corners += count;
    if (this.corners > most) {
      const message = `The regions of this request have more than the ${most} corners and circles allowed in all. Send them in several requests.`;
      this.refuse(limitExceeded(message));
    }
    this.exert('corners', count);
  }

  private refuse(error: Error): never {
    throw (this.refusal ??= error);
  }
}
