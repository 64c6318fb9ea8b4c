import { limitExceeded } from '../../errors.js';
import { checkDeadline } from '../deadline.js';

/** A step is about half a microsecond, so an operation gives up after about a second. */
const STEPS = 2_000_000;

/** A loop that only compares a few numbers is charged one step for this many turns. */
export const COMPARISONS_PER_STEP = 30;

/** The steps left to one operation. It counts steps, not time, so a busy machine refuses no more than an idle one. */
export class StepLimit {
  private left = STEPS;

  spend(steps: number): void {
    checkDeadline();
    this.left -= steps;
    if (this.left < 0) {
      throw limitExceeded(
        'The region has too many edges, or edges that cross or run together too often, for this operation. ' +
          'Use fewer parts or corners, or ask about a piece of it at a time. Searches within it still work.',
      );
    }
  }
}
