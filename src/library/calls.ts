import { badInput, SkygraphError } from '../errors.js';
import { DatabaseError } from '../store/database.js';

/** The calls that are in progress on one open gateway, so that closing it can stop them and wait for them. */
export class Calls {
  private readonly running = new Map<AbortController, Promise<unknown>>();
  private closed = false;

  /** The controller that `task` is given aborts with `signal`, on closing, and once the task has ended. */
  async run<T>(signal: AbortSignal | undefined, task: (own: AbortController) => Promise<T>): Promise<T> {
    this.checkOpen();
    signal?.throwIfAborted();
    const own = new AbortController();
    const forward = (): void => own.abort(signal!.reason);
    signal?.addEventListener('abort', forward);
    const outcome = task(own);
    this.running.set(own, outcome);
    try {
      return await outcome;
    } catch (error) {
      // After an abort, throw the signal's reason, and not the error that it caused.
      own.signal.throwIfAborted();
      throw error instanceof DatabaseError
        ? new SkygraphError('CATALOG_UNAVAILABLE', error.message, { cause: error })
        : error;
    } finally {
      this.running.delete(own);
      signal?.removeEventListener('abort', forward);
      own.abort();
    }
  }

  checkOpen(): void {
    if (this.closed) throw closedError();
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const own of this.running.keys()) own.abort(closedError());
    await Promise.allSettled(this.running.values());
  }
}

function closedError(): Error {
  return badInput('This Skygraph has been closed.');
}
