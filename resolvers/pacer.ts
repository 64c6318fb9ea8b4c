import { longTurn } from '../src/slicing/long-turn.js';

/** graphql-js takes some milliseconds over this many values. */
const TURN_VALUES = 4096;
/** The first turn has more, so that a usual page is one batch for its loaders, and so a few statements. */
const FIRST_TURN_VALUES = 50_000;

interface List {
  readonly values: number;
  readonly stopped: (reason: unknown) => Error;
  /** The items that can fail are never nullable, so the first failure ends their list. */
  failure?: unknown;
}

/**
 * graphql-js completes a list without a pause, unless its items are promises. So once a request has had its share of
 * a turn of the event loop, the rest of its items are handed over as promises that are kept in later turns.
 */
export class Pacer {
  private left = FIRST_TURN_VALUES;
  private readonly waiting: (() => void)[] = [];
  private running = false;
  private readonly loads: Promise<unknown>[] = [];

  constructor(private readonly signal?: AbortSignal) {}

  count(values: number): void {
    this.left -= values;
  }

  /** No further items are handed over until `load` is done, or their promises would pile up. It must not fail. */
  waitFor(load: Promise<unknown>): void {
    if (this.running) this.loads.push(load);
  }

  /** Each item, or each of an inner list, has `values`. `stopped` gives the error for those that the signal overtakes. */
  *pace(items: readonly unknown[], values: number, stopped: (reason: unknown) => Error): Generator<unknown> {
    const list: List = { values, stopped };
    for (const item of items) {
      const ready = Array.isArray(item) ? this.pace(item, values, stopped) : item;
      if (this.left < 0) yield this.later(ready, list);
      else {
        this.left -= values;
        yield ready;
      }
    }
  }

  /** Not a true promise, whose callback would run only after the turn's share had been given out. */
  private later(item: unknown, list: List): object {
    const then = (complete: (item: unknown) => unknown): Promise<unknown> =>
      new Promise((resolve, reject) => {
        this.waiting.push(() => {
          this.left -= list.values;
          if (this.signal?.aborted) list.failure ??= list.stopped(this.signal.reason);
          if (list.failure) return reject(list.failure);
          try {
            resolve(complete(item));
          } catch (error) {
            reject((list.failure = error));
          }
        });
        if (!this.running) void this.run();
      });
    return { then };
  }

  private async run(): Promise<void> {
    this.running = true;
    do {
      await this.nextTurn();
      for (const complete of this.waiting.splice(0)) {
        if (this.left < 0) await this.nextTurn();
        complete();
      }
    } while (this.waiting.length > 0);
    this.running = false;
  }

  private async nextTurn(): Promise<void> {
    await longTurn();
    await Promise.all(this.loads.splice(0));
    this.left = TURN_VALUES;
  }
}
