import { longTurn } from '../src/slicing/long-turn.js';

/** graphql-js takes some milliseconds over this many values. */
const TURN_VALUES = 4096;
/** The first turn has more, so that a usual page is one batch for its loaders, and so a few statements. */
const FIRST_TURN_VALUES = 50_000;

/** An object with this prototype may have any key, `__proto__` too, and is far smaller than one with none. */
const NO_MEMBERS = Object.create(null) as object;

/** What graphql-js does with an item of a list: it gives the item's part of the answer, or a promise of that. */
type Complete = (item: unknown) => unknown;

export interface ListTraits {
  /** How many values each item has, or each item of an inner list. */
  readonly values: number;
  /** Whether the schema says that its items are lists. An array may also stand for an object. */
  readonly isNested: boolean;
  /** The error for the items that the signal overtakes. */
  readonly stopped: (reason: unknown) => Error;
}

/** An item that graphql-js has been told is complete, and the empty part of the answer that it was given for it. */
interface Postponed {
  readonly item: unknown;
  readonly complete: Complete;
  readonly part: object;
}

/**
 * graphql-js completes a list without a pause, unless its items are promises. So once a request has had its share of
 * a turn of the event loop, the rest of its items are completed in later turns. A promise for each would keep the
 * garbage collector busy for long. So each gives an empty object to be filled in, and only the last gives a promise.
 */
export class Pacer {
  private left = FIRST_TURN_VALUES;
  /** Each completes the next item of a list, or says that there is none. */
  private readonly waiting: (() => boolean)[] = [];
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

  /** The first failure ends a list, so its items must not be nullable. */
  *pace(items: readonly unknown[], list: ListTraits): Generator<unknown> {
    const inner = list.isNested && { ...list, isNested: false };
    const postponed: Postponed[] = [];
    // Only objects and lists can be filled in later. Anything else is quick to complete.
    const last = items.findLastIndex(isObject);
    let index = 0;
    let ready: unknown;
    // This and `now` are not true promises: graphql-js calls them at once, before it asks for the next item.
    const later = {
      then: (complete: Complete): unknown => {
        const part = inner ? [] : (Object.create(NO_MEMBERS) as object);
        postponed.push({ item: ready, complete, part });
        return index < last ? part : this.completeLater(postponed, list).then(() => part);
      },
    };
    // If an item throws, graphql-js drops the promises of those before it, and their failures would end the process.
    let hasPromise = false;
    let hasFailed = false;
    const now = {
      then: (complete: Complete): unknown => {
        try {
          const completed = complete(ready);
          hasPromise ||= completed instanceof Promise;
          return completed;
        } catch (error) {
          if (!hasPromise) throw error;
          hasFailed = true;
          return Promise.reject(error as Error);
        }
      },
    };
    for (; index < items.length && !hasFailed; index++) {
      const item = items[index];
      ready = inner ? this.pace(item as unknown[], inner) : item;
      if (isObject(item) && (this.left < 0 || postponed.length > 0)) yield later;
      else {
        this.left -= list.values;
        yield isObject(item) ? now : item;
      }
    }
  }

  private completeLater(postponed: Postponed[], { values, stopped }: ListTraits): Promise<void> {
    return new Promise((resolve, reject) => {
      let unfinished = postponed.length;
      const fail = (error: unknown): void => {
        postponed.length = 0;
        reject(error);
      };
      const fill = (part: object, completed: unknown): void => {
        if (Array.isArray(part)) for (const item of completed as unknown[]) part.push(item);
        else Object.assign(part, completed);
        if (--unfinished === 0) resolve();
      };
      postponed.reverse();
      this.waiting.push(() => {
        const next = postponed.pop();
        if (!next) return false;
        this.left -= values;
        try {
          if (this.signal?.aborted) throw stopped(this.signal.reason);
          const completed = next.complete(next.item);
          if (completed instanceof Promise) completed.then((value) => fill(next.part, value), fail);
          else fill(next.part, completed);
        } catch (error) {
          fail(error);
        }
        return true;
      });
      if (!this.running) void this.run();
    });
  }

  private async run(): Promise<void> {
    this.running = true;
    do {
      await this.nextTurn();
      for (const completeNext of this.waiting.splice(0)) {
        do if (this.left < 0) await this.nextTurn();
        while (completeNext());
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

function isObject(item: unknown): item is object {
  return typeof item === 'object' && item !== null;
}
