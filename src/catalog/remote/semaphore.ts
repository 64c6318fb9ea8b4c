import { abortable } from '../../query-context.js';

/** Lets only so many tasks run at once, in the order in which they came. */
export class Semaphore {
  private readonly waiting: (() => void)[] = [];

  constructor(private free: number) {}

  async take<T>(task: () => Promise<T>, signal: AbortSignal): Promise<T> {
    const turn = this.free-- > 0 ? Promise.resolve() : new Promise<void>((start) => this.waiting.push(start));
    try {
      await abortable(turn, signal);
      return await task();
    } finally {
      // A task that gave up waiting keeps its place, and hands its turn straight on.
      void turn.then(() => {
        this.free++;
        this.waiting.shift()?.();
      });
    }
  }
}
