/** A task that is done over and over, never twice at once. Of failures in a row, only the first is reported. */
export class PeriodicTask {
  private readonly looping: Promise<void>;
  private hurried = false;
  private stopped = false;
  private wake?: () => void;
  private readonly awaiting: (() => void)[] = [];

  constructor(task: () => Promise<void>, pauseMs: number, report: (error: unknown) => void) {
    this.looping = this.loop(task, pauseMs, report);
  }

  /** Skips the next pause, or the rest of this one. */
  hurry(): void {
    this.hurried = true;
    this.wake?.();
  }

  /** Hurries it, and waits for the end of a run that has yet to begin. */
  runNow(): Promise<void> {
    this.hurry();
    return this.stopped ? this.looping : new Promise((resolve) => this.awaiting.push(resolve));
  }

  stop(): Promise<void> {
    this.stopped = true;
    this.hurry();
    return this.looping;
  }

  private async loop(task: () => Promise<void>, pauseMs: number, report: (error: unknown) => void): Promise<void> {
    for (let failing = false; !this.stopped;) {
      this.hurried = false;
      const awaiting = this.awaiting.splice(0);
      try {
        await task();
        failing = false;
      } catch (error) {
        if (!failing) report(error);
        failing = true;
      }
      for (const resolve of awaiting) resolve();
      let timer;
      if (!this.hurried) await new Promise<void>((resolve) => (timer = setTimeout((this.wake = resolve), pauseMs)));
      clearTimeout(timer);
    }
  }
}
