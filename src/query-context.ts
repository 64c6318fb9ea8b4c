import { setMaxListeners } from 'node:events';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { callerOf } from './caller.js';
import { CallerTurns } from './slicing/caller-turns.js';
import { longTurn } from './slicing/long-turn.js';

/** A long computation lets other requests in this often. A cone search needs a few turns of the event loop. */
const SLICE_MS = 1;
/** Work that has paused more often than this is long, and takes turns with other long work. */
const SHORT_PAUSES = 8;
/** A loop reads the clock once in this many rows. */
const ROWS_PER_LOOK = 32;

/** Longer than this, one step over a text takes tens of milliseconds. */
const LONG_TEXT = 100_000;
const REST_MS = 20;

export function isLongText(text: string | Uint8Array): boolean {
  return text.length > LONG_TEXT;
}

/**
 * Call it between steps over a text that cannot be sliced. A short request needs several turns of the event loop, so
 * after a mere pause it would wait for the next step too.
 */
export async function restIfLong(text: string | Uint8Array = ''): Promise<void> {
  if (isLongText(text)) await setTimeout(REST_MS);
}

/** A cone pauses about four times, so a caller's cones are finished as fast as they are begun, at one in a turn. */
const shortTurns = new CallerTurns(4);

async function shortTurn(signal: AbortSignal): Promise<void> {
  await setImmediate();
  await new Promise<void>((resume) => shortTurns.begin(callerOf(signal).name, resume));
}

/** A computation that yields wherever it may pause. */
export type Steps<T> = Generator<void, T>;

/** Runs such a computation without a pause. */
export function atOnce<T>(steps: Steps<T>): T {
  for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
}

/** One search or match in progress: the signal that stops it, and the counts that its `plan` reports. */
export class QueryContext {
  statements = 0;
  ranges = 0;
  cacheHits = 0;
  cacheMisses = 0;
  private rows = 0;
  private readonly started = performance.now();
  private lastPause = this.started;
  private pauses = 0;

  /** `onRows` hears of rows as they are counted, and may throw to stop the work. */
  constructor(
    readonly signal: AbortSignal = new AbortController().signal,
    private readonly onRows?: (rows: number) => void,
  ) {
    // Every statement in flight listens to it.
    setMaxListeners(0, signal);
  }

  get rowsExamined(): number {
    return this.rows;
  }

  set rowsExamined(rows: number) {
    const more = rows - this.rows;
    this.rows = rows;
    this.onRows?.(more);
  }

  get elapsedMs(): number {
    return performance.now() - this.started;
  }

  /** Call it between the steps of a long computation. It throws if the work was stopped. */
  async pause(): Promise<void> {
    if (performance.now() - this.lastPause > SLICE_MS) {
      await (++this.pauses > SHORT_PAUSES ? longTurn() : shortTurn(this.signal));
      this.lastPause = performance.now();
    }
    this.signal.throwIfAborted();
  }

  /** Whether a loop over rows should pause before this one. It costs far less than awaiting `pause` for each. */
  isDue(row: number): boolean {
    return row % ROWS_PER_LOOK === ROWS_PER_LOOK - 1 && performance.now() - this.lastPause > SLICE_MS;
  }

  /** As `items.map`, with pauses. */
  async map<Item, T>(items: readonly Item[], make: (item: Item, index: number) => T): Promise<T[]> {
    const made: T[] = [];
    for (let k = 0; k < items.length; k++) {
      if (this.isDue(k)) await this.pause();
      made.push(make(items[k], k));
    }
    return made;
  }

  /** Runs a computation that yields wherever it may pause. */
  async finish<T>(steps: Steps<T>): Promise<T> {
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) return step.value;
      await this.pause();
    }
  }
}

/**
 * Stops waiting for `promise` when `signal` aborts. `explain` may give a better reason than the signal's. Without it,
 * `promise` has a turn of the event loop to fail with one.
 */
export function abortable<T>(
  promise: Promise<T>,
  signal?: AbortSignal,
  explain?: (reason: unknown) => unknown,
): Promise<T> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const stop = (): void => {
      if (explain) reject(explain(signal.reason));
      else void setImmediate().then(() => reject(signal.reason));
    };
    if (signal.aborted) reject(signal.reason);
    else signal.addEventListener('abort', stop, { once: true });
    promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', stop));
  });
}
