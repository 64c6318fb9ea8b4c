interface CallerState {
  /** The steps begun in this turn. */
  begun: number;
  readonly waiting: (() => void)[];
}

/**
 * Begins only a few steps of each caller's work in a turn of the event loop. Node would otherwise take up all that are
 * ready, and each step of another caller's request would wait for every one. No request waits for another to end, so
 * one that is held up by a database delays none.
 */
export class CallerTurns {
  private readonly callers = new Map<string | undefined, CallerState>();
  private isTurning = false;

  constructor(private readonly stepsPerTurn = 1) {}

  begin(caller: string | undefined, start: () => void): void {
    let state = this.callers.get(caller);
    if (!state) this.callers.set(caller, (state = { begun: 0, waiting: [] }));
    if (state.begun >= this.stepsPerTurn) return void state.waiting.push(start);
    state.begun++;
    this.awaitTurn();
    start();
  }

  private awaitTurn(): void {
    if (this.isTurning) return;
    this.isTurning = true;
    setImmediate(() => {
      this.isTurning = false;
      const starts = [...this.callers].flatMap(([caller, state]) => {
        const own = state.waiting.splice(0, this.stepsPerTurn);
        state.begun = own.length;
        if (own.length === 0) this.callers.delete(caller);
        return own;
      });
      if (starts.length > 0) this.awaitTurn();
      for (const start of starts) start();
    });
  }
}
