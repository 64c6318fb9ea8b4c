/**
 * Begins at most one step of each caller's work in a turn of the event loop. Node would otherwise take up all that are
 * ready, and each step of another caller's request would wait for every one. No request waits for another to end, so
 * one that is held up by a database delays none.
 */
export class CallerTurns {
  /** The callers who have had this turn, each with their steps that wait for later ones. */
  private readonly waiting = new Map<string | undefined, (() => void)[]>();
  private isTurning = false;

  begin(caller: string | undefined, start: () => void): void {
    const queue = this.waiting.get(caller);
    if (queue) return void queue.push(start);
    this.waiting.set(caller, []);
    this.awaitTurn();
    start();
  }

  private awaitTurn(): void {
    if (this.isTurning) return;
    this.isTurning = true;
    setImmediate(() => {
      this.isTurning = false;
      const starts = [...this.waiting].flatMap(([caller, queue]) => {
        if (queue.length === 0) this.waiting.delete(caller);
        return queue.shift() ?? [];
      });
      if (starts.length > 0) this.awaitTurn();
      for (const start of starts) start();
    });
  }
}
