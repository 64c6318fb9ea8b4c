import type { Steps } from '../query-context.js';

/** Points looked at, pairs scored or rows moved in about a millisecond. */
const STEP_EFFORT = 16_384;

/** Cuts a computation into steps by the effort that it has made, which is far cheaper to read than a clock. */
export class Pace {
  /** The effort made since the step began. */
  effort = 0;

  get isSpent(): boolean {
    return this.effort >= STEP_EFFORT;
  }

  /** Whether it is time to yield. If so, the next step begins. */
  endsStep(): boolean {
    if (!this.isSpent) return false;
    this.effort = 0;
    return true;
  }
}

/** Runs a computation to its end. `pause` is called after every step, the last too, and may throw to stop it. */
export async function runSteps<Result>(steps: Steps<Result>, pause: () => Promise<void>): Promise<Result> {
  for (;;) {
    const step = steps.next();
    await pause();
    if (step.done) return step.value;
  }
}
