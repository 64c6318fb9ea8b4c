import { callerOf } from '../../caller.js';
import { Shares } from '../../shares.js';
import { ScratchDatabase } from './database.js';
import { ScratchProcess } from './process.js';

/** Further queries wait their turn, as each process may take all the memory that a query is allowed. */
const PLACES = 4;
/** Most queries are done with their process well within this long. */
const LONG_MS = 1000;
/** Starting a process takes longer than most queries, so one waits this long for the next. */
const IDLE_MS = 60_000;
/** A process seldom hands memory back. One that has grown by this much would take it from the next query's share. */
const MAX_REUSED_BYTES = 160 * 2 ** 20;

/** Lends each query a process of its own. */
export class ScratchPool {
  private readonly idle = new Map<ScratchProcess, NodeJS.Timeout>();
  private readonly shares = new Shares(PLACES);
  private closed = false;

  constructor(
    private readonly program: string,
    private readonly maxBytes: number,
  ) {}

  /**
   * What one query calls, in turn, for each database that it needs. They share a process, which is held only while
   * one of them is open, and is killed when `signal` aborts. `onLong` is told once it has been held long, and may
   * throw to stop the query.
   */
  opener(
    signal: AbortSignal = new AbortController().signal,
    onLong?: (ms: number) => void,
  ): () => Promise<ScratchDatabase> {
    let held: ScratchProcess | undefined;
    let open = 0;
    let numbered = 0;
    let timer: NodeJS.Timeout | undefined;
    const stop = (): void => held?.end(signal.reason);
    const tellLong = (): void => {
      try {
        onLong?.(LONG_MS);
      } catch (error) {
        held?.end(error);
      }
    };
    return async () => {
      const process = (held ??= await this.borrow(signal));
      const database = numbered++;
      if (open++ === 0) {
        signal.addEventListener('abort', stop);
        timer = setTimeout(tellLong, LONG_MS);
      }
      if (signal.aborted) stop();
      return new ScratchDatabase(process, database, async () => {
        await process.ask({ kind: 'close', database }).catch(() => undefined);
        if (--open > 0) return;
        signal.removeEventListener('abort', stop);
        clearTimeout(timer);
        held = undefined;
        this.giveBack(process);
        this.shares.release(callerOf(signal));
      });
    };
  }

  close(): void {
    this.closed = true;
    for (const process of this.idle.keys()) this.remove(process).end();
  }

  private async borrow(signal: AbortSignal): Promise<ScratchProcess> {
    await this.shares.wait(callerOf(signal), signal);
    for (const process of this.idle.keys()) if (this.remove(process).usable) return process;
    try {
      return new ScratchProcess(this.program, this.maxBytes);
    } catch (error) {
      this.shares.release(callerOf(signal));
      throw error;
    }
  }

  private giveBack(process: ScratchProcess): void {
    const wanted = !this.closed && process.residentBytes <= MAX_REUSED_BYTES;
    if (!wanted || !process.usable) return process.end();
    this.idle.set(
      process,
      setTimeout(() => this.remove(process).end(), IDLE_MS),
    );
  }

  private remove(process: ScratchProcess): ScratchProcess {
    clearTimeout(this.idle.get(process));
    this.idle.delete(process);
    return process;
  }
}
